"""How far one order lies from the next: the scale or offset that removes the step."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.pixels import median, scatter, uncertainty
from ideos.pipeline.spectrum import Floats, Spectrum

BAND_PIXELS = 5  # An overlap of fewer pixels is treated as a gap.
_BAND_WIDTH = 0.14  # The widest band, in ln(wavelength).
_WIDEST_GAP = 0.04
_WINDOW = 0.13  # How far each side of a gap is fitted, in ln(wavelength).
_WINDOW_PIXELS = 40
_FEWEST_PIXELS = 4
_DETECTION_SIGMA = 3.0

# The spectrum near a gap is a Gaussian process in ln(wavelength), in units of its level: a
# continuum, and bands whose strength is one of those listed.
_CONTINUUM_LENGTH, _CONTINUUM_STRENGTH = 0.25, 0.3
_BAND_LENGTH = 0.025
_BAND_STRENGTHS = np.array([0.005, 0.015, 0.04, 0.1, 0.25, 0.6])
_NOISE_FLOOR = 0.003

_TEARDROP_START, _TEARDROP_FULL = 13.2, 14.0
_TEARDROP_MEAN, _TEARDROP_SPREAD, _TEARDROP_ODDS = 0.1, 0.06, 0.3


@dataclass(frozen=True)
class Estimate:
    """A factor or an offset (Jy), and its 1σ error."""

    value: float
    error: float


class NoEstimateError(Exception):
    """The orders cannot be compared; the message says why."""


def measure_mismatch(
    order: Spectrum,
    reference: Spectrum,
    *,
    kind: str,
    bridge: Spectrum | None = None,
    teardrop: bool = False,
) -> Estimate:
    """The ``scale`` or ``offset`` that brings an order to the level of its neighbour.

    Args:
        bridge: A bonus order, of any level, that shows the shape across the gap.
        teardrop: Whether ``order`` is SL1, whose red end may be too bright.
    """
    band = overlap_band(order, reference)
    if band is not None:
        return _in_band(order, reference, band, kind)
    return _across_gap(order, reference, kind, bridge, teardrop)


def overlap_band(first: Spectrum, second: Spectrum) -> Floats | None:
    """The wavelengths at which two orders are compared; None if they share too few."""
    low = max(first.wavelength[0], second.wavelength[0]) - 1e-3
    high = min(first.wavelength[-1], second.wavelength[-1]) + 1e-3
    shared = [
        order.wavelength[(order.wavelength >= low) & (order.wavelength <= high)]
        for order in (first, second)
    ]
    band = min(shared, key=len)
    band = band[np.abs(np.log(band / np.sqrt(low * high))) <= _BAND_WIDTH / 2]
    return band if len(band) >= BAND_PIXELS else None


def _in_band(order: Spectrum, reference: Spectrum, band: Floats, kind: str) -> Estimate:
    """The ratio or difference of the fluxes summed over the band, as in the paper."""
    own, other = (np.interp(band, part.wavelength, part.flux) for part in (order, reference))
    own_error, other_error = (
        np.interp(band, part.wavelength, uncertainty(part)) for part in (order, reference)
    )
    factor = _level_ratio(own, own_error, other, other_error) if kind == "scale" else 1.0
    sigma = np.hypot(factor * own_error, other_error)
    pulls = np.abs(other - factor * own - median(other - factor * own)) / sigma
    # A rogue pixel, or a noisy one at the order's edge, must not set the level.
    weight = (sigma.min() / sigma) ** 2 * (pulls <= 4 * max(1.0, 1.4826 * median(pulls)))
    weight /= weight.sum()
    if kind == "offset":
        value, residual, level = weight @ (other - own), other - own - weight @ (other - own), 1.0
    else:
        level = weight @ own
        if level <= 0:
            raise NoEstimateError("the flux is too near zero to be scaled")
        value = weight @ other / level
        residual = other - value * own
    used = weight > 0
    excess = max(1.0, np.sum((residual / sigma)[used] ** 2) / max(used.sum() - 1, 1))
    return Estimate(float(value), float(np.sqrt(excess * np.sum((weight * sigma) ** 2)) / level))


def _level_ratio(own: Floats, own_noise: Floats, other: Floats, other_noise: Floats) -> float:
    """A first scale, from two sets of pixels that are both clearly above zero."""
    for flux, noise in ((own, own_noise), (other, other_noise)):
        if median(flux) <= _DETECTION_SIGMA * median(noise) / np.sqrt(len(flux)):
            raise NoEstimateError("the flux is too near zero to be scaled")
    return median(other) / median(own)


@dataclass(frozen=True)
class _Piece:
    """An order's pixels near a gap, their noise, and their running median."""

    wavelength: Floats
    flux: Floats
    noise: Floats
    smooth: Floats


def _across_gap(
    order: Spectrum, reference: Spectrum, kind: str, bridge: Spectrum | None, teardrop: bool
) -> Estimate:
    """The step that best lets one spectrum, bands and all, run through both orders."""
    blue, red = sorted((order.wavelength, reference.wavelength), key=lambda w: w[0] + w[-1])
    if np.log(red[0] / blue[-1]) > _WIDEST_GAP:
        raise NoEstimateError(f"the gap from {blue[-1]:.1f} to {red[0]:.1f} µm is too wide")
    middle = np.sqrt(blue[-1] * red[0])
    own, other = _piece(order, middle), _piece(reference, middle)
    if own is None or other is None:
        raise NoEstimateError("too few pixels near the joint")
    pieces = [own, other, *filter(None, [bridge and _piece(bridge, middle)])]
    if kind == "offset":
        shift = median(other.flux) - median(own.flux)
        step = _fit_step(pieces, middle, factor=1.0, shift=shift, scaled=False, teardrop=False)
        return Estimate(shift - step.value, step.error)
    factor = _level_ratio(own.flux, own.noise, other.flux, other.noise)
    for _ in range(3):
        step = _fit_step(pieces, middle, factor=factor, shift=0.0, scaled=True, teardrop=teardrop)
        estimate = Estimate(factor * (1 - step.value), factor * step.error)
        if abs(step.value) < 0.1 or estimate.value <= 0:
            break
        factor = estimate.value
    return estimate


def _piece(order: Spectrum, middle: float) -> _Piece | None:
    near = np.flatnonzero(np.abs(np.log(order.wavelength / middle)) < _WINDOW)
    if len(near) < _FEWEST_PIXELS:
        return None
    near = near[:: -(-len(near) // _WINDOW_PIXELS)]
    flux, error = order.flux[near], uncertainty(order)[near]
    # Stated errors tell good pixels from bad, but their overall size is often off.
    noise = error / median(error) * max(scatter(flux), 0.3 * median(error))
    neighbours = np.clip(np.arange(len(flux)) - 2, 0, max(len(flux) - 5, 0))[:, None]
    windows = np.sort(flux[neighbours + np.arange(min(5, len(flux)))], axis=1)
    smooth = windows[:, windows.shape[1] // 2]
    return _Piece(order.wavelength[near], flux, noise, smooth)


def _fit_step(
    pieces: list[_Piece],
    middle: float,
    *,
    factor: float,
    shift: float,
    scaled: bool,
    teardrop: bool,
) -> Estimate:
    """The excess left in ``factor * flux + shift`` of the first piece: a fraction if ``scaled``.

    Each band strength, with and without a teardrop, gives an estimate by generalised least
    squares. They are averaged by their likelihoods, so the error grows where the spectrum has
    structure that could pass for a step.
    """
    own, other = pieces[:2]
    label = np.repeat(np.arange(len(pieces)), [len(piece.flux) for piece in pieces])
    is_own = label == 0
    wavelength, flux, noise, smooth = (
        np.concatenate([getattr(piece, name) for piece in pieces])
        for name in ("wavelength", "flux", "noise", "smooth")
    )
    level = max(abs(median(other.flux)), median(other.noise))
    gain = np.where(is_own, factor, 1.0) / level
    flux, smooth = (gain * values + is_own * shift / level for values in (flux, smooth))
    noise = gain * noise
    spike = np.abs(flux - smooth)
    variance = noise**2 + _NOISE_FLOOR**2 + np.where(spike > 3 * noise, spike, 0) ** 2

    x = np.log(wavelength / middle)
    apart = np.abs(x[:, None] - x)
    shape = smooth if scaled else np.ones(len(x))
    common = 4 * (1 + 4 * np.outer(x, x)) + np.diag(variance)
    common += _CONTINUUM_STRENGTH**2 * _matern(apart / _CONTINUUM_LENGTH)
    if len(pieces) > 2:
        common += np.outer((label == 2) * shape, (label == 2) * shape)
    covariance = common + _BAND_STRENGTHS[:, None, None] ** 2 * _matern(apart / _BAND_LENGTH)
    ramp = np.clip((wavelength - _TEARDROP_START) / (_TEARDROP_FULL - _TEARDROP_START), 0, 1)
    vectors = np.array([flux, is_own * shape, is_own * shape * ramp * teardrop])
    products, log_determinant = _whitened_products(covariance, vectors)

    cases = [(products[:, :2, :2], log_determinant)]
    if teardrop:
        cases.append(_with_teardrop(products, log_determinant))
    products, penalty = (np.concatenate(part) for part in zip(*cases, strict=True))
    precision = products[:, 1, 1]
    steps = products[:, 0, 1] / precision
    misfit = products[:, 0, 0] - steps**2 * precision + penalty + np.log(precision)
    weight = np.exp(-0.5 * (misfit - misfit.min()))
    weight /= weight.sum()
    step = weight @ steps
    error = np.sqrt(weight @ (1 / precision + (steps - step) ** 2))
    unit = 1.0 if scaled else level
    return Estimate(float(step * unit), float(error * unit))


def _matern(distance: Floats) -> Floats:
    scaled = np.sqrt(3) * distance
    return (1 + scaled) * np.exp(-scaled)


def _whitened_products(covariance: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """``V C⁻¹ Vᵀ`` (K, M, M) and ``ln det C`` (K,) for K covariances and M vectors.

    The Cholesky factor of C bordered by V holds the whitened vectors in its last rows.
    """
    count, size = vectors.shape
    bordered = np.zeros((len(covariance), size + count, size + count))
    bordered[:, :size, :size] = covariance
    bordered[:, size:, :size] = vectors
    bordered[:, size:, size:] = 1e100 * np.eye(count)
    try:
        root = np.linalg.cholesky(bordered)
    except np.linalg.LinAlgError:
        raise NoEstimateError("the orders differ too much to be compared") from None
    white = root[:, size:, :size]
    diagonal = np.diagonal(root, axis1=1, axis2=2)[:, :size]
    return white @ white.transpose(0, 2, 1), 2 * np.log(diagonal).sum(axis=1)


def _with_teardrop(products: Floats, log_determinant: Floats) -> tuple[Floats, Floats]:
    """The first two vectors' products, and the penalty, with the third vector marginalised."""
    subtract = np.eye(3)
    subtract[0, 2] = -_TEARDROP_MEAN
    products = subtract @ products @ subtract.T
    spread = 1 + _TEARDROP_SPREAD**2 * products[:, 2, 2]
    cross = products[:, :2, 2] * _TEARDROP_SPREAD / np.sqrt(spread)[:, None]
    penalty = log_determinant + np.log(spread) - 2 * np.log(_TEARDROP_ODDS)
    return products[:, :2, :2] - cross[:, :, None] * cross[:, None, :], penalty

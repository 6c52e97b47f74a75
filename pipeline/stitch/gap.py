"""The step between two orders that do not overlap, as in trimmed CASSIS files.

Matching the ends would take any band at the gap for a step. Instead the spectrum near the gap
is a Gaussian process in ln(wavelength), a continuum plus bands, and the step is what that
cannot explain. Lengths below are in ln(wavelength), and strengths in units of the flux level.
"""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.pixels import median, scatter, uncertainty
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.stitch.mismatch import NEAR_ZERO, Mismatch, NoEstimateError, level_ratio

_WIDEST_GAP = 0.04
_WINDOW = 0.14
_FEWEST_PIXELS, _MOST_PIXELS = 4, 40
_NOISE_FLOOR = 0.003

_CONTINUUM_LENGTH, _CONTINUUM_STRENGTH = 0.25, 0.2
_BAND_LENGTH = 0.035
_BAND_STRENGTHS = np.array([0.005, 0.015, 0.04, 0.1, 0.25, 0.6])
# Where a narrow band shows, and beside it across the gap, the spectrum is freer still.
_NARROW_LENGTH, _NARROW_GAIN = 0.02, 0.7

# The excess at the red end of SL1: where it rises (µm), its size, and the odds of there being one.
_TEARDROP_RISE = (13.2, 13.9)
_TEARDROP_MEAN, _TEARDROP_SPREAD, _TEARDROP_ODDS = 0.11, 0.05, 0.6

# Most steps are a few per cent and a few are large: a mixture of Gaussians about no step.
_STEP_WIDTHS = np.array([0.04, 0.15, 0.6, 5.0])
_STEP_SHARES = np.array([0.35, 0.37, 0.25, 0.03])


@dataclass(frozen=True)
class _Piece:
    """An order near the gap. ``noise`` is raised at spikes; ``bands`` is the flux off a line."""

    wavelength: Floats
    flux: Floats
    noise: Floats
    bands: Floats


def mismatch_across_gap(
    order: Spectrum,
    reference: Spectrum,
    *,
    kind: str,
    bridge: Spectrum | None = None,
    teardrop: bool = False,
) -> Mismatch:
    """The ``scale`` or ``offset`` that lets one spectrum run through both orders.

    Args:
        bridge: A bonus order, of any level, that shows the shape across the gap.
        teardrop: Whether ``order`` is SL1, whose red end may be too bright.
    """
    blue, red = sorted((order.wavelength, reference.wavelength), key=lambda w: w[0] + w[-1])
    if np.log(red[0] / blue[-1]) > _WIDEST_GAP:
        raise NoEstimateError(f"the gap from {blue[-1]:.1f} to {red[0]:.1f} µm is too wide")
    middle = np.sqrt(blue[-1] * red[0])
    own, other = _piece(order, middle), _piece(reference, middle)
    if own is None or other is None:
        raise NoEstimateError("too few pixels near the joint")
    between = None if bridge is None else _piece(bridge, middle)
    pieces = [own, other] if between is None else [own, other, between]
    level = max(abs(median(other.flux)), median(other.noise))
    if kind == "offset":
        step, _ = _fit_step(pieces, middle, 1.0, level, teardrop=False)
        offset = _temper(-step.value, step.error)
        return Mismatch(offset.value * level, offset.error * level)

    factor = level_ratio(own.flux, own.noise, other.flux, other.noise)
    for _ in range(3):  # The noise and the bands were scaled by the first guess.
        step, own_level = _fit_step(pieces, middle, factor, level, teardrop=teardrop)
        other_level = own_level - step.value
        if min(own_level, other_level) <= 0:
            raise NoEstimateError(NEAR_ZERO)
        factor *= other_level / own_level
        if abs(step.value) < 0.25 * own_level:
            break
    logarithm = _temper(np.log(factor), step.error / np.sqrt(own_level * other_level))
    factor = float(np.exp(logarithm.value))
    return Mismatch(factor, factor * logarithm.error)


def _piece(order: Spectrum, middle: float) -> _Piece | None:
    (near,) = (np.abs(np.log(order.wavelength / middle)) < _WINDOW).nonzero()
    if len(near) < _FEWEST_PIXELS:
        return None
    near = near[:: -(-len(near) // _MOST_PIXELS)]
    wavelength, flux, error = order.wavelength[near], order.flux[near], uncertainty(order)[near]
    # Stated errors tell good pixels from bad, but their overall size is often off.
    noise = error * min(max(scatter(flux) / median(error), 0.5), 2.0)
    half = len(flux) // 2
    slope = median((flux[half:] - flux[:-half]) / (wavelength[half:] - wavelength[:-half]))
    residual = flux - slope * wavelength
    bands = np.maximum(np.abs(residual - median(residual)) - 2 * noise, 0)
    spike = np.abs(flux - _running_median(flux))
    return _Piece(wavelength, flux, np.where(spike > 3 * noise, spike, noise), bands)


def _running_median(flux: Floats) -> Floats:
    """Of three pixels, with Tukey's rule at the ends, so that a steep slope passes unchanged."""
    before, after = np.empty((2, len(flux)))
    before[0], before[1:] = 3 * flux[1] - 2 * flux[2], flux[:-1]
    after[-1], after[:-1] = 3 * flux[-2] - 2 * flux[-3], flux[1:]
    return np.maximum(np.minimum(before, after), np.minimum(np.maximum(before, after), flux))


@per_grid
def _kernels(x: Floats, before_bridge: int) -> tuple[Floats, Floats, Floats]:
    """A narrow band's (N, N) reach and correlation, and the rest of each (K, N, N) covariance."""
    apart, is_bridge = np.abs(x[:, None] - x), np.arange(len(x)) >= before_bridge
    broad = (
        4 * (1 + 4 * np.outer(x, x) + np.outer(is_bridge, is_bridge))  # Free levels and slope.
        + _CONTINUUM_STRENGTH**2 * _matern(apart / _CONTINUUM_LENGTH)
        + _BAND_STRENGTHS[:, None, None] ** 2 * _matern(apart / _BAND_LENGTH)
    )
    return np.exp(-apart / _NARROW_LENGTH), _matern(apart / _NARROW_LENGTH), broad


def _fit_step(
    pieces: list[_Piece], middle: float, factor: float, level: float, *, teardrop: bool
) -> tuple[Mismatch, float]:
    """The excess of ``factor`` times the first piece at the gap, and its flux there, per ``level``.

    Each band strength, with and without a teardrop, gives an estimate by generalised least
    squares. They are averaged by their likelihoods, so the error grows where the spectrum has
    structure that could pass for a step.
    """
    own = len(pieces[0].flux)
    values = np.concatenate([(p.wavelength, p.flux, p.noise, p.bands) for p in pieces], axis=1)
    values[1:, :own] *= factor
    wavelength, (flux, noise, bands) = values[0], values[1:] / level
    reach, correlation, broad = _kernels(np.log(wavelength / middle), own + len(pieces[1].flux))

    narrow = _NARROW_GAIN * (bands[:, None] * reach).max(axis=0)
    fine = narrow[:, None] * narrow * correlation
    fine.ravel()[:: len(fine) + 1] += noise**2 + _NOISE_FLOOR**2
    vectors = np.zeros((4, len(flux)))
    vectors[0], vectors[1, :own], vectors[2, :own] = flux, 1, flux[:own]
    if teardrop:
        vectors[3, :own] = median(flux[:own]) * np.interp(wavelength[:own], _TEARDROP_RISE, (0, 1))
    products, penalty = _whitened_products(broad + fine, vectors)
    if teardrop:
        tear_products, tear_penalty = _with_teardrop(products, penalty)
        products = np.concatenate([products, tear_products])
        penalty = np.concatenate([penalty, tear_penalty])

    precision = products[:, 1, 1]
    steps = products[:, 0, 1] / precision
    weight = _weights(products[:, 0, 0] - steps**2 * precision + penalty + np.log(precision))
    return _mixture(weight, steps, 1 / precision), float(weight @ (products[:, 2, 1] / precision))


def _temper(step: float, error: float) -> Mismatch:
    """A measured step weighed against how common such steps are.

    A precise one passes unchanged. A large, uncertain one is more often a band than a step,
    and is drawn towards zero. The error never falls below that of the measurement.
    """
    total = _STEP_WIDTHS**2 + error**2
    kept = _STEP_WIDTHS**2 / total
    weight = _weights(step**2 / total + np.log(total / _STEP_SHARES**2))
    likely = _mixture(weight, kept * step, kept * error**2)
    return Mismatch(likely.value, max(likely.error, float(error)))


def _weights(misfit: Floats) -> Floats:
    """Probabilities from values of -2 ln(likelihood)."""
    weight = np.exp(-0.5 * (misfit - min(misfit.tolist())))
    return weight / sum(weight.tolist())


def _mixture(weight: Floats, means: Floats, variances: Floats) -> Mismatch:
    mean = float(weight @ means)
    return Mismatch(mean, float(weight @ (variances + (means - mean) ** 2)) ** 0.5)


def _matern(distance: Floats) -> Floats:
    scaled = np.sqrt(3) * distance
    return (1 + scaled) * np.exp(-scaled)


def _whitened_products(covariance: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """``V C⁻¹ Vᵀ`` (K, M, M) and ``ln det C`` (K,) for M vectors and K covariances, now spoilt."""
    from scipy.linalg.lapack import dposv  # slow to import, and a draft seldom stitches

    solved = []
    for matrix in covariance:
        _, solution, failed = dposv(matrix.T, vectors.T, lower=1, overwrite_a=1)
        if failed:
            raise NoEstimateError("the orders differ too much to be compared")
        solved.append(solution)
    return vectors @ np.array(solved), 2 * np.log(covariance.diagonal(0, 1, 2)).sum(axis=1)


def _with_teardrop(products: Floats, log_determinant: Floats) -> tuple[Floats, Floats]:
    """The products and the penalty when the last vector, the teardrop, is marginalised."""
    subtract = np.eye(4)
    subtract[[0, 2], 3] = -_TEARDROP_MEAN
    products = subtract @ products @ subtract.T
    spread = 1 + _TEARDROP_SPREAD**2 * products[:, 3, 3]
    cross = products[:, 3] * _TEARDROP_SPREAD / np.sqrt(spread)[:, None]
    penalty = log_determinant + np.log(spread) - 2 * np.log(_TEARDROP_ODDS)
    return products - cross[:, :, None] * cross[:, None, :], penalty

"""How far one order lies from the next: the scale or offset that removes the step."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.pixels import median, uncertainty
from ideos.pipeline.core.spectrum import Floats, Spectrum

NEAR_ZERO = "the flux is too near zero to be scaled"

_BAND_PIXELS = 5  # An overlap of fewer pixels is treated as a gap.
_BAND_WIDTH = 0.14  # The widest band, in ln(wavelength).
_DETECTION_SIGMA = 3.0
_CLIP_SIGMA = 4.0


@dataclass(frozen=True)
class Mismatch:
    """A factor or an offset (Jy), and its 1σ error."""

    value: float
    error: float


class NoEstimateError(Exception):
    """The orders cannot be compared; the message says why."""


def overlap_band(first: Spectrum, second: Spectrum) -> Floats | None:
    """The wavelengths at which two orders are compared; None if they share too few."""
    grids = first.wavelength, second.wavelength
    low, high = max(grid[0] for grid in grids) - 1e-3, min(grid[-1] for grid in grids) + 1e-3
    if high < low:
        return None
    band = min((grid[(grid >= low) & (grid <= high)] for grid in grids), key=len)
    band = band[np.abs(np.log(band / np.sqrt(low * high))) <= _BAND_WIDTH / 2]
    return band if len(band) >= _BAND_PIXELS else None


def mismatch_in_band(order: Spectrum, reference: Spectrum, band: Floats, *, kind: str) -> Mismatch:
    """The ``scale`` or ``offset`` that gives an order its reference's flux over the band."""
    own, other = (np.interp(band, part.wavelength, part.flux) for part in (order, reference))
    own_error, other_error = (
        np.interp(band, part.wavelength, uncertainty(part)) for part in (order, reference)
    )
    factor = level_ratio(own, own_error, other, other_error) if kind == "scale" else 1.0
    sigma = np.hypot(factor * own_error, other_error)
    pulls = np.abs(other - factor * own - median(other - factor * own)) / sigma
    # A rogue pixel, or a noisy one at the order's edge, must not set the level.
    used = pulls <= _CLIP_SIGMA * max(1.0, 1.4826 * median(pulls))
    weight = (sigma.min() / sigma) ** 2 * used
    weight /= weight.sum()
    if kind == "offset":
        level, value = 1.0, weight @ (other - own)
        residual = other - own - value
    else:
        level = weight @ own
        if level <= 0:
            raise NoEstimateError(NEAR_ZERO)
        value = weight @ other / level
        residual = other - value * own
    excess = max(1.0, np.sum((residual / sigma)[used] ** 2) / max(used.sum() - 1, 1))
    return Mismatch(float(value), float(np.sqrt(excess * np.sum((weight * sigma) ** 2)) / level))


def level_ratio(own: Floats, own_noise: Floats, other: Floats, other_noise: Floats) -> float:
    """A first scale, from two sets of pixels that must both be clearly above zero."""
    for flux, noise in ((own, own_noise), (other, other_noise)):
        if median(flux) <= _DETECTION_SIGMA * median(noise) / np.sqrt(len(flux)):
            raise NoEstimateError(NEAR_ZERO)
    return median(other) / median(own)

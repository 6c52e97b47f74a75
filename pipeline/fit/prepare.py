"""A spectrum made ready for fitting: clean, and divided by its broad continuum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.filters import smooth
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.continuum import bin_log_flux, broad_continuum
from ideos.pipeline.fit.pixels import FINEST, clean

BLUE_SPAN = 2.7  # the slope is measured over this factor in wavelength, from the blue end
BLUE_SLOPE = -0.5  # d ln Fν / d ln λ; stars alone give -1.7, any warm dust a positive slope


@dataclass(frozen=True, eq=False, kw_only=True)
class Prepared:
    """The N pixels that are fitted, by rising wavelength.

    Attributes:
        order: (N,) index of the instrument's piece.
        continuum: (N,) in the spectrum's flux unit.
        excess: (N,) flux over continuum, less 1.
        noise: (N,) 1σ of ``excess``.
        strength: The rms of ``excess`` that is not noise.
        slope: d ln Fν / d ln λ at the blue end; None if the spectrum is too short.
        snr: Median flux over error, or over the measured noise where errors are missing.
        rogue_heights: How many σ each ignored pixel stood above its neighbours.
        rogue_share: Their share of the pixels that were examined.
        smoothed: Whether the resolution was lowered, so that neighbours share their noise.
    """

    instrument: Instrument
    wavelength: Floats
    order: NDArray[np.intp]
    continuum: Floats
    excess: Floats
    noise: Floats
    strength: float
    slope: float | None
    snr: float
    rogue_heights: Floats
    rogue_share: float
    errors_estimated: bool
    smoothed: bool

    @cached_property
    def line_width(self) -> Floats:
        """(N,) FWHM of an unresolved line, in ln λ."""
        return np.maximum(self.instrument.line_width(self.wavelength, self.order), FINEST)

    @property
    def blue(self) -> bool:
        """Whether starlight dominates the continuum."""
        return self.slope is not None and self.slope < BLUE_SLOPE


def prepare(spectrum: Spectrum) -> Prepared | None:
    """The spectrum as the scan needs it, or None if it has too few usable pixels."""
    if (cleaned := clean(spectrum)) is None:
        return None
    wavelength, instrument = cleaned.pixels.wavelength, spectrum.instrument
    unit = median(np.abs(cleaned.pixels.flux))
    x, flux, noise = np.log(wavelength), cleaned.pixels.flux / unit, cleaned.noise / unit
    bins = bin_log_flux(x, flux, noise)
    continuum = broad_continuum(x, bins)
    excess, noise = flux / continuum - 1, noise / continuum
    if instrument.noisy_beyond is not None:
        noise *= 1 + np.maximum(wavelength - instrument.noisy_beyond, 0) / 3
    noise[[0, 1, -2, -1]] *= 1.5
    return Prepared(
        instrument=instrument,
        wavelength=wavelength,
        order=cleaned.pixels.order,
        continuum=continuum * unit,
        excess=excess,
        noise=noise,
        strength=_strength(excess, noise),
        slope=_blue_slope(bins),
        snr=cleaned.snr,
        rogue_heights=cleaned.rogue_heights,
        rogue_share=cleaned.rogue_share,
        errors_estimated=cleaned.errors_estimated,
        smoothed=cleaned.smoothed,
    )


def _strength(excess: Floats, noise: Floats) -> float:
    smoothed = smooth(excess / noise**2, 3) / smooth(1 / noise**2, 3)
    variance = 0.1 * noise**2  # what that smoothing leaves
    weights = 1 / (variance + 0.05**2)
    power = (smoothed**2 - variance) @ weights / weights.sum()
    return float(np.sqrt(max(power, 0)))


def _blue_slope(bins: tuple[Floats, Floats, Floats]) -> float | None:
    centres, log_flux, weights = bins
    used = centres < centres[0] + np.log(BLUE_SPAN)
    if used.sum() < 12:
        return None
    blue = _slope(centres[used], log_flux[used], weights[used])
    # Deep silicate absorption also makes the blue end fall, but that spectrum rises again.
    return max(blue, _slope(*bins) - 1)


def _slope(x: Floats, y: Floats, weights: Floats) -> float:
    offset = x - weights @ x / weights.sum()
    return float((weights * offset) @ y / (weights @ offset**2))

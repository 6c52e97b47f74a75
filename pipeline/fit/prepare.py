"""A spectrum made ready for fitting: clean, and divided by its broad continuum."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.irs import MAIN_SEGMENTS, ORDER_EDGES, SEGMENTS
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.continuum import bin_log_flux, broad_continuum
from ideos.pipeline.fit.noise import find_rogue_pixels, measure_noise, smooth, usable_errors

USABLE_RANGE = (5.15, 38.0)  # µm
FEWEST_PIXELS = 20
NOISY_BEYOND = 35.0  # µm
BLUE_SPAN = 2.7  # the slope is measured over this factor in wavelength, from the blue end
BLUE_SLOPE = -0.5  # d ln Fν / d ln λ; stars alone give -1.7, any warm dust a positive slope

_FWHM = np.array([segment.fwhm for segment in MAIN_SEGMENTS])
# A bonus order is a piece of its module's first order.
_MAIN_ORDER = np.array([_FWHM.tolist().index(segment.fwhm) for segment in SEGMENTS])


@dataclass(frozen=True, eq=False, kw_only=True)
class Prepared:
    """The N pixels that are fitted, by rising wavelength.

    Attributes:
        order: (N,) index into ``MAIN_SEGMENTS``.
        continuum: (N,) in the spectrum's flux unit.
        excess: (N,) flux over continuum, less 1.
        noise: (N,) 1σ of ``excess``.
        strength: The rms of ``excess`` that is not noise.
        slope: d ln Fν / d ln λ at the blue end; None if the spectrum is too short.
        snr: Median flux over error, or over the measured noise where errors are missing.
        rogue_heights: How many σ each ignored pixel stood above its neighbours.
    """

    wavelength: Floats
    order: NDArray[np.intp]
    continuum: Floats
    excess: Floats
    noise: Floats
    strength: float
    slope: float | None
    snr: float
    rogue_heights: Floats
    errors_estimated: bool

    @property
    def line_width(self) -> Floats:
        """(N,) FWHM of an unresolved line, in ln λ."""
        return _FWHM[self.order] / self.wavelength

    @property
    def blue(self) -> bool:
        """Whether starlight dominates the continuum."""
        return self.slope is not None and self.slope < BLUE_SLOPE


def prepare(spectrum: Spectrum) -> Prepared | None:
    """The spectrum as the scan needs it, or None if it has too few usable pixels."""
    pixels = _usable_pixels(spectrum)
    if pixels is None:
        return None
    wavelength, flux, error, order = pixels
    unit = np.median(np.abs(flux))
    flux, error = flux / unit, None if error is None else error / unit
    noise = measure_noise(flux, error, order)
    snr = float(np.median(flux / (noise if error is None else error)))
    trusted = error is not None and 0.1 < np.median(noise / error) < 3
    good = ~find_rogue_pixels(flux, noise)
    heights = (flux - np.interp(wavelength, wavelength[good], flux[good])) / noise
    wavelength, flux, noise, order = wavelength[good], flux[good], noise[good], order[good]

    x = np.log(wavelength)
    bins = bin_log_flux(x, flux, noise)
    continuum = broad_continuum(x, bins)
    excess = flux / continuum - 1
    noise = noise / continuum * (1 + np.maximum(wavelength - NOISY_BEYOND, 0) / 3)
    noise[[0, 1, -2, -1]] *= 1.5
    return Prepared(
        wavelength=wavelength,
        order=order,
        continuum=continuum * unit,
        excess=excess,
        noise=noise,
        strength=_strength(excess, noise),
        slope=_blue_slope(bins),
        snr=snr,
        rogue_heights=heights[~good],
        errors_estimated=not trusted,
    )


def _usable_pixels(
    spectrum: Spectrum,
) -> tuple[Floats, Floats, Floats | None, NDArray[np.intp]] | None:
    """Finite pixels in range, sorted, and averaged wherever they oversample the instrument."""
    wavelength, flux = np.asarray(spectrum.wavelength, float), np.asarray(spectrum.flux, float)
    low, high = USABLE_RANGE
    index = np.flatnonzero(
        (wavelength > low) & (wavelength < high) & np.isfinite(flux) & (flux != 0)
    )
    if len(index) < FEWEST_PIXELS:
        return None
    index = index[np.lexsort((flux[index], wavelength[index]))]
    wavelength, flux = wavelength[index], flux[index]
    error = usable_errors(None if spectrum.error is None else spectrum.error[index].astype(float))
    if spectrum.segment is None:
        order = np.searchsorted(ORDER_EDGES, wavelength)
    else:
        order = np.maximum.accumulate(_MAIN_ORDER[spectrum.segment[index]])

    steps = np.diff(wavelength) / (_FWHM[order[1:]] / 2)  # in detector pixels
    if np.median(steps) < 0.6:
        starts = np.diff(np.floor(np.cumsum(np.r_[0, steps]) + 0.01), prepend=-1) > 0
    else:
        starts = np.r_[True, steps > 0.01]
    first = np.flatnonzero(starts)
    if len(first) < FEWEST_PIXELS:
        return None
    counts = np.diff(first, append=len(wavelength))
    wavelength, flux = (np.add.reduceat(values, first) / counts for values in (wavelength, flux))
    if not np.median(np.abs(flux)):
        return None
    if error is not None:
        error = np.add.reduceat(error, first) / counts**1.5
    return wavelength, flux, error, order[first]


def _strength(excess: Floats, noise: Floats) -> float:
    smoothed = smooth(excess / noise**2, 3) / smooth(1 / noise**2, 3)
    variance = 0.1 * noise**2  # what that smoothing leaves
    power = np.average(smoothed**2 - variance, weights=1 / (variance + 0.05**2))
    return float(np.sqrt(max(power, 0)))


def _blue_slope(bins: tuple[Floats, Floats, Floats]) -> float | None:
    centres, log_flux, weights = bins
    used = centres < centres[0] + np.log(BLUE_SPAN)
    if used.sum() < 12:
        return None
    blue, whole = (
        float(np.polyfit(centres[part], log_flux[part], 1, w=np.sqrt(weights[part]))[0])
        for part in (used, slice(None))
    )
    # Deep silicate absorption also makes the blue end fall, but that spectrum rises again.
    return max(blue, whole - 1)

"""The pixels that are fitted: in range, in order, no finer than the templates, and no rogues."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.filters import FWHM_TO_SIGMA, smooth
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.noise import find_rogue_pixels, measure_noise, usable_errors
from ideos.pipeline.fit.templates import OBSERVED_RANGE

FEWEST_PIXELS = 20
FINEST = 0.0075  # FWHM in ln λ; the templates know no finer detail
SHARP = 0.005  # FWHM in ln λ below which a line would fall within one averaged pixel


@dataclass(frozen=True, eq=False)
class Pixels:
    """N pixels by rising wavelength; ``order`` is the index of each one's piece."""

    wavelength: Floats
    flux: Floats
    error: Floats | None
    order: NDArray[np.intp]

    def take(self, chosen: NDArray[np.bool_]) -> "Pixels":
        """The chosen pixels."""
        error = None if self.error is None else self.error[chosen]
        return Pixels(self.wavelength[chosen], self.flux[chosen], error, self.order[chosen])


@dataclass(frozen=True, eq=False, kw_only=True)
class Cleaned:
    """The pixels, their (N,) noise, and what ``Prepared`` says of them."""

    pixels: Pixels
    noise: Floats
    snr: float
    errors_estimated: bool
    rogue_heights: Floats
    rogue_share: float
    smoothed: bool


def clean(spectrum: Spectrum) -> Cleaned | None:
    """The usable pixels at the fit's resolution, or None if they are too few."""
    instrument = spectrum.instrument
    if (native := _in_range(spectrum)) is None:
        return None
    sharp = bool(median(instrument.line_width(native.wavelength, native.order)) < SHARP)
    if sharp:  # only at full resolution can a rogue pixel be told from a line
        rogue = _native_rogues(native, instrument)
        spikes, native = _excess(native, rogue), native.take(~rogue)
    pixels, counts = _averaged(native, instrument)
    if len(counts) < FEWEST_PIXELS or not median(np.abs(pixels.flux)):
        return None
    flux, error = pixels.flux, pixels.error
    noise = measure_noise(flux, error, pixels.order)
    snr = median(flux / (noise if error is None else error))
    trusted = error is not None and 0.1 < median(noise / error) < 3
    if sharp:
        heights = spikes[1] / np.interp(spikes[0], pixels.wavelength, noise * counts)
        pixels = _smoothed(native, pixels)
    else:
        rogue = find_rogue_pixels(flux, noise)
        heights = _excess(pixels, rogue)[1] / noise[rogue]
        pixels, noise = pixels.take(~rogue), noise[~rogue]
    return Cleaned(
        pixels=pixels,
        noise=noise,
        snr=snr,
        errors_estimated=not trusted,
        rogue_heights=heights,
        rogue_share=len(heights) / len(rogue),
        smoothed=sharp,
    )


def _in_range(spectrum: Spectrum) -> Pixels | None:
    wavelength, flux, instrument = spectrum.wavelength, spectrum.flux, spectrum.instrument
    low, high = (min(max(end, OBSERVED_RANGE[0]), OBSERVED_RANGE[1]) for end in instrument.usable)
    index = np.flatnonzero(
        (wavelength > low) & (wavelength < high) & np.isfinite(flux) & (flux != 0)
    )
    if len(index) < FEWEST_PIXELS:
        return None
    index = index[np.lexsort((flux[index], wavelength[index]))]
    wavelength = wavelength[index]
    if spectrum.segment is None:
        order = instrument.pieces(wavelength)
    else:
        order = np.maximum.accumulate(np.array(instrument.segment_pieces)[spectrum.segment[index]])
    error = usable_errors(None if spectrum.error is None else spectrum.error[index])
    return Pixels(wavelength, flux[index], error, order)


def _native_rogues(pixels: Pixels, instrument: Instrument) -> NDArray[np.bool_]:
    """(N,) the rogue pixels; a bright one only where the sampling would spread a line."""
    x = np.log(pixels.wavelength)
    sampled = np.gradient(x) < 0.7 * instrument.line_width(pixels.wavelength, pixels.order)
    rogue = find_rogue_pixels(pixels.flux, measure_noise(pixels.flux, pixels.error, pixels.order))
    rogue[rogue] = sampled[rogue] | (_excess(pixels, rogue)[1] < 0)
    return rogue


def _excess(pixels: Pixels, rogue: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The rogue pixels' wavelengths, and their flux above that of their neighbours."""
    at = pixels.wavelength[rogue]
    return at, pixels.flux[rogue] - np.interp(at, pixels.wavelength[~rogue], pixels.flux[~rogue])


def _averaged(pixels: Pixels, instrument: Instrument) -> tuple[Pixels, NDArray[np.intp]]:
    """Two pixels to a resolution element, if there were many more; and how many went into each."""
    wavelength = pixels.wavelength
    width = np.maximum(instrument.line_width(wavelength, pixels.order), FINEST) * wavelength
    steps = (wavelength[1:] - wavelength[:-1]) / (width[1:] / 2)
    if median(steps) < 0.6:
        starts = np.diff(np.floor(np.cumsum(np.r_[0, steps]) + 0.01), prepend=-1) > 0
    elif steps.min() > 0.01:
        return pixels, np.ones(len(wavelength), np.intp)
    else:
        starts = np.r_[True, steps > 0.01]
    first = np.flatnonzero(starts)
    counts = np.diff(first, append=len(wavelength))
    wavelength, flux = (np.add.reduceat(v, first) / counts for v in (wavelength, pixels.flux))
    error = None if pixels.error is None else np.add.reduceat(pixels.error, first) / counts**1.5
    return Pixels(wavelength, flux, error, pixels.order[first]), counts


def _smoothed(native: Pixels, averaged: Pixels) -> Pixels:
    """The averaged pixels, with the flux of each piece as a resolution of ``FINEST`` shows it."""
    step, start = FINEST / 16, np.log(native.wavelength[0])
    x, flux = np.log(averaged.wavelength), averaged.flux.copy()
    for piece in np.unique(averaged.order):
        own, wanted = native.take(native.order == piece), averaged.order == piece
        cell = np.rint((np.log(own.wavelength) - start) / step).astype(int)
        at = np.rint((x[wanted] - start) / step).astype(int).clip(cell[0], cell[-1]) - cell[0]
        count, total, moment = (
            smooth(np.pad(np.bincount(cell - cell[0], values), 40), 16 * FWHM_TO_SIGMA)[at + 40]
            for values in (np.ones(len(cell)), own.flux, np.log(own.wavelength))
        )
        flux[wanted], x[wanted] = total / count, moment / count
    return replace(averaged, wavelength=np.exp(x), flux=flux)

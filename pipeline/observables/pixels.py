"""The pixels that are measured, their noise, and what they cover."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.filters import running_median
from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.noise import BRIGHTEST_LINE, find_rogue_pixels, usable_errors
from ideos.pipeline.observables.noise import first_noise

FEWEST_PIXELS = 10
SPARSEST = 1.0  # the step between pixels, over a line's FWHM, up to which it is measured
LINE_REACH = 0.004  # in ln λ
WIDEST_STEP = 0.025  # in ln λ; a step between pixels that is wider, and unusual, is a gap


@dataclass(frozen=True, eq=False, kw_only=True)
class RestPixels:
    """N pixels by rising observed wavelength.

    Attributes:
        flux: (N,) in units of ``unit``, which keeps the numbers near 1.
        stated: (N,) the errors that came with them, smoothed; None if there were none.
        noise: (N,) 1σ, from the scatter.
        rogue: (N,) whether each stands out alone from its neighbours.
    """

    wavelength: Floats
    flux: Floats
    stated: Floats | None
    noise: Floats
    rogue: NDArray[np.bool_]
    unit: float
    instrument: Instrument

    def take(self, chosen: NDArray[np.bool_]) -> "RestPixels":
        """The pixels that a mask chooses."""
        if chosen.all():
            return self
        return replace(
            self,
            wavelength=self.wavelength[chosen],
            flux=self.flux[chosen],
            stated=None if self.stated is None else self.stated[chosen],
            noise=self.noise[chosen],
            rogue=self.rogue[chosen],
        )

    def runs(self, step: Floats) -> NDArray[np.intp]:
        """The first pixel of each run that spans about the (N,) step in ln λ, or is one pixel."""
        place = np.cumsum(np.diff(np.log(self.wavelength)) / step[1:])
        return np.flatnonzero(np.diff(np.floor(np.concatenate([[-1, 0], place]))))

    def averaged(self, runs: NDArray[np.intp]) -> "RestPixels":
        """A pixel for each run."""
        if len(runs) == len(self.flux):
            return self
        counts = np.diff(runs, append=len(self.flux))
        return replace(
            self,
            wavelength=run_means(self.wavelength, runs),
            flux=run_means(self.flux, runs),
            stated=None
            if self.stated is None
            else (run_means(self.stated**2, runs) / counts) ** 0.5,
            noise=(run_means(self.noise**2, runs) / counts) ** 0.5,
            rogue=np.zeros(len(runs), bool),
        )


def run_means(values: Floats, runs: NDArray[np.intp]) -> Floats:
    """The mean of each run, given the index at which it starts."""
    if len(runs) == len(values):
        return values
    return np.add.reduceat(values, runs) / np.diff(runs, append=len(values))


class Coverage:
    """The stretches of wavelength that a rising grid samples without a gap.

    Args:
        broad: Whether what is measured is so broad that a narrow gap can be bridged.
    """

    def __init__(self, wavelength: Floats, *, broad: bool = False) -> None:
        steps = np.log(wavelength[1:] / wavelength[:-1])
        widest = (
            2 * WIDEST_STEP
            if broad
            else min(max(2.5 * median(steps), WIDEST_STEP), 2 * WIDEST_STEP)
        )
        (gaps,) = (steps > widest).nonzero()
        self._starts = np.concatenate([wavelength[:1], wavelength[gaps + 1]])
        self._stops = np.concatenate([wavelength[gaps], wavelength[-1:]])

    def spans(self, low: Floats, high: Floats) -> NDArray[np.bool_]:
        """Whether all between each pair of wavelengths is covered."""
        stretch = self._starts.searchsorted(low, side="right") - 1
        return (stretch >= 0) & (high <= self._stops[stretch])


def usable_pixels(spectrum: Spectrum) -> RestPixels | None:
    """The finite pixels in the instrument's range; None if there are too few."""
    instrument, (low, high) = spectrum.instrument, spectrum.instrument.usable
    wavelength, flux = spectrum.wavelength, spectrum.flux
    index = np.flatnonzero(
        (wavelength >= low) & (wavelength <= high) & (np.abs(flux) < 1e30) & (flux != 0)
    )
    index = index[np.unique(wavelength[index], return_index=True)[1]]
    if len(index) < FEWEST_PIXELS:
        return None
    unit = median(np.abs(flux[index]))
    wavelength, flux = wavelength[index], flux[index] / unit
    error = usable_errors(None if spectrum.error is None else spectrum.error[index] / unit)
    if error is not None:
        # An error comes from a few exposures, and one that is small by chance would rule the fit.
        error = np.maximum(error, 0.8 * running_median(error, 11))
    noise = first_noise(flux, error, instrument.pieces(wavelength))
    cautious = noise if error is None else np.clip(error, noise, 1.3 * noise)
    return RestPixels(
        wavelength=wavelength,
        flux=flux,
        stated=error,
        noise=noise,
        rogue=find_rogue_pixels(flux, cautious) & _is_sampled(wavelength, instrument),
        unit=unit,
        instrument=instrument,
    )


@per_grid
def _is_sampled(wavelength: Floats, instrument: Instrument) -> NDArray[np.bool_]:
    """(N,) false where a line may fill a single pixel, so that a rogue cannot be told from it."""
    return np.gradient(np.log(wavelength)) < 0.65 * instrument.line_width(wavelength)


def without_rogues(pixels: RestPixels, lines: Floats) -> RestPixels:
    """Less the rogue pixels, but for those that may be the peak of a line at these wavelengths."""
    dropped = pixels.rogue.copy()
    if dropped.any() and len(lines):
        wavelength, flux = pixels.wavelength[dropped], pixels.flux[dropped]
        around = np.interp(wavelength, pixels.wavelength[~dropped], pixels.flux[~dropped])
        distance = np.abs(lines / wavelength[:, None] - 1).min(axis=1)
        reach = np.maximum(0.4 * pixels.instrument.line_width(wavelength), 0.001)
        peak = (distance < reach) & (flux > around)
        dropped[dropped] = ~peak | (flux > BRIGHTEST_LINE * np.abs(around))
    return pixels.take(~dropped)


def undersampled(pixels: RestPixels, lines: Floats) -> NDArray[np.bool_]:
    """Whether a line at each observed wavelength could fall between the pixels."""
    steps = running_median(np.gradient(np.log(pixels.wavelength)), 7)
    ratio = steps / pixels.instrument.line_width(pixels.wavelength)
    return np.interp(lines, pixels.wavelength, ratio, left=0, right=0) > SPARSEST


def clear_of(pixels: RestPixels, lines: Floats) -> NDArray[np.bool_]:
    """(N,) false for the pixels that lines at these observed wavelengths may have raised."""
    distance = np.abs(np.log(pixels.wavelength[:, None] / lines)).min(axis=1, initial=np.inf)
    return distance > np.maximum(LINE_REACH, 0.8 * pixels.instrument.line_width(pixels.wavelength))

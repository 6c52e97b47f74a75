"""The pixels that are measured, their noise, and what they cover."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.noise import find_rogue_pixels, measure_noise, usable_errors

FEWEST_PIXELS = 10
WIDEST_STEP = 0.025  # in ln λ; a step between pixels that is wider, and unusual, is a gap


@dataclass(frozen=True, eq=False, kw_only=True)
class Pixels:
    """N pixels by rising observed wavelength.

    Attributes:
        flux: (N,) in units of ``unit``, which keeps the numbers near 1.
        stated: (N,) the errors that came with them, smoothed; None if there were none.
        noise: (N,) 1σ: the stated error or the scatter, whichever is larger.
        ignored: How many rogue pixels were dropped.
    """

    wavelength: Floats
    flux: Floats
    stated: Floats | None
    noise: Floats
    unit: float
    instrument: Instrument
    ignored: int

    def take(self, chosen: NDArray[np.bool_]) -> "Pixels":
        """Those that a mask chooses."""
        return replace(
            self,
            wavelength=self.wavelength[chosen],
            flux=self.flux[chosen],
            stated=None if self.stated is None else self.stated[chosen],
            noise=self.noise[chosen],
        )

    def averaged(self, step: Floats | float) -> "Pixels":
        """Averaged down wherever they are closer than ``step`` in ln λ."""
        x = np.log(self.wavelength)
        place = np.cumsum(np.diff(x, prepend=x[0]) / step)
        first = np.flatnonzero(np.diff(np.floor(place + 0.01), prepend=-1))
        counts = np.diff(first, append=len(x))

        def in_quadrature(errors: Floats) -> Floats:
            return np.sqrt(np.add.reduceat(errors**2, first)) / counts

        return replace(
            self,
            wavelength=np.add.reduceat(self.wavelength, first) / counts,
            flux=np.add.reduceat(self.flux, first) / counts,
            stated=None if self.stated is None else in_quadrature(self.stated),
            noise=in_quadrature(self.noise),
        )


class Coverage:
    """The stretches of wavelength that a rising grid samples without a gap."""

    def __init__(self, wavelength: Floats) -> None:
        steps = np.diff(np.log(wavelength))
        usual = ndimage.median_filter(steps, 7, mode="mirror")
        gaps = np.flatnonzero(steps > np.clip(2.5 * usual, WIDEST_STEP, 2 * WIDEST_STEP))
        self.starts, self.stops = wavelength[np.r_[0, gaps + 1]], wavelength[np.r_[gaps, -1]]

    def holds(self, wavelength: Floats) -> NDArray[np.bool_]:
        """(M,) whether each wavelength is covered."""
        stretch = np.searchsorted(self.starts, wavelength, side="right") - 1
        return (stretch >= 0) & (wavelength <= self.stops[stretch])

    def spans(self, low: float, high: float) -> bool:
        """Whether all between two wavelengths is covered."""
        stretches = zip(self.starts.tolist(), self.stops.tolist(), strict=True)
        return any(start <= low and high <= stop for start, stop in stretches)


def usable_pixels(spectrum: Spectrum) -> Pixels | None:
    """The finite pixels in the instrument's range, less rogue ones; None if there are too few."""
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
    noise = measure_noise(flux, error, instrument.pieces(wavelength))
    if error is not None:
        # An error comes from a few exposures, and one that is small by chance would rule the fit.
        error = np.maximum(error, 0.8 * ndimage.median_filter(error, 11, mode="mirror"))
        noise = np.maximum(noise, error)
    # Where a line may fill a single pixel, a rogue one cannot be told from it.
    sampled = np.gradient(np.log(wavelength)) < 0.65 * instrument.line_width(wavelength)
    rogue = find_rogue_pixels(flux, noise) & sampled
    pixels = Pixels(
        wavelength=wavelength,
        flux=flux,
        stated=error,
        noise=noise,
        unit=unit,
        instrument=instrument,
        ignored=int(rogue.sum()),
    )
    return pixels.take(~rogue) if (~rogue).sum() >= FEWEST_PIXELS else None

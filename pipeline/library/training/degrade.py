"""Worse copies of a spectrum: noisier, more distant, cut short, marred or blurred."""

from dataclasses import replace

import numpy as np

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.instrument import IRS, Instrument
from ideos.pipeline.core.irs import MAIN_SEGMENTS, ORDER_EDGES
from ideos.pipeline.core.spectrum import Floats, Spectrum

CASSIS_GRID = np.concatenate([segment.wavelength for segment in MAIN_SEGMENTS])


def add_noise(spectrum: Spectrum, snr: float, random: np.random.Generator) -> Spectrum:
    """Add Gaussian noise of the median flux over ``snr`` to every pixel."""
    sigma = np.full(len(spectrum.flux), np.median(np.abs(spectrum.flux)) / snr)
    error = sigma if spectrum.error is None else np.hypot(spectrum.error, sigma)
    return replace(spectrum, flux=random.normal(spectrum.flux, sigma), error=error)


def shift(spectrum: Spectrum, z: float, new_z: float) -> Spectrum:
    """Move a spectrum to another redshift, on those CASSIS pixels for which it has data."""
    moved = spectrum.wavelength * (1 + new_z) / (1 + z)
    grid = CASSIS_GRID[(moved[0] <= CASSIS_GRID) & (moved[-1] >= CASSIS_GRID)]
    after = np.searchsorted(moved, grid).clip(1, len(moved) - 1)
    grid = grid[moved[after] < 1.05 * moved[after - 1]]  # a gap is not data

    def resample(values: Floats) -> Floats:
        return np.interp(grid, moved, values)

    error = None if spectrum.error is None else resample(spectrum.error)
    return Spectrum(grid, resample(spectrum.flux), error, instrument=IRS)


def one_module(spectrum: Spectrum, module: str) -> Spectrum:
    """Only the pixels of ``SL`` or of ``LL``."""
    return spectrum.take((spectrum.wavelength < ORDER_EDGES[1]) == (module == "SL"))


def add_steps(spectrum: Spectrum, random: np.random.Generator, size: float = 0.15) -> Spectrum:
    """Scale each order or band by its own factor, of scatter ``size``."""
    order = spectrum.instrument.pieces(spectrum.wavelength)
    factor = np.exp(random.normal(0, size, len(spectrum.instrument.edges) + 1))[order]
    error = None if spectrum.error is None else spectrum.error * factor
    return replace(spectrum, flux=spectrum.flux * factor, error=error)


def add_defects(spectrum: Spectrum, random: np.random.Generator) -> Spectrum:
    """Add order steps, a teardrop and three rogue pixels that the errors do not betray."""
    stepped = add_steps(spectrum, random)
    wavelength = stepped.wavelength
    teardrop = np.interp(wavelength, (13.2, 14.0), (0, random.uniform(0.05, 0.15)))
    flux = stepped.flux * (1 + teardrop * (wavelength < ORDER_EDGES[1]))
    rogue = random.choice(len(flux), 3, replace=False)
    flux[rogue] += (
        np.median(np.abs(flux)) * random.uniform(0.3, 3, 3) * random.choice([-1, 1, 1], 3)
    )
    return replace(stepped, flux=flux)


def as_seen_by(spectrum: Spectrum, instrument: Instrument) -> Spectrum:
    """The pixels in another instrument's range, blurred wherever its resolution is the lower."""
    spectrum = spectrum.take(np.isfinite(spectrum.flux))
    low, high = instrument.usable
    seen = spectrum.take((spectrum.wavelength > low) & (spectrum.wavelength < high))
    if not len(at := seen.wavelength):
        return replace(seen, segment=None, instrument=instrument)
    blur = instrument.line_width(at) ** 2 - spectrum.instrument.line_width(at) ** 2
    sigma = FWHM_TO_SIGMA * np.sqrt(np.maximum(blur, 1e-12))
    kernel = np.exp(-0.5 * (np.log(spectrum.wavelength / at[:, None]) / sigma[:, None]) ** 2)
    flux = kernel @ spectrum.flux / kernel.sum(axis=1)
    return replace(seen, flux=flux, segment=None, instrument=instrument)


def pixel_grid(instrument: Instrument, sampling: float) -> Floats:
    """Wavelengths across an instrument's range, ``sampling`` to each resolution element."""
    fine = np.geomspace(*instrument.usable, 2000)
    count = np.cumsum(sampling * np.log(fine[1] / fine[0]) / instrument.line_width(fine))
    return np.interp(np.arange(count[0], count[-1]), count, fine)

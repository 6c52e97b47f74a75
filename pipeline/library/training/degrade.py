"""Worse copies of a spectrum: noisier, more distant, cut short or marred."""

import numpy as np

from ideos.pipeline.core.irs import MAIN_SEGMENTS, ORDER_EDGES
from ideos.pipeline.core.spectrum import Floats, Spectrum

CASSIS_GRID = np.concatenate([segment.wavelength for segment in MAIN_SEGMENTS])


def add_noise(spectrum: Spectrum, snr: float, random: np.random.Generator) -> Spectrum:
    """Add Gaussian noise of the median flux over ``snr`` to every pixel."""
    sigma = np.full(len(spectrum.flux), np.median(np.abs(spectrum.flux)) / snr)
    error = sigma if spectrum.error is None else np.hypot(spectrum.error, sigma)
    return Spectrum(
        spectrum.wavelength, random.normal(spectrum.flux, sigma), error, spectrum.segment
    )


def shift(spectrum: Spectrum, z: float, new_z: float) -> Spectrum:
    """Move a spectrum to another redshift, on those CASSIS pixels for which it has data."""
    moved = spectrum.wavelength * (1 + new_z) / (1 + z)
    grid = CASSIS_GRID[(moved[0] <= CASSIS_GRID) & (moved[-1] >= CASSIS_GRID)]
    after = np.searchsorted(moved, grid).clip(1, len(moved) - 1)
    grid = grid[moved[after] < 1.05 * moved[after - 1]]  # a gap is not data

    def resample(values: Floats) -> Floats:
        return np.interp(grid, moved, values)

    error = None if spectrum.error is None else resample(spectrum.error)
    return Spectrum(grid, resample(spectrum.flux), error)


def one_module(spectrum: Spectrum, module: str) -> Spectrum:
    """Only the pixels of ``SL`` or of ``LL``."""
    return spectrum.take((spectrum.wavelength < ORDER_EDGES[1]) == (module == "SL"))


def add_steps(spectrum: Spectrum, random: np.random.Generator, size: float = 0.15) -> Spectrum:
    """Scale each order by its own factor, of scatter ``size``."""
    order = np.searchsorted(ORDER_EDGES, spectrum.wavelength)
    factor = np.exp(random.normal(0, size, len(MAIN_SEGMENTS)))[order]
    error = None if spectrum.error is None else spectrum.error * factor
    return Spectrum(spectrum.wavelength, spectrum.flux * factor, error, spectrum.segment)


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
    return Spectrum(wavelength, flux, stepped.error, stepped.segment)

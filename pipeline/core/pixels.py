"""Small operations on a spectrum's pixels that reading, merging and stitching share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ideos.pipeline.core.irs import SEGMENT_INDEX, SEGMENTS
from ideos.pipeline.core.spectrum import Floats, Spectrum

_SAME_WAVELENGTH = 2e-5  # Relative: far below a pixel, and above the rounding of a saved table.


def median(values: Floats) -> float:
    """The median of a short, finite, non-empty array; several times quicker than numpy's."""
    ordered, size = values.copy(), len(values)
    ordered.sort()
    return (ordered.item((size - 1) // 2) + ordered.item(size // 2)) / 2


def scatter(flux: Floats) -> float:
    """The noise per pixel, from second differences, which a continuum or a few lines leave alone.

    Neighbouring IRS pixels are correlated, so the differences skip one.
    """
    if len(flux) < 7:
        return float(np.std(flux))
    return 1.4826 / 6**0.5 * median(np.abs(2 * flux[2:-2] - flux[:-4] - flux[4:]))


def uncertainty(spectrum: Spectrum) -> Floats:
    """(N,) positive errors: those stated or, failing that, the scatter."""
    if spectrum.error is not None:
        return spectrum.error
    floor = 1e-6 * float(np.abs(spectrum.flux).max()) or 1.0
    return np.full(len(spectrum.flux), max(scatter(spectrum.flux), floor))


def pixel_step(wavelength: Floats) -> float:
    """The usual distance between rising wavelengths; that of SL1 if there is only one."""
    return median(wavelength[1:] - wavelength[:-1]) if len(wavelength) > 1 else 0.06


def distance_to(grid: Floats, wavelength: Floats) -> Floats:
    """How far each wavelength is from the nearest of a rising grid."""
    above = np.minimum(grid.searchsorted(wavelength), len(grid) - 1)
    below = np.maximum(above - 1, 0)
    return np.minimum(np.abs(grid[above] - wavelength), np.abs(grid[below] - wavelength))


def sort_pixels(spectrum: Spectrum) -> Spectrum:
    """By order, then wavelength. Ties go by value, so the order of the rows leaves no trace."""
    wavelength = spectrum.wavelength
    if spectrum.segment is None and (wavelength[1:] > wavelength[:-1]).all():
        return spectrum
    keys = (spectrum.error, spectrum.flux, wavelength, spectrum.segment)
    return spectrum.take(np.lexsort([key for key in keys if key is not None]))


def run_starts(wavelength: Floats) -> np.ndarray:
    """The index at which each run of equal wavelengths starts."""
    changes = np.abs(wavelength[1:] - wavelength[:-1]) > _SAME_WAVELENGTH * wavelength[1:]
    return np.flatnonzero(np.concatenate([[True], changes])[: len(wavelength)])


def combine_repeats(spectrum: Spectrum) -> Spectrum:
    """The spectrum sorted, with the pixels of an order that share a wavelength averaged."""
    spectrum = sort_pixels(spectrum)
    starts = run_starts(spectrum.wavelength)
    if spectrum.segment is not None and len(starts) < len(spectrum.flux):
        starts = np.union1d(starts, np.flatnonzero(np.diff(spectrum.segment)) + 1)
    if len(starts) == len(spectrum.flux):
        return spectrum
    error, flux = spectrum.error, spectrum.flux
    unit = 1.0 if error is None else median(error)
    weight = np.ones(len(flux)) if error is None else (unit / error) ** 2
    # A row that was pasted twice is not a second measurement.
    copied = (np.diff(spectrum.wavelength) == 0) & (np.diff(flux) == 0)
    copied[starts[1:] - 1] = False
    weight[1:][copied] = 0
    total = np.add.reduceat(weight, starts)
    return Spectrum(
        spectrum.wavelength[starts],
        np.add.reduceat(weight * flux, starts) / total,
        None if error is None else unit / np.sqrt(total),
        None if spectrum.segment is None else spectrum.segment[starts],
        instrument=spectrum.instrument,
    )


def clean(spectrum: Spectrum) -> Spectrum:
    """The pixels that hold a measurement, with errors that are positive or absent.

    An unusable error is interpolated from its neighbours, unless most are unusable.
    """
    wavelength, flux, error = spectrum.wavelength, spectrum.flux, spectrum.error
    good = np.isfinite(wavelength) & (wavelength > 0) & (np.abs(flux) < 1e30)
    if error is None:
        return spectrum.take(good)
    stated = good & (error > 1e-30) & (error < 1e30)
    if stated.sum() <= good.sum() / 2:
        return replace(spectrum, error=None, stitched=False).take(good)
    if stated.all() and not spectrum.stitched:
        return spectrum.take(good)
    good &= stated | (flux != 0)  # Zero flux with no error is padding.
    if (good & ~stated).any():
        known = np.flatnonzero(stated)[np.lexsort((error[stated], wavelength[stated]))]
        error = np.where(stated, error, np.interp(wavelength, wavelength[known], error[known]))
    return replace(spectrum, error=error, stitched=False).take(good)


def split_orders(spectrum: Spectrum) -> dict[str, Spectrum]:
    """The orders of a spectrum by name, from blue to red; empty if they are unknown."""
    if spectrum.segment is None:
        return {}
    present = np.flatnonzero(np.bincount(spectrum.segment))
    return {SEGMENTS[index].name: spectrum.take(spectrum.segment == index) for index in present}


def join_orders(orders: Mapping[str, Spectrum]) -> Spectrum:
    """The reverse of `split_orders`."""
    parts = list(orders.values())
    labels = np.repeat([SEGMENT_INDEX[name] for name in orders], [len(part.flux) for part in parts])
    return concatenate(parts, labels)


def concatenate(parts: Sequence[Spectrum], segment: np.ndarray | None = None) -> Spectrum:
    """Spectra of one instrument end to end. Errors are kept if any part has them."""
    has_errors = any(part.error is not None for part in parts)
    return Spectrum(
        np.concatenate([part.wavelength for part in parts]),
        np.concatenate([part.flux for part in parts]),
        np.concatenate([uncertainty(part) for part in parts]) if has_errors else None,
        segment,
        instrument=parts[0].instrument,
    )

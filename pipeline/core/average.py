"""The mean of repeated measurements of one order or band."""

import numpy as np

from ideos.pipeline.core.pixels import distance_to, median, pixel_step, uncertainty
from ideos.pipeline.core.spectrum import Floats, Spectrum


def average(repeats: list[Spectrum]) -> Spectrum:
    """The mean of one order's repeats, each weighted by its median error.

    One weight for the whole order keeps a difference in level between the repeats from
    turning into structure.
    """
    if len(repeats) == 1:
        return repeats[0]
    grid = _common_grid(repeats)
    fluxes = np.array([_resample(order, order.flux, grid) for order in repeats])
    errors = np.array([_resample(order, uncertainty(order), grid) for order in repeats])
    present = np.isfinite(fluxes)
    typical = np.array([median(uncertainty(order)) for order in repeats])
    weight = (typical.min() / typical)[:, None] ** 2 * present
    weight /= weight.sum(axis=0)
    everywhere = present.all(axis=0)
    if everywhere.any():
        # For the same reason, a pixel that one repeat lacks must not jump to the others' level.
        mean = (weight * fluxes)[:, everywhere].sum(axis=0)
        fluxes -= (fluxes[:, everywhere] - mean).mean(axis=1, keepdims=True)
    error = np.sqrt(np.nansum((weight * errors) ** 2, axis=0))
    has_errors = any(order.error is not None for order in repeats)
    flux = np.nansum(weight * fluxes, axis=0)
    return Spectrum(grid, flux, error if has_errors else None, instrument=repeats[0].instrument)


def _common_grid(repeats: list[Spectrum]) -> Floats:
    """The wavelengths of the fullest repeat, and those of the others where it has none."""
    fullest, *others = sorted(repeats, key=lambda order: -len(order.flux))
    grid = fullest.wavelength
    for order in others:
        distance = distance_to(grid, order.wavelength)
        grid = np.union1d(grid, order.wavelength[distance > 0.75 * pixel_step(grid)])
    return grid


def _resample(order: Spectrum, values: Floats, grid: Floats) -> Floats:
    """Values on the grid; NaN where the order has no pixel."""
    near = distance_to(order.wavelength, grid) <= 0.75 * pixel_step(order.wavelength)
    return np.where(near, np.interp(grid, order.wavelength, values), np.nan)

"""Several observations of one source made into one set of orders."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ideos.pipeline.core.irs import SEGMENT_INDEX
from ideos.pipeline.core.orders import with_orders
from ideos.pipeline.core.pixels import (
    distance_to,
    join_orders,
    median,
    pixel_step,
    split_orders,
    uncertainty,
)
from ideos.pipeline.core.spectrum import Floats, Spectrum


def combine(spectra: Sequence[Spectrum]) -> Spectrum:
    """Complementary orders joined and repeated ones averaged; each spectrum is clean and sorted."""
    if len(spectra) == 1:
        return spectra[0]
    repeats = defaultdict(list)
    for spectrum in spectra:
        for name, order in split_orders(with_orders(spectrum)).items():
            repeats[name].append(order)
    return join_orders({name: _average(repeats[name]) for name in SEGMENT_INDEX if name in repeats})


def _average(repeats: list[Spectrum]) -> Spectrum:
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
    return Spectrum(grid, np.nansum(weight * fluxes, axis=0), error if has_errors else None)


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

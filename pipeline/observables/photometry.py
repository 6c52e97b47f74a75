"""Synthetic photometry in the observed frame."""

import numpy as np

from ideos.pipeline.observables.pixels import Coverage, Pixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import filter_curves

LEAST_COVERAGE = 0.98


def photometry(pixels: Pixels) -> dict[str, Estimate]:
    """∫ Fν T dλ/λ over ∫ T dλ/λ, the AB convention, for each filter that the pixels cover."""
    wavelength, coverage, found = pixels.wavelength, Coverage(pixels.wavelength), {}
    edges = np.r_[wavelength[0], (wavelength[1:] + wavelength[:-1]) / 2, wavelength[-1]]
    for name, (grid, response) in filter_curves().items():
        if response[coverage.holds(grid)].sum() < LEAST_COVERAGE * response.sum():
            continue
        weights = np.diff(np.interp(edges, grid, np.cumsum(response) - response / 2))
        weights *= pixels.unit / weights.sum()
        found[name] = Estimate(weights @ pixels.flux, float(np.linalg.norm(weights * pixels.noise)))
    return found

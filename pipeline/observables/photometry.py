"""Synthetic photometry in the observed frame."""

import numpy as np

from ideos.pipeline.observables.pixels import Coverage, Pixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import FILTERS, filter_curves

LEAST_COVERAGE = 0.98


def photometry(pixels: Pixels) -> dict[str, Estimate]:
    """∫ Fν T dλ/λ over ∫ T dλ/λ, the AB convention, for each filter that the pixels cover."""
    wavelength, coverage, found = pixels.wavelength, Coverage(pixels.wavelength), {}
    edges = np.r_[wavelength[0], (wavelength[1:] + wavelength[:-1]) / 2, wavelength[-1]]
    (grids, responses), variance = filter_curves(), pixels.noise**2
    covered = (responses * coverage.spans(grids, grids)).sum(axis=1) / responses.sum(axis=1)
    totals = responses.cumsum(axis=1) - responses / 2
    for name, share, grid, total in zip(FILTERS, covered, grids, totals, strict=True):
        if share >= LEAST_COVERAGE:
            below = np.interp(edges, grid, total)
            weights = (below[1:] - below[:-1]) / (below[-1] - below[0])
            found[name] = Estimate(
                float(weights @ pixels.flux), float(weights**2 @ variance) ** 0.5
            )
    return found

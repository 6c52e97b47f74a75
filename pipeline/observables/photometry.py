"""Synthetic photometry in the observed frame."""

import numpy as np

from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.pixels import Coverage, RestPixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import FILTERS, filter_curves

LEAST_COVERAGE = 0.98


def photometry(pixels: RestPixels) -> dict[str, Estimate]:
    """∫ Fν T dλ/λ over ∫ T dλ/λ, the AB convention, for each filter that the pixels cover."""
    names, weights = _weights(pixels.wavelength)
    # The scatter shows nothing of the errors that a filter's many pixels share.
    noise = pixels.noise if pixels.stated is None else np.maximum(pixels.noise, pixels.stated)
    values, errors = weights @ pixels.flux, np.sqrt(weights**2 @ noise**2)
    return dict(zip(names, map(Estimate, values.tolist(), errors.tolist()), strict=True))


@per_grid
def _weights(wavelength: Floats) -> tuple[list[str], Floats]:
    """The F filters that are covered, and (F, N) each pixel's share of them."""
    middles = (wavelength[1:] + wavelength[:-1]) / 2
    edges = np.concatenate([wavelength[:1], middles, wavelength[-1:]])
    grids, responses = filter_curves()
    covered = (responses * Coverage(wavelength).spans(grids, grids)).sum(axis=1)
    used = np.flatnonzero(covered / responses.sum(axis=1) >= LEAST_COVERAGE)
    totals, names = responses.cumsum(axis=1) - responses / 2, list(FILTERS)
    below = np.reshape([np.interp(edges, grids[i], totals[i]) for i in used], (-1, len(edges)))
    return [names[i] for i in used], np.diff(below) / (below[:, -1:] - below[:, :1])

"""Synthetic photometry in the observed frame."""

import numpy as np

from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.pixels import Coverage, RestPixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import FILTERS, filter_curves

LEAST_COVERAGE = 0.98
LEAST_SAMPLED = 0.8  # of the response; narrow gaps may hold the rest
BRIDGED = 0.2  # the error of the flux that is interpolated across them


def photometry(pixels: RestPixels) -> dict[str, Estimate]:
    """∫ Fν T dλ/λ over ∫ T dλ/λ, the AB convention, for each filter that the pixels cover."""
    names, weights, bridged = _weights(pixels.wavelength)
    # The scatter shows nothing of the errors that a filter's many pixels share.
    noise = pixels.noise if pixels.stated is None else np.maximum(pixels.noise, pixels.stated)
    values, errors = weights @ pixels.flux, np.sqrt(weights**2 @ noise**2)
    errors = np.hypot(errors, BRIDGED * bridged * values)
    return dict(zip(names, map(Estimate, values.tolist(), errors.tolist()), strict=True))


@per_grid
def _weights(wavelength: Floats) -> tuple[list[str], Floats, Floats]:
    """The F filters that are covered, (F, N) each pixel's share of them, and (F,) that of gaps."""
    middles = (wavelength[1:] + wavelength[:-1]) / 2
    edges = np.concatenate([wavelength[:1], middles, wavelength[-1:]])
    grids, responses = filter_curves()
    sampled, covered = (
        np.average(Coverage(wavelength, broad=broad).spans(grids, grids), axis=1, weights=responses)
        for broad in (False, True)
    )
    used = np.flatnonzero((covered >= LEAST_COVERAGE) & (sampled >= LEAST_SAMPLED))
    totals, names = responses.cumsum(axis=1) - responses / 2, list(FILTERS)
    below = np.reshape([np.interp(edges, grids[i], totals[i]) for i in used], (-1, len(edges)))
    weights = np.diff(below) / (below[:, -1:] - below[:, :1])
    return [names[i] for i in used], weights, (covered - sampled)[used]

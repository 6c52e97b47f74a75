"""The composite of a group of galaxies, as coefficients of the components."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg, sparse
from scipy.optimize import nnls

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.continuum import matern
from ideos.pipeline.library.training.decompose import (
    BANDS,
    BROAD,
    BROAD_KNOTS,
    FINE,
    NARROW,
    RestSpectrum,
)

FEWEST_GALAXIES = 5  # at every wavelength of a composite, so that it copies no one's spectrum
# Prior scatter, in units of the members' feature strength: about the parents, and of fine detail.
FREEDOM, FINE_FREEDOM = 0.2, 0.03


def fit_composite(
    spectra: Sequence[RestSpectrum], amplitudes: Floats, parents: Floats | None = None
) -> Floats:
    """(C,) coefficients fitted to all the spectra whose (S,) amplitude is positive.

    With (P, C) ``parents``, the composite follows their best mixture wherever its own members
    are noisy or absent. Without, it stays level beyond the wavelengths that they cover.
    """
    members = [spectra[index] for index in np.flatnonzero(amplitudes).tolist()]
    positive = amplitudes[amplitudes > 0]
    scales = np.maximum(positive / np.median(positive), 0.2)
    x = np.concatenate([member.x for member in members])
    covering = np.sum([(x >= member.x[0]) & (x <= member.x[-1]) for member in members], axis=0)
    weight = (covering >= FEWEST_GALAXIES) / np.concatenate([m.scatter for m in members])
    pixel_scale = np.repeat(scales, [len(member.x) for member in members])
    design = sparse.diags_array(weight * pixel_scale) @ sparse.vstack([m.design for m in members])
    target = weight * np.concatenate([member.data.excess for member in members])

    strength = float(np.median(np.array([m.data.strength for m in members]) / scales)) + 0.01
    if parents is None:
        mean, freedom = np.zeros(NARROW.stop), strength
    else:
        mean, freedom = parents.T @ nnls(design @ parents.T, target)[0], FREEDOM * strength
    precision = _prior_precision(mean, freedom, FINE_FREEDOM * strength)
    precision += (design.T @ design).toarray()
    step = linalg.cho_solve(linalg.cho_factor(precision), design.T @ (target - design @ mean))
    coefficients = mean + step
    coefficients[NARROW] = np.maximum(coefficients[NARROW], 0)
    if parents is None and weight.any():
        _hold_level(coefficients[BROAD], x[weight > 0])
    return coefficients


def _prior_precision(mean: Floats, freedom: float, fine_freedom: float) -> Floats:
    _, spacing, count = BROAD_KNOTS
    variance = np.ones(NARROW.stop)
    variance[BANDS] = (freedom / 2) ** 2 + (0.3 * mean[BANDS]) ** 2
    variance[FINE] = fine_freedom**2
    variance[NARROW] = freedom**2 + mean[NARROW] ** 2
    precision = np.diag(1 / variance)
    precision[BROAD, BROAD] = np.linalg.inv(freedom**2 * matern(count, spacing, 0.2))
    return precision


def _hold_level(broad: Floats, covered: Floats) -> None:
    start, spacing, count = BROAD_KNOTS
    ends = (np.array([covered.min(), covered.max()]) - start) / spacing + 1
    first, last = np.clip(np.rint(ends).astype(int), 0, count - 1)
    broad[:first], broad[last:] = broad[first], broad[last]

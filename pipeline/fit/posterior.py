"""The posterior of the redshift, under a prior flat in ln(1+z)."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.filters import smooth
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.scan import START, STEP, double_sampling

OUTLIER, GROSS_OUTLIER = TOLERANCE, 0.05  # |Δz| / (1+z) beyond which a redshift is wrong
DOUBLINGS = 3
FINE_STEP = STEP / 2**DOUBLINGS
WINDOW = round(OUTLIER / FINE_STEP)
FEATURELESS_ODDS = 0.25  # prior odds that a spectrum has no features to find
SOLUTIONS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior:
    """The posterior before calibration.

    Attributes:
        position: The solutions in ln(1+z), likeliest first.
        share: The probability within ``OUTLIER`` of each.
        width: The rms width of the first, in ln(1+z).
        log_odds: ln of the odds that the first is right, against any other or no features.
        log_evidence: ln of the Bayes factor of features, at any redshift, over none.
        density: The probability of each step of ``FINE_STEP`` from the scan's start.
    """

    position: tuple[float, ...]
    share: tuple[float, ...]
    width: float
    log_odds: float
    log_evidence: float
    density: Floats

    def beyond(self, position: float, distance: float) -> float:
        """The probability that ln(1+z) is over ``distance`` from ``position``."""
        near = _around(round((position - START) / FINE_STEP), round(distance / FINE_STEP))
        return max(1 - float(self.density[near].sum()), 0.0)

    def curve(self, step: float) -> Floats:
        """The density summed onto a coarser grid with the same start."""
        cell = np.rint(np.arange(len(self.density)) * FINE_STEP / step).astype(int)
        return np.bincount(cell, self.density).astype(np.float32)


def marginalise(grid: Floats, log_likelihood: Floats) -> Posterior:
    """Sum (M, K) ln(likelihood × prior weight) over templates, and find the solutions."""
    log_density = _log_sum(np.ascontiguousarray(log_likelihood.T)).astype(float)
    for _ in range(DOUBLINGS):
        log_density = double_sampling(log_density)
    size = len(log_density)
    fine = grid[0] + FINE_STEP * np.arange(size)
    total = float(_log_sum(log_density))
    density = np.exp(np.maximum(log_density - total, -200))

    blurred = smooth(density, 0.4 * WINDOW, mirror=False)
    unclaimed = density.copy()
    solutions: list[tuple[float, float]] = []
    while len(solutions) < SOLUTIONS and blurred.max() > 0:
        top = int(blurred.argmax())
        near = _around(top, WINDOW)
        share = float(unclaimed[near].sum())
        if solutions and share < 1e-4:
            break
        solutions.append((float(unclaimed[near] @ fine[near]) / share, share))
        unclaimed[near] = 0
        blurred[_around(top, 2 * WINDOW)] = 0
    solutions.sort(key=lambda solution: -solution[1])

    best = solutions[0][0]
    centre = round((best - grid[0]) / FINE_STEP)
    inside, wide = _around(centre, WINDOW), _around(centre, 2 * WINDOW)
    featureless = [np.log(FEATURELESS_ODDS * size)]
    rivals = np.concatenate([log_density[: inside.start], log_density[inside.stop :], featureless])
    return Posterior(
        position=tuple(position for position, _ in solutions),
        share=tuple(min(share, 1.0) for _, share in solutions),
        width=float(np.sqrt((fine[wide] - best) ** 2 @ density[wide] / density[wide].sum())),
        log_odds=float(_log_sum(log_density[inside]) - _log_sum(rivals)),
        log_evidence=total - float(np.log(size)),
        density=density,
    )


def _around(index: int, reach: int) -> slice:
    return slice(max(index - reach, 0), index + reach + 1)


def _log_sum(values: Floats) -> Floats:
    """ln Σ exp over the first axis."""
    top = values.max(axis=0)
    return top + np.log(np.exp(np.maximum(values - top, -50)).sum(axis=0))

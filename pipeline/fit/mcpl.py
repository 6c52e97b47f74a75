"""Maximum combined pseudo-likelihood (Hernán-Caballero et al. 2016, section 7)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ideos.pipeline.core.filters import smooth
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.scan import STEP

MINIMA_PER_TEMPLATE = 3
BEST_CHI2 = 4.0  # the best fit of all is given this χ² ...
MISMATCH = 0.01  # ... plus this share of what it gains over a featureless continuum
SIGNIFICANT = 10.0  # Δχ² behind the best fit, plus that share, beyond which minima fade
BLEND = 0.0015  # σ in ln(1+z) within which minima make one peak
CURVE_STEP = STEP / 2
LARGEST_RATIO = 1e6


@dataclass(frozen=True, eq=False)
class Mcpl:
    """The P peaks of Q(z), highest first: (P,) ``position`` in ln(1+z) and ``share`` of Q."""

    position: Floats
    share: Floats

    @property
    def gamma(self) -> float:
        """The highest peak over the sum of Q."""
        return float(self.share[0])

    @property
    def r_ratio(self) -> float:
        """The highest peak over the second."""
        return self.gamma / max(float(self.share[1:].max(initial=0)), self.gamma / LARGEST_RATIO)

    @cached_property
    def a_param(self) -> float:
        """The reliability parameter."""
        return reliability(self.gamma, self.r_ratio)

    def curve(self, start: float, size: int) -> Floats:
        """Q(z) in ``size`` steps of ``CURVE_STEP`` from ``start``: zero but at the peaks."""
        cell = np.rint((self.position - start) / CURVE_STEP).astype(int)
        cell = np.minimum(np.maximum(cell, 0), size - 1)
        return np.bincount(cell, self.share, size).astype(np.float32)


def reliability(gamma: float, r_ratio: float) -> float:
    """A = γ + log10(R) / 2."""
    return float(gamma + np.log10(r_ratio) / 2)


def combine(grid: Floats, chi2: Floats) -> Mcpl:
    """Q(z) from (M, K) χ²_T(z), counted from that of a featureless continuum, on (M,) ``grid``.

    Most of a spectrum's χ² is noise that no template changes, and it would give every minimum
    the same q = 1/χ². So χ² is first shifted to leave the best fit only a few units. Minima
    far behind the best fade out, as their number would otherwise outweigh it.
    """
    position, depth = significant_minima(grid, chi2)
    behind, gain = depth - depth.min(), max(-depth.min(), 0)
    q = 1 / (behind + BEST_CHI2 + MISMATCH * gain)
    q /= 1 + (behind / (SIGNIFICANT + MISMATCH * gain)) ** 3

    cell = np.rint((position - grid[0]) / CURVE_STEP).astype(int)
    density = smooth(np.bincount(cell, q), BLEND / CURVE_STEP, mirror=False)
    rising = density[1:] > density[:-1]
    valleys = np.flatnonzero(rising[1:] & ~rising[:-1]) + 2
    peak = np.searchsorted(valleys, cell, side="right")
    peak = np.cumsum(np.bincount(peak) > 0)[peak] - 1  # numbered without gaps
    share = np.bincount(peak, q) / q.sum()
    centre = np.bincount(peak, q**2 * position) / np.bincount(peak, q**2)
    ranking = np.argsort(-share, kind="stable")
    return Mcpl(centre[ranking], share[ranking])


def significant_minima(grid: Floats, chi2: Floats) -> tuple[Floats, Floats]:
    """Position and depth of each template's best local minima, refined by a parabola.

    A template that has none gives its lowest point, at an end of the grid.
    """
    below, middle, above = chi2[:-2], chi2[1:-1], chi2[2:]
    (cell,), count = ((middle < below) & (middle <= above)).ravel().nonzero(), chi2.shape[1]
    row = cell // count
    template = cell - row * count
    below, middle, above = chi2.take(cell + count * np.arange(3)[:, None]).astype(float)
    shift = (below - above) / (2 * ((below - middle) + (above - middle)))
    position, depth = grid[row + 1] + STEP * shift, middle - (below - above) * shift / 4

    order = depth.astype(np.float32).argsort()
    order = order[np.argsort(template[order].astype(np.uint16), kind="stable")]
    counts = np.bincount(template, minlength=count)
    rank = np.arange(len(order)) - (counts.cumsum() - counts).repeat(counts)
    kept = order[rank < MINIMA_PER_TEMPLATE]
    monotonic = chi2[:, counts == 0]
    return (
        np.concatenate([position[kept], grid[monotonic.argmin(axis=0)]]),
        np.concatenate([depth[kept], monotonic.min(axis=0)]),
    )

"""Groups of galaxies with the same features: weighted k-means, blind to their amplitude.

Nothing is drawn at random, so a small change of the sample makes a small change of the groups.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.library.training.decompose import RestSpectrum

ROUNDS = 12
SHARED = 0.75  # discounts close matches, lest the brightest galaxies take a group each
MOST_CANDIDATES = 1000  # for a starting centre; bounds the memory that a large sample needs
Members = NDArray[np.bool_]


def cluster(
    spectra: Sequence[RestSpectrum], count: int, smallest: int, rare: Sequence[Members] = ()
) -> Floats:
    """(S, count) each spectrum's amplitude in the groups that it belongs to, and 0 elsewhere.

    Each (S,) mask of ``rare`` marks spectra that keep a group, whatever the others would gain
    from it. A group with fewer than ``smallest`` members borrows the spectra most like it.
    """
    sample = _Sample(spectra, smallest)
    pinned = np.zeros((len(spectra), count), bool)
    for index, members in enumerate(rare):
        pinned[:, index] = members
    centres = sample.seed(sample.average(1.0 * pinned[:, : len(rare)]), count)
    for _ in range(ROUNDS):
        amplitude, explained = sample.compare(centres)
        member = explained.argmax(axis=1)[:, None] == np.arange(count)
        member[:, : len(rare)] = pinned[:, : len(rare)]
        likeness = explained / np.maximum(explained.max(axis=1, keepdims=True), 1e-9)
        amplitude = np.maximum(amplitude, 1e-6) * sample.fill(member, likeness)
        centres = sample.average(amplitude)
    return amplitude


class _Sample:
    def __init__(self, spectra: Sequence[RestSpectrum], smallest: int) -> None:
        self.smallest = smallest
        self.features = np.array([spectrum.features for spectrum in spectra])
        self.weights = np.array([spectrum.weights for spectrum in spectra])
        self.weighted = self.weights * self.features
        self.power = (self.weighted * self.features).sum(axis=1) + 1e-30
        self.pixels = np.maximum((self.weights > 0).sum(axis=1), 1)
        self.broad = np.where(self.pixels > 0.7 * self.pixels.max(), 1, 1e-3)

    def compare(self, centres: Floats) -> tuple[Floats, Floats]:
        """(S, K) best amplitudes, and the share of each spectrum's power that they explain."""
        match = self.weighted @ centres.T
        amplitude = np.maximum(match, 0) / (self.weights @ (centres**2).T + 1e-30)
        return amplitude, amplitude * match / self.power[:, None]

    def average(self, amplitude: Floats) -> Floats:
        """(K, G) the centres of the groups whose members have these (S, K) amplitudes."""
        depth = (amplitude**2).T @ self.weights
        return amplitude.T @ self.weighted / (depth + 0.05 * depth.mean(axis=1)[:, None] + 1e-30)

    def fill(self, member: Members, likeness: Floats) -> Members:
        """(S, K) ``member``, with small groups made up from the likest spectra of broad range."""
        rank = likeness * self.broad[:, None] + 2 * member
        nearest = np.argsort(-rank, axis=0, kind="stable")[: self.smallest]
        filled = member.copy()
        np.put_along_axis(filled, nearest, True, axis=0)
        return filled

    def seed(self, given: Floats, count: int) -> Floats:
        """(count, G) the ``given`` centres, then one by one the candidate that explains most.

        A candidate is the average of a spectrum and those most like it, so no noise is copied.
        """
        best = np.argsort(-self.power * self.broad, kind="stable")[:MOST_CANDIDATES]
        amplitude, explained = self.compare(self.features[best] * (self.weights[best] > 0))
        itself = np.arange(len(self.power))[:, None] == best
        candidates = np.vstack([given, self.average(amplitude * self.fill(itself, explained))])
        cost = np.log1p(-SHARED * self.compare(candidates)[1])
        chosen = list(range(len(given)))
        while len(chosen) < count:
            so_far = cost[:, chosen].min(axis=1, keepdims=True, initial=0)
            total = self.pixels @ np.minimum(cost, so_far)
            total[chosen] = np.inf
            chosen.append(int(total.argmin()))
        return candidates[chosen]

"""Groups of galaxies with the same features: weighted k-means, blind to their amplitude."""

from collections.abc import Sequence

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.library.training.decompose import RestSpectrum

RESTARTS, ROUNDS = 4, 12


def cluster(
    spectra: Sequence[RestSpectrum], count: int, smallest: int, random: np.random.Generator
) -> Floats:
    """(S, count) each spectrum's amplitude in the groups that it belongs to, and 0 elsewhere.

    A group with fewer than ``smallest`` members borrows the spectra most like it.
    """
    sample = _Sample(spectra)
    attempts = [sample.refine(sample.seed(count, random), smallest) for _ in range(RESTARTS)]
    return min(attempts, key=lambda attempt: attempt[0])[1]


class _Sample:
    def __init__(self, spectra: Sequence[RestSpectrum]) -> None:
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

    def seed(self, count: int, random: np.random.Generator) -> Floats:
        """Well-observed spectra that differ from each other by more than their noise."""
        signal = self.power / self.pixels
        noise_share = 0.5 / np.maximum(signal, 0.5)
        quality = np.clip(signal - 0.7, 0.01, 1.5) * self.broad
        distance, centres = np.ones(len(signal)), []
        for _ in range(count):
            chance = quality * distance**2
            chosen = random.choice(len(chance), p=chance / chance.sum())
            centres.append(self.features[chosen] * (self.weights[chosen] > 0))
            unexplained = 1 - self.compare(centres[-1][None])[1][:, 0] - noise_share
            distance = np.minimum(distance, np.maximum(unexplained, 1e-3))
        return np.array(centres)

    def refine(self, centres: Floats, smallest: int) -> tuple[float, Floats]:
        """The cost and the amplitudes after k-means from these centres."""
        for _ in range(ROUNDS):
            amplitude, explained = self.compare(centres)
            best = explained.max(axis=1, keepdims=True)
            member = explained.argmax(axis=1)[:, None] == np.arange(len(centres))
            likeness = explained / np.maximum(best, 1e-9) * self.broad[:, None] + member
            nearest = np.argsort(-likeness, axis=0, kind="stable")[:smallest]
            np.put_along_axis(member, nearest, True, axis=0)
            amplitude = np.maximum(amplitude, 1e-6) * member
            depth = (amplitude**2).T @ self.weights
            depth += 0.05 * depth.mean(axis=1, keepdims=True) + 1e-30
            centres = amplitude.T @ self.weighted / depth
        return float(self.pixels @ np.log(np.maximum(1 - best[:, 0], 1e-9))), amplitude

"""The continuum: its logarithm is a sum of fixed shapes, each with a Gaussian prior.

Every shape but the instrument's is fixed in the rest frame, so the model is the same at any
redshift. The deeper the silicate feature, the more freedom the shapes around it are given.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.tables import silicate_opacity

Kind = Literal["smooth", "silicate", "ice", "instrument"]


@dataclass(frozen=True)
class Bump:
    """A Gaussian in ln λ.

    Attributes:
        width: FWHM over wavelength.
        freedom: The σ of its height's prior where there is no silicate feature.
        absorbed, emitted: What each unit of silicate absorption, or emission, adds to that.
    """

    kind: Kind
    wavelength: float
    width: float
    freedom: float
    absorbed: float = 0.0
    emitted: float = 0.0


def _row(kind: Kind, low: float, high: float, width: float, *freedoms: float) -> list[Bump]:
    """Bumps close enough together to draw any curve that is no sharper than they are."""
    count = round(np.log(high / low) / (0.55 * width)) + 1
    return [Bump(kind, at, width, *freedoms) for at in np.geomspace(low, high, count).tolist()]


BUMPS = (
    *_row("smooth", 2.0, 50.0, 1.2, 1.0),
    *_row("smooth", 2.4, 44.0, 0.45, 0.1),
    *_row("silicate", 8.4, 13.2, 0.12, 0.01, 0.07, 0.15),
    *_row("silicate", 14.5, 34.0, 0.17, 0.005, 0.025, 0.05),
    Bump("silicate", 10.5, 0.28, 0.1, 0.1, 0.5),  # in emission, the feature peaks further red
    Bump("silicate", 18.0, 0.35, 0.1, 0.1, 0.3),
    Bump("silicate", 11.1, 0.05, 0.002, 0.02),  # crystalline
    Bump("silicate", 16.1, 0.07, 0.002, 0.03),
    Bump("silicate", 18.8, 0.07, 0.002, 0.02),
    Bump("silicate", 23.2, 0.08, 0.002, 0.02),
    Bump("ice", 3.05, 0.13, 0.1, 0.3),  # H₂O
    Bump("ice", 3.42, 0.035, 0.01, 0.1),  # hydrocarbons
    Bump("ice", 4.27, 0.015, 0.05, 0.2),  # CO₂
    Bump("ice", 4.67, 0.06, 0.05, 0.2),  # CO
    Bump("ice", 5.9, 0.045, 0.003, 0.05),  # H₂O, with its long red wing
    Bump("ice", 6.05, 0.08, 0.01, 0.15),
    Bump("ice", 6.6, 0.16, 0.01, 0.1),
    Bump("ice", 6.85, 0.03, 0.005, 0.08),  # hydrocarbons
    Bump("ice", 7.25, 0.02, 0.002, 0.03),
)
_CENTRE = np.log([bump.wavelength for bump in BUMPS])
_SIGMA = np.array([bump.width for bump in BUMPS]) / np.sqrt(8 * np.log(2))
_FREEDOM = np.array([(bump.freedom, bump.absorbed, bump.emitted) for bump in BUMPS])

# The first three shapes: a constant, a slope, and the silicate profile.
_LEADING: tuple[tuple[Kind, float], ...] = (("smooth", 3.0), ("smooth", 2.0), ("silicate", 1.5))
STEP = 0.01  # σ of the step that stitching leaves between two pieces
TEARDROP = 0.03


class Continuum:
    """The K shapes that matter to one spectrum.

    Attributes:
        kinds: (K,) the `Kind` of each.
    """

    def __init__(self, rest: Floats, z: float, instrument: Instrument) -> None:
        low, high = np.log(rest[[0, -1]])
        self._middle = (low + high) / 2
        self._used = (low < _CENTRE + 3 * _SIGMA) & (high > _CENTRE - 3 * _SIGMA)
        edges = np.array(instrument.edges) / (1 + z)
        self._edges = edges[(edges > rest[0]) & (edges < rest[-1])]
        self._teardrops = [np.array(instrument.teardrop) / (1 + z)] if instrument.teardrop else []
        defects = [STEP] * len(self._edges) + [TEARDROP] * len(self._teardrops)
        self.kinds = np.array(
            [kind for kind, _ in _LEADING]
            + [bump.kind for bump, used in zip(BUMPS, self._used, strict=True) if used]
            + ["instrument"] * len(defects)
        )
        self._freedom = np.vstack(
            [
                [(sigma, 0, 0) for _, sigma in _LEADING],
                _FREEDOM[self._used],
                np.outer(defects, [1, 0, 0]),
            ]
        )
        shapes = self.shapes(np.array([7.0, 10.0, 14.0]))
        self._strength = shapes @ [-0.5, 1, -0.5] * (self.kinds == "silicate")

    def shapes(self, rest: Floats) -> Floats:
        """(K, M) at rest wavelengths."""
        x = np.log(rest)
        distance = (x - _CENTRE[self._used, None]) / _SIGMA[self._used, None]
        return np.vstack(
            [
                np.ones(len(x)),
                x - self._middle,
                silicate_opacity(rest),
                gaussian(distance),
                (rest > self._edges[:, None]) - 0.5,
                *(np.interp(rest, [a, b, b * 1.003], [0, 1, 0]) for a, b in self._teardrops),
            ]
        )

    def strength(self, heights: Floats) -> float:
        """Roughly the silicate strength that (K,) heights make."""
        return float(self._strength @ heights)

    def freedom(self, absorbed: float, emitted: float) -> Floats:
        """(K,) the σ of each height's prior, given the depth and the height of the silicates."""
        return self._freedom @ [1, absorbed, emitted]


def gaussian(distance: Floats) -> Floats:
    """exp(−d²/2), and exactly 0 far out, where tiny numbers would slow every product."""
    near, values = np.abs(distance) < 6, np.zeros(distance.shape)
    values[near] = np.exp(-0.5 * distance[near] ** 2)
    return values

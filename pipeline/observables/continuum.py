"""What multiplies the black bodies: its logarithm is a sum of shapes with Gaussian priors.

Every shape but the instrument's is fixed in the rest frame, so the model is the same at any
redshift. The deeper the silicate feature, the more freedom the shapes around it are given.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.tables import silicate_opacity

_FAR = 36.0  # σ²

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


def gaussian(distance: Floats) -> Floats:
    """exp(−d²/2), brought to 0 far out, where tiny numbers would slow every product."""
    values = np.minimum(distance * distance, _FAR)
    values *= -0.5
    np.exp(values, out=values)
    values -= np.exp(-0.5 * _FAR)
    return values


BUMPS = (
    *_row("smooth", 2.4, 44.0, 0.45, 0.1),
    *_row("silicate", 8.4, 13.2, 0.12, 0.025, 0.07, 0.15),
    *_row("silicate", 14.5, 34.0, 0.17, 0.005, 0.04, 0.05),
    Bump("silicate", 10.8, 0.24, 0.3, 0.1, 0.3),  # in emission, the feature peaks further red
    Bump("silicate", 18.0, 0.35, 0.1, 0.1, 0.3),
    Bump("silicate", 8.0, 0.08, 0.002, 0.025, 0.02),  # the onset, which differs between sight lines
    Bump("silicate", 8.7, 0.06, 0.002, 0.04, 0.02),
    Bump("silicate", 11.1, 0.05, 0.002, 0.02),  # crystalline
    Bump("silicate", 11.3, 0.035, 0.002, 0.02),  # what a deep feature's flank may hide
    Bump("silicate", 12.7, 0.05, 0.002, 0.02),
    Bump("silicate", 16.1, 0.07, 0.002, 0.03),
    Bump("silicate", 17.0, 0.1, 0.02, 0.02, 0.08),  # the 18 µm feature's rise, which mimics a band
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
_SIGMA = np.array([bump.width for bump in BUMPS]) * FWHM_TO_SIGMA
_FREEDOM = np.array([(bump.freedom, bump.absorbed, bump.emitted) for bump in BUMPS])
_KIND = np.array([bump.kind for bump in BUMPS])
# The silicate strength, roughly, is the middle of these wavelengths against the other two.
_ANCHORS, _DEPTH = np.array([7.0, 10.0, 14.0]), np.array([-0.5, 1, -0.5])
_STRENGTH = (
    _DEPTH @ gaussian((np.log(_ANCHORS)[:, None] - _CENTRE) / _SIGMA) * (_KIND == "silicate")
)

SILICATE = 1.5  # σ of the first shape, the silicate profile
STEP = 0.015  # σ of the step that stitching leaves between two pieces
TEARDROP = 0.06  # σ of its height
DROOP = 0.2  # σ of the error in the level, 3 µm into the noisy end
STIFFEST = 0.1  # the least share of its freedom that a shape keeps under strong bands


class Continuum:
    """The K shapes that matter to one spectrum.

    Attributes:
        kinds: (K,) the `Kind` of each.
    """

    def __init__(self, rest: Floats, z: float, instrument: Instrument) -> None:
        low, high = np.log(rest[[0, -1]])
        used = (low < _CENTRE + 3 * _SIGMA) & (high > _CENTRE - 3 * _SIGMA)
        self._centre, self._sharpness = _CENTRE[used, None], 1 / _SIGMA[used, None]
        self._defects = _defects(instrument, z, rest)
        defects = np.outer([sigma for _, _, sigma in self._defects], [1, 0, 0])
        self.kinds = np.concatenate(
            [["silicate"], _KIND[used], np.full(len(defects), "instrument")]
        )
        self._freedom = np.concatenate([[(SILICATE, 0, 0)], _FREEDOM[used], defects])
        self._fine = (self.kinds == "smooth") | (self.kinds == "silicate")
        self._fine[0] = False
        self._sees_silicate = rest[0] < 9.5 < rest[-1]
        self._strength = np.concatenate(
            [[silicate_opacity(_ANCHORS) @ _DEPTH], _STRENGTH[used], np.zeros(len(defects))]
        )

    def shapes(self, rest: Floats) -> Floats:
        """(K, M) at rest wavelengths."""
        shapes, bumps = np.empty((len(self.kinds), len(rest))), len(self._centre)
        shapes[0] = silicate_opacity(rest)
        shapes[1 : bumps + 1] = gaussian((np.log(rest) - self._centre) * self._sharpness)
        for row, (knots, values, _) in enumerate(self._defects, bumps + 1):
            shapes[row] = np.interp(rest, knots, values)
        return shapes

    def strength(self, heights: Floats) -> float:
        """Roughly the silicate strength that (K,) heights make."""
        return float(self._strength @ heights)

    def freedom(self, strength: float, band_share: float) -> Floats:
        """(K,) the σ of each height's prior.

        Args:
            strength: That of the silicates.
            band_share: The share of the 6 to 13 µm flux that is in bands. Where it is large, the
                continuum is that of stars and warm dust: smooth, and without silicate emission.
        """
        absorbed = max(-strength, 0) if self._sees_silicate else 1.0
        freedom = self._freedom @ [1, absorbed, max(strength, 0)]
        stiffening = max((1 - band_share) ** 2, STIFFEST)
        freedom[self._fine] *= stiffening
        freedom[0] *= stiffening**2 if strength > 0 else 1
        return freedom


def _defects(instrument: Instrument, z: float, rest: Floats) -> list[tuple[Floats, tuple, float]]:
    """Each defect within the pixels: its rest knots, its values there, and the σ of its size."""
    shapes: list[tuple[tuple, tuple, float]] = [
        ((edge, edge * 1.00001), (-0.5, 0.5), STEP) for edge in instrument.edges
    ]
    if instrument.teardrop:
        start, end = instrument.teardrop
        shapes.append(((start, end, end * 1.003), (0, 1, 0), TEARDROP))
    if start := instrument.noisy_beyond or 0:
        shapes.append(((start, start + 1.5, start + 3), (0, 0.3, 1), DROOP))
    return [
        (np.array(knots) / (1 + z), values, sigma)
        for knots, values, sigma in shapes
        if knots[-1] > rest[0] * (1 + z) and knots[0] < rest[-1] * (1 + z)
    ]

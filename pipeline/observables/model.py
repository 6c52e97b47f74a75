"""The model: Fν = (Σ black bodies × exp(Σ height × shape) + bands) × exp(−τ × opacity) + lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.continuum import Continuum
from ideos.pipeline.observables.emission import emitters
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.pixels import RestPixels
from ideos.pipeline.observables.tables import silicate_opacity
from ideos.pipeline.observables.thermal import black_bodies, outline

LARGEST_EXPONENT = 30.0
STEEPEST = 8.0  # d ln Fν / d ln λ


class Parts(NamedTuple):
    """(N,) each, as observed; what the bodies and bands were multiplied by; the plain bands."""

    continuum: Floats
    bands: Floats
    lines: Floats
    features: Floats
    through: Floats
    drudes: Floats

    @property
    def total(self) -> Floats:
        """(N,) their sum."""
        return self.continuum + self.bands + self.lines


@dataclass(frozen=True, eq=False, kw_only=True)
class Sampled:
    """The galaxy's own spectrum, without the instrument's blur or defects: (D, M) each.

    Attributes:
        smooth, silicate, ice: The terms of ln(continuum).
    """

    smooth: Floats
    silicate: Floats
    ice: Floats
    bands: Floats

    def at(self, columns: slice) -> "Sampled":
        """Some of the wavelengths."""
        return Sampled(**{name: values[:, columns] for name, values in vars(self).items()})


class EmissionModel:
    """The model at N pixels.

    Attributes:
        heights, of_bands, of_lines, skew, tau, of_bodies: Where each lies among the parameters.
            A skew of 0 leaves the bands Drude profiles, and 1 gives them their usual shape.
            A black body of amplitude 1 just touches the outline of the continuum.
        start: (parameters,) that outline, with no emission.
        band_profiles, line_profiles: (E, N) each.
    """

    def __init__(
        self, pixels: RestPixels, z: float, pack: FeaturePack, *, with_lines: bool
    ) -> None:
        self.rest = rest = pixels.wavelength / (1 + z)
        self.continuum = Continuum(rest, z, pixels.instrument)
        self.bands, self.lines = emitters(pack, rest, z, pixels.instrument, with_lines=with_lines)
        self._shapes, self._opacity = self.continuum.shapes(rest), silicate_opacity(rest)
        self.line_width = pixels.instrument.line_width(pixels.wavelength)
        self._band_excess = pack.band_excess(rest, self.line_width)
        self.band_profiles = self.bands.profiles(rest)
        self.change_lines(np.zeros(2))

        level, strength = outline(rest, pixels.flux, pixels.noise)
        bodies, before = black_bodies(rest), black_bodies(rest[-1:] / 1.01)
        # Dust too cold to show here would only be fitted to the noise of the last pixels.
        slopes = np.log(bodies[:, -1] / before[:, 0]) / np.log(1.01)
        self._scale = (slopes < STEEPEST) / (bodies / level).max(axis=1)
        self._bodies = bodies * self._scale[:, None]

        ends = np.cumsum([0, len(self._shapes), self.bands.count, self.lines.count]).tolist()
        self.heights, self.of_bands, self.of_lines = map(slice, ends[:-1], ends[1:])
        self.skew, self.tau, self.of_bodies = ends[-1], ends[-1] + 1, slice(ends[-1] + 2, None)
        self.count = self.tau + 1 + len(bodies)
        self.start = np.zeros(self.count)
        self.start[0], self.start[self.skew] = strength, 1
        self.start[self.of_bodies] = 1 / np.mean(self._bodies.sum(axis=0) / level)

    def change_lines(self, changes: Floats) -> None:
        """Move all the lines to the red and widen them, by these two logarithms."""
        self.line_changes, self.line_profiles = changes, self.lines.profiles(self.rest, *changes)

    def parts(self, parameters: Floats) -> Parts:
        """The model for these parameters."""
        through = _exp(-parameters[self.tau] * self._opacity)
        features = _exp(parameters[self.heights] @ self._shapes) * through
        drudes = parameters[self.of_bands] @ self.band_profiles * through
        factor = 1 + parameters[self.skew] * self._band_excess
        return Parts(
            parameters[self.of_bodies] @ self._bodies * features,
            drudes * factor,
            parameters[self.of_lines] @ self.line_profiles,
            features,
            through * factor,
            drudes,
        )

    def slopes(self, parts: Parts, weight: Floats) -> Floats:
        """(parameters, N) the model's derivatives, times (N,) weights."""
        slopes = np.empty((self.count, len(weight)))
        np.multiply(self._shapes, parts.continuum * weight, out=slopes[self.heights])
        np.multiply(self.band_profiles, parts.through * weight, out=slopes[self.of_bands])
        np.multiply(self.line_profiles, weight, out=slopes[self.of_lines])
        np.multiply(self._bodies, parts.features * weight, out=slopes[self.of_bodies])
        slopes[self.skew] = parts.drudes * self._band_excess * weight
        slopes[self.tau] = -(parts.continuum + parts.bands) * self._opacity * weight
        return slopes

    def attenuation(self, parameters: Floats) -> Floats:
        """(N,) the fraction of the continuum that silicates and ices let through."""
        kinds = self.continuum.kinds
        heights = parameters[self.heights] * ((kinds == "silicate") | (kinds == "ice"))
        return np.exp(np.minimum(heights @ self._shapes - parameters[self.tau] * self._opacity, 0))

    def sample(self, rows: Floats, rest: Floats) -> Sampled:
        """The model at any (M,) rest wavelengths, for (D, parameters) rows."""
        shapes, heights = self.continuum.shapes(rest), rows[:, self.heights]
        depth = np.outer(rows[:, self.tau], silicate_opacity(rest))
        smooth, silicate, ice = (
            heights @ (shapes * (self.continuum.kinds == kind)[:, None])
            for kind in ("smooth", "silicate", "ice")
        )
        smooth += np.log(rows[:, self.of_bodies] * self._scale @ black_bodies(rest))
        bands = rows[:, self.of_bands] @ self.bands.profiles(rest, blurred=False) * _exp(-depth)
        return Sampled(smooth=smooth, silicate=silicate - depth, ice=ice, bands=bands)


def _exp(values: Floats) -> Floats:
    return np.exp(np.minimum(values, LARGEST_EXPONENT))

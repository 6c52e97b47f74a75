"""The bands and lines of the model: their profiles, and the priors of their fluxes.

A flux here is ∫ Fν dν in units of the pixels' unit times the frequency of rest 1 µm. What is
published has no prior and may be negative, so that noise does not bias it. Priors only share a
complex among its parts, keep the minor bands from outgrowing the major ones, and tie the faint
lines that the resolution hides to the strong ones.
"""

import numpy as np

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.pixels import distance_to
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.continuum import gaussian
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.pixels import Coverage
from ideos.pipeline.observables.tables import silicate_opacity

TABULATED_AT = 0.01  # the FWHM, in ln λ, of the instrument that the bands' widths include
UNBOUNDED = 1e3  # times the brightest pixel
PART_FREEDOM = 0.6  # σ of a part's flux, over that of its complex and the root of its share
MINOR_FREEDOM = 3.0  # σ of a minor band, over its usual flux
FAINT_FREEDOM = 0.02  # and more, over the flux of the 6.2 µm band
# σ of a faint line, over the flux that others foretell. It also covers what a small error in the
# wavelengths moves into the line from the band beside it.
FORETOLD_TO = 1.3
WIDEST_REACH = 0.045  # in ln λ: how far to either side of a band the pixels need to go, at most

# Wavelengths that part a Drude profile's flux evenly, in half widths from its centre.
_QUANTILES = np.tan(np.pi * ((np.arange(24) + 0.5) / 24 - 0.5))


class Emitters:
    """Some bands or lines: their P parts, and the E parameters that give those their fluxes.

    A parameter is the flux of a whole `Emission`, or what moves from the rest of it to one part.

    Attributes:
        measured: The emissions that the pixels cover and that have a column.
        count: E.
    """

    def __init__(
        self, pack: FeaturePack, chosen: np.ndarray, blur: Floats, coverage: Coverage
    ) -> None:
        index, parts = np.flatnonzero(chosen), chosen[pack.owner]
        owner = index.searchsorted(pack.owner[parts])
        self._centre, self._width, share = pack.centre[parts], pack.width[parts], pack.share[parts]
        self._blur, self._usual = blur[index][owner], pack.usual[index]
        reach = np.minimum(np.maximum(self._width, self._blur), WIDEST_REACH)
        seen = coverage.spans(self._centre * (1 - reach), self._centre * (1 + reach))
        member = owner == np.arange(len(index))[:, None]
        self._major = pack.named[index] & ~(member & ~seen).any(axis=1)
        self._member, self._follows = member[self._major].T, pack.follows[index][:, index]
        self.measured = [pack.emissions[number] for number in index[self._major]]

        wholes, shared = member * share, np.flatnonzero(share < 1)
        self._mixing = np.vstack([wholes, np.eye(len(share))[shared] - wholes[owner[shared]]])
        self._owner, self._part_freedom = owner[shared], PART_FREEDOM * np.sqrt(share[shared])
        self.count = len(self._mixing)

    def _prior(self, mean: Floats | float, sigma: Floats | float, size: Floats) -> Floats:
        prior, wholes = np.zeros((2, self.count)), len(size)
        prior[0, :wholes], prior[1, :wholes] = mean, sigma
        prior[1, wholes:] = self._part_freedom * size[self._owner]
        return prior


class Bands(Emitters):
    """Drude profiles, after Smith et al. (2007)."""

    def profiles(self, rest: Floats, *, blurred: bool = True) -> Floats:
        """(E, M) Fν of a unit of each parameter, before attenuation."""
        excess = np.maximum(self._blur**2 - TABULATED_AT**2, 0) * blurred
        squared = (self._width**2 + excess)[:, None]
        ratio = (rest / self._centre[:, None]) ** 2
        height = 2 / np.pi * np.sqrt(squared[:, 0]) * self._centre
        return self._mixing * height @ (ratio / ((ratio - 1) ** 2 + squared * ratio))

    def prior(self, values: Floats, errors: Floats, peak: float) -> Floats:
        """(2, E) the mean and the σ of each parameter, given their last values and errors."""
        usual, major = self._usual, self._major
        values, errors = values[: len(usual)], errors[: len(usual)]
        weights = major * usual / errors**2
        total = weights @ usual
        level = max(weights @ values / total, 0) if total else 0.0
        doubt = total**-0.5 if total else 0.01 * peak
        spread = np.hypot(level, doubt) * (MINOR_FREEDOM * usual + FAINT_FREEDOM)
        size = np.where(major, np.hypot(values, errors), spread)
        return self._prior(~major * level * usual, np.where(major, UNBOUNDED * peak, spread), size)

    def fluxes(self, values: Floats, tau: Floats) -> Floats:
        """(D, measured) as observed, from (D, E) parameters and (D,) nearly equal depths."""
        spread = np.exp(np.outer(self._width / 2, _QUANTILES))
        opacity = silicate_opacity(self._centre[:, None] * spread)
        through = np.exp(-tau[0] * opacity) / len(_QUANTILES)
        fraction = through.sum(axis=1) - np.outer(tau - tau[0], (through * opacity).sum(axis=1))
        return values @ self._mixing * fraction @ self._member


class Lines(Emitters):
    """Gaussians of the instrument's width."""

    def profiles(self, rest: Floats, shift: float = 0.0, widening: float = 0.0) -> Floats:
        """(E, M) Fν of a unit of each parameter, moved to the red and widened, both in the log."""
        rest, sigma = rest * np.exp(-shift), self._blur * FWHM_TO_SIGMA * np.exp(widening)
        distance = (rest - self._centre[:, None]) / (self._centre * sigma)[:, None]
        return self._mixing * (self._centre / sigma / np.sqrt(2 * np.pi)) @ gaussian(distance)

    def prior(self, values: Floats, errors: Floats, peak: float) -> Floats:
        """(2, E) the mean and the σ of each parameter, given their last values and errors."""
        count = len(self._usual)
        values, errors = values[:count], errors[:count]
        mean = self._usual * np.maximum(self._follows @ values, 0)
        doubt = self._usual * np.sqrt(self._follows @ errors**2)
        sigma = np.where(doubt > 0, np.hypot(FORETOLD_TO * mean, doubt), UNBOUNDED * peak)
        return self._prior(mean, sigma, np.hypot(values, errors))

    def fluxes(self, values: Floats) -> Floats:
        """(D, measured) from (D, E) parameters."""
        return values @ self._mixing @ self._member


def emitters(
    pack: FeaturePack, rest: Floats, z: float, instrument: Instrument, *, with_lines: bool
) -> tuple[Bands, Lines]:
    """The bands and the lines that reach these rest wavelengths."""
    coverage = Coverage(rest)
    blur = instrument.line_width(np.clip(pack.wavelength * (1 + z), *instrument.usable))
    distance = distance_to(rest, pack.wavelength) / pack.wavelength
    return (
        Bands(pack, pack.is_band & (distance < 0.3), blur, coverage),
        Lines(pack, ~pack.is_band & (distance < blur) & with_lines, blur, coverage),
    )

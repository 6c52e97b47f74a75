"""The bands and lines of the model: their profiles, and the priors of their fluxes.

A flux here is ∫ Fν dν in units of the pixels' unit times the frequency of rest 1 µm. What is
published has no prior and may be negative, so that noise does not bias it. Priors only share a
complex among its parts, and hold the minor bands near their usual ratios to the major ones.
"""

from collections.abc import Sequence

import numpy as np

from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.continuum import gaussian
from ideos.pipeline.observables.pixels import Coverage
from ideos.pipeline.observables.tables import BANDS, Emission, silicate_opacity

FWHM_TO_SIGMA = 1 / np.sqrt(8 * np.log(2))
TABULATED_AT = 0.01  # the FWHM, in ln λ, of the instrument that the bands' widths include
UNBOUNDED = 1e3  # times the brightest pixel
PART_FREEDOM = 0.4
MINOR_FREEDOM = 0.6

# Wavelengths that part a Drude profile's flux evenly, in half widths from its centre.
_QUANTILES = np.tan(np.pi * ((np.arange(24) + 0.5) / 24 - 0.5))


class Emitters:
    """The P parts of the bands, then of the lines, and the E parameters that give their fluxes.

    A parameter is the flux of a whole `Emission`, or what moves from the rest of it to one part.

    Attributes:
        measured: The emissions that the pixels cover and that have a column.
        mixing: (E, P) the flux that a unit of each parameter gives each part.
        is_band: (P,).
    """

    def __init__(
        self, rest: Floats, z: float, instrument: Instrument, lines: Sequence[Emission]
    ) -> None:
        coverage = Coverage(rest)
        bands = [b for b in BANDS if rest[0] / 1.3 < b.wavelength < rest[-1] * 1.3]
        everything = [*bands, *lines]
        at = np.clip(np.array([e.wavelength for e in everything]) * (1 + z), *instrument.usable)
        widths = dict(zip(map(id, everything), instrument.line_width(at).tolist(), strict=True))
        near = [e for e in lines if _distance(rest, e.wavelength) < widths[id(e)]]
        self._emissions = emissions = bands + near
        covered = np.array([_covered(e, widths[id(e)], coverage) for e in emissions], bool)
        named = np.array([e.column is not None for e in emissions], bool)
        self.measured = [e for e, use in zip(emissions, covered & named, strict=True) if use]

        parts = [part for e in emissions for part in e.parts]
        owner = np.repeat(np.arange(len(emissions)), [len(e.parts) for e in emissions])
        self._centre = np.array([part.wavelength for part in parts])
        self._own_width = np.array([part.width for part in parts])
        self._blur = np.array([widths[id(e)] for e in emissions])[owner]
        self.is_band = self._own_width > 0

        self._usual = np.array([sum(e.powers) for e in emissions])
        share = np.array([power for e in emissions for power in e.powers]) / self._usual[owner]
        member = owner == np.arange(len(emissions))[:, None]
        wholes, shared = member * share, np.flatnonzero(share < 1)
        self.mixing = np.vstack([wholes, np.eye(len(parts))[shared] - wholes[owner[shared]]])
        self._owner, self._share = owner[shared], share[shared]
        self._member = member[covered & named]
        band = np.arange(len(emissions)) < len(bands)
        self._major = band & covered & named
        self._free = self._major | ~band

        spread = np.exp(np.outer(self._own_width[self.is_band] / 2, _QUANTILES))
        self._opacity = silicate_opacity(self._centre[self.is_band, None] * spread)

    def profiles(self, rest: Floats, *, blurred: bool = True) -> Floats:
        """(P, M) Fν of a unit flux in each part, before attenuation."""
        band, line = self.is_band, ~self.is_band
        excess = np.maximum(self._blur[band] ** 2 - TABULATED_AT**2, 0) * blurred
        width = np.sqrt(self._own_width[band] ** 2 + excess)[:, None]
        ratio = rest / self._centre[:, None]
        drudes = 2 / np.pi * width / ((ratio[band] - 1 / ratio[band]) ** 2 + width**2)
        sigma = self._blur[line, None] * FWHM_TO_SIGMA
        gaussians = gaussian((ratio[line] - 1) / sigma) / (sigma * np.sqrt(2 * np.pi))
        return np.vstack([drudes, gaussians]) * self._centre[:, None]

    def prior(self, values: Floats | None, errors: Floats, peak: float) -> tuple[Floats, Floats]:
        """(E,) the mean and the σ of each parameter, given their last values and errors."""
        count, major = len(self._emissions), self._major
        wholes = np.zeros(count) if values is None else values[:count]
        weights = self._usual[major] / errors[:count][major] ** 2
        total = weights @ self._usual[major]
        level = max(weights @ wholes[major] / total, 0) if total else 0.0
        doubt = total**-0.5 if total else 0.01 * peak
        mean = np.where(self._free, 0, level * self._usual)
        sigma = MINOR_FREEDOM * np.hypot(level, doubt) * self._usual
        size = np.hypot(wholes, errors[:count])
        size = np.where(self._free, size, sigma)[self._owner]
        parts = PART_FREEDOM * size * np.sqrt(self._share)
        sigma[self._free] = UNBOUNDED * peak
        return np.r_[mean, np.zeros(len(parts))], np.r_[sigma, parts]

    def fluxes(self, values: Floats, tau: Floats) -> Floats:
        """(D, measured) as observed, from (D, E) parameters and (D,) optical depths."""
        parts = values @ self.mixing
        # The depths differ only minutely, so the first order is exact enough.
        through = np.exp(-tau[0] * self._opacity)
        slope = (through * self._opacity).mean(axis=1)
        parts[:, self.is_band] *= through.mean(axis=1) - np.outer(tau - tau[0], slope)
        return parts @ self._member.T


def _distance(rest: Floats, wavelength: float) -> float:
    return float(np.abs(rest - wavelength).min() / wavelength)


def _covered(emission: Emission, blur: float, coverage: Coverage) -> bool:
    """Whether the pixels reach a full width to either side of each part."""
    reach = [(part.wavelength, max(part.width, blur)) for part in emission.parts]
    low = min(wavelength * (1 - min(width, 0.05)) for wavelength, width in reach)
    high = max(wavelength * (1 + min(width, 0.05)) for wavelength, width in reach)
    return coverage.spans(low, high)

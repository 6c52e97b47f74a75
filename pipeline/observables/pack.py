"""The bands and lines that a fit is made of, as arrays."""

import functools

import numpy as np

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.tables import BANDS, LINES, Emission, band_shape

WIDEST_BLUR = 0.015  # FWHM, in ln λ: the most by which the shape is blurred beyond its own


class FeaturePack:
    """The E emissions, bands first, and their P parts.

    Args:
        shape: As ``tables.band_shape``.

    Attributes:
        wavelength, usual, named, is_band: (E,) each.
        follows: (E, E) true where the second foretells the first.
        owner, centre, width, share: (P,) each.
    """

    def __init__(self, shape: Floats, lines: tuple[Emission, ...] = LINES) -> None:
        self.lines, self.emissions = lines, BANDS + lines
        every = self.emissions
        self.wavelength = np.array([emission.wavelength for emission in every])
        self.usual = np.array([sum(emission.powers) for emission in every])
        self.named = np.array([emission.column is not None for emission in every])
        self.is_band = np.arange(len(every)) < len(BANDS)
        self.follows = np.array([[other.column in one.follows for other in every] for one in every])

        self.owner = np.repeat(np.arange(len(every)), [len(emission.parts) for emission in every])
        self.centre, self.width = np.array(
            [(p.wavelength, p.width) for e in every for p in e.parts]
        ).T
        self.share = (
            np.concatenate([emission.powers for emission in every]) / self.usual[self.owner]
        )

        self._grid, self._sharp = shape
        distance = np.log(self._grid[:, None] / self._grid) / (WIDEST_BLUR * FWHM_TO_SIGMA)
        kernel = np.exp(-0.5 * distance**2)
        self._blurred = kernel @ self._sharp / kernel.sum(axis=1)

    def band_excess(self, rest: Floats, line_width: Floats) -> Floats:
        """(N,) the real bands over their Drude profiles, less 1, at pixels of this FWHM in ln λ.

        The shape was seen by the IRS in nearby galaxies, so only a lower resolution blurs it.
        """
        own = IRS.line_width(rest * 1.02)
        share = np.clip((line_width**2 - own**2) / WIDEST_BLUR**2, 0, 1)
        sharp, blurred = (
            np.interp(rest, self._grid, y, 0, 0) for y in (self._sharp, self._blurred)
        )
        return sharp + share * (blurred - sharp)


@functools.cache
def built_in_pack() -> FeaturePack:
    """The published bands and lines, with the shape that ``make bands`` learned."""
    return FeaturePack(band_shape())

"""The low-resolution modules of the Spitzer Infrared Spectrograph, as CASSIS samples them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Segment:
    """One spectral order. Wavelengths are in µm and describe trimmed CASSIS files.

    Attributes:
        dead_pixels: How many more pixels an untrimmed file has, at the blue and the red end.
    """

    name: str
    module_code: int
    order: int
    strip: int
    start: float
    stop: float
    pixels: int
    fwhm: float
    dead_pixels: tuple[int, int]

    @property
    def module(self) -> str:
        """``SL`` or ``LL``."""
        return self.name[:2]

    @property
    def wavelength(self) -> NDArray[np.float64]:
        """The pixel centres."""
        return np.linspace(self.start, self.stop, self.pixels)


SEGMENTS = (
    Segment("SL2", 1, 2, 2, 5.24749, 7.48540, 75, 0.060, (3, 3)),
    Segment("SL3", 1, 3, 3, 7.45515, 8.48337, 18, 0.121, (2, 2)),
    Segment("SL1", 0, 1, 1, 7.57612, 13.98738, 107, 0.121, (2, 21)),
    Segment("LL2", 3, 2, 5, 14.06935, 20.50480, 77, 0.169, (1, 8)),
    Segment("LL3", 3, 3, 6, 19.91206, 21.43624, 10, 0.339, (3, 1)),
    Segment("LL1", 2, 1, 4, 20.58947, 37.35549, 100, 0.339, (2, 6)),
)
SEGMENT_INDEX = {segment.name: index for index, segment in enumerate(SEGMENTS)}
MAIN_SEGMENTS = tuple(segment for segment in SEGMENTS if segment.order != 3)

PIXEL_ARCSEC = {"SL": 1.8, "LL": 5.1}

# Where one main order gives way to the next, µm.
ORDER_EDGES = (7.53, 14.03, 20.55)

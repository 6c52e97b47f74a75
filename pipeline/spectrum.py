"""A spectrum: arrays in fixed units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """An observed-frame spectrum of N pixels.

    Attributes:
        wavelength: (N,) µm.
        flux: (N,) Jy.
        error: (N,) Jy, the 1σ random error, or None if unknown.
        segment: (N,) index into ``instrument.SEGMENTS``, or None if the orders are unknown.
    """

    wavelength: Floats
    flux: Floats
    error: Floats | None = None
    segment: NDArray[np.uint8] | None = None

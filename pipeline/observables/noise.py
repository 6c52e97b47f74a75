"""The noise of each pixel, from the scatter among its neighbours.

Stated errors only say how it varies from pixel to pixel, since they are often twice too large and
sometimes far too small.
"""

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats

REACH = 20  # pixels to either side


class Window:
    """A running mean that stays within each piece of a spectrum, unless the piece is short.

    Args:
        whole: Whether it keeps its length at the end of a piece, and so is no noisier there.
    """

    def __init__(
        self, pieces: NDArray[np.intp], reach: int = REACH, *, whole: bool = False
    ) -> None:
        index = np.arange(len(pieces))
        first, end = pieces.searchsorted(pieces, "left"), pieces.searchsorted(pieces, "right")
        long = end - first >= REACH
        first, end = first * long, np.where(long, end, len(index))
        centre = np.minimum(np.maximum(index, first + reach), end - reach - 1) if whole else index
        self._first, self._end = (
            np.maximum(centre - reach, first),
            np.minimum(centre + reach + 1, end),
        )

    def mean(self, values: Floats) -> Floats:
        """(N,) of (N,) values that are not negative."""
        total = np.concatenate([[0], values.cumsum()])
        return np.maximum(total[self._end] - total[self._first], 0) / (self._end - self._first)


def first_noise(flux: Floats, stated: Floats | None, pieces: NDArray[np.intp]) -> Floats:
    """(N,) 1σ, from the scatter of second differences."""
    shape = np.ones(len(flux)) if stated is None else stated
    differences = np.abs(2 * flux[2:-2] - flux[:-4] - flux[4:]) / np.sqrt(6)
    departures = np.concatenate([differences[:2], differences, differences[-2:]]) / shape
    window = Window(pieces)
    level = window.mean(np.minimum(departures, 100 * median(departures)))
    for _ in range(2):  # lines stop counting; 1.3 makes a Gaussian's clipped mean its σ
        level = 1.3 * window.mean(np.minimum(departures, 2 * level))
    return np.maximum(shape * level, 1e-4 * median(np.abs(flux)))

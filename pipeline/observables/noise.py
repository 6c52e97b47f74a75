"""The noise of each pixel: first from its neighbours, then from what a model leaves."""

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats

FLOOR = 0.005  # of the flux: no pixel is trusted further
LEFT = 0.87  # the share of the noise's variance that a fit usually leaves
CLIP = 3.0  # σ
REACH = 20  # pixels to either side
CLOSE_REACH = 10


class Window:
    """A running mean that stays within each piece of a spectrum, unless the piece is short."""

    def __init__(self, pieces: NDArray[np.intp], reach: int = REACH) -> None:
        index = np.arange(len(pieces))
        first, end = pieces.searchsorted(pieces, "left"), pieces.searchsorted(pieces, "right")
        long = end - first >= REACH
        self._first = np.maximum(index - reach, first * long)
        self._end = np.minimum(index + reach + 1, np.where(long, end, len(index)))

    def mean(self, values: Floats) -> Floats:
        """(N,) of (N,) values that are not negative."""
        total = np.concatenate([[0], values.cumsum()])
        return np.maximum(total[self._end] - total[self._first], 0) / (self._end - self._first)


def first_noise(flux: Floats, stated: Floats | None, pieces: NDArray[np.intp]) -> Floats:
    """(N,) 1σ: the stated error or the scatter of second differences, whichever is larger."""
    shape = np.ones(len(flux)) if stated is None else stated
    differences = np.abs(2 * flux[2:-2] - flux[:-4] - flux[4:]) / np.sqrt(6)
    departures = np.concatenate([differences[:2], differences, differences[-2:]]) / shape
    window = Window(pieces)
    level = window.mean(np.minimum(departures, 100 * median(departures)))
    for _ in range(2):  # lines stop counting; 1.3 makes a Gaussian's clipped mean its σ
        level = 1.3 * window.mean(np.minimum(departures, 2 * level))
    return np.maximum(shape * np.maximum(level, stated is not None), 1e-4 * median(np.abs(flux)))


def residual_noise(
    flux: Floats, model: Floats, stated: Floats | None, first: Floats, pieces: NDArray[np.intp]
) -> Floats:
    """(N,) 1σ: the stated error or the scatter about the model, whichever is larger.

    It is raised wherever neighbouring pixels miss the model together, as they do where the noise
    is correlated, and where the model lacks a shape.
    """
    misses, shape = flux - model, first if stated is None else stated
    variance = Window(pieces).mean(np.minimum(np.abs(misses), CLIP * first) ** 2 / shape**2) / LEFT
    noise = shape * np.sqrt(variance if stated is None else _excess(variance, 0.5))
    noise = np.maximum(noise, FLOOR * np.abs(model))
    together = np.convolve(misses / noise, np.ones(3), mode="same") ** 2 / 3
    return noise * np.sqrt(_excess(Window(pieces, CLOSE_REACH).mean(together), 1.0))


def _excess(variance: Floats, chance: float) -> Floats:
    """At least 1, and near 1 while the variance exceeds 1 by no more than chance would make it."""
    over = np.maximum(variance - 1, 0)
    return 1 + over**2 / (over + chance)

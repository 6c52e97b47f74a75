"""The noise of each pixel, measured from the spectrum itself, and its rogue pixels."""

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.filters import running_median, smooth
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats

MAD_TO_SIGMA = 1.4826
SMALLEST_ORDER = 12  # pixels; fewer cannot give their own scatter
WINDOW = 12.0  # pixels, σ of the local estimate
CLIP = 2.0  # σ at which lines stop counting as scatter
CLIPPED_VARIANCE = 0.92  # of a unit Gaussian clipped there
ROGUE_SIGMA = 4.0
BRIGHTEST_LINE = 100.0  # times the continuum


def measure_noise(flux: Floats, error: Floats | None, order: NDArray[np.intp]) -> Floats:
    """(N,) 1σ noise, in the unit of ``flux``.

    Quoted errors are often wrong by a factor of several, so they only say how the noise varies
    within an order. Its level is the scatter between pixels a resolution element apart.
    """
    lag = 2 if error is None else _independent_lag(flux, error)
    shape = np.ones(len(flux)) if error is None else error
    noise = np.empty(len(flux))
    for part in _runs(order):
        noise[part] = _order_noise(flux[part], shape[part], min(lag, (part.stop - part.start) // 4))
    return np.maximum(noise, 1e-4 * median(np.abs(flux)))


def usable_errors(error: Floats | None) -> Floats | None:
    """The errors with any gaps filled from their neighbours; None if most are missing."""
    if error is None:
        return None
    good = np.isfinite(error) & (error > 0)
    if good.all():
        return error
    if good.mean() < 0.5:
        return None
    return np.interp(np.arange(len(error)), np.flatnonzero(good), error[good])


def find_rogue_pixels(flux: Floats, noise: Floats) -> NDArray[np.bool_]:
    """(N,) true where a pixel deviates in a way that no spectral feature can.

    A line is two pixels wide at half maximum, so its peak's neighbours add up to at least the
    peak. Galaxies have no deep, narrow absorption.
    """
    excess = flux - running_median(flux, 7)
    neighbours = np.correlate(excess, [1.0, 0, 1], "same")
    isolated = (np.abs(excess) > ROGUE_SIGMA * noise) & (neighbours * excess < 0.3 * excess**2)
    absurd = excess > BRIGHTEST_LINE * (np.abs(flux - excess) + noise)
    return isolated | absurd | (excess < -1.5 * ROGUE_SIGMA * noise)


def _runs(order: NDArray[np.intp]) -> list[slice]:
    """The orders' pixel ranges, short ones joined to a neighbour."""
    edges = [0]
    for edge in ((order[1:] != order[:-1]).nonzero()[0] + 1).tolist():
        if min(edge - edges[-1], len(order) - edge) >= SMALLEST_ORDER:
            edges.append(edge)
    return [slice(*pair) for pair in zip(edges, [*edges[1:], len(order)], strict=True)]


def _departures(flux: Floats, shape: Floats, lag: int) -> Floats:
    """How far each pixel is from the mean of those ``lag`` either side, in units of ``shape``."""
    difference = flux[lag:-lag] - (flux[2 * lag :] + flux[: -2 * lag]) / 2
    squares = shape * shape
    variance = squares[lag:-lag] + (squares[2 * lag :] + squares[: -2 * lag]) / 4
    return np.abs(difference) / np.sqrt(variance)


def _independent_lag(flux: Floats, error: Floats) -> int:
    """2, or more for a spectrum that was smoothed, where neighbours share their noise."""
    lag, previous = 2, median(_departures(flux, error, 1))
    while lag < min(8, len(flux) // 8):
        current = median(_departures(flux, error, lag))
        if current < 2 * previous or MAD_TO_SIGMA * current > 0.5:
            break
        lag, previous = 2 * lag, current
    return lag


def _order_noise(flux: Floats, error: Floats, lag: int) -> Floats:
    # An error comes from a few exposures and is noisy itself: trust it only part of the way.
    typical = running_median(error, 11)
    shape = typical * np.maximum(error / typical, 0.7) ** np.where(error > typical, 0.5, 0.3)
    inner = _departures(flux, shape, lag) ** 2
    squares = np.concatenate([inner[lag:0:-1], inner, inner[-2 : -lag - 2 : -1]])
    overall = MAD_TO_SIGMA**2 * median(squares)
    variance: Floats | float = overall
    for _ in range(2):
        local = smooth(np.minimum(squares, CLIP**2 * variance), WINDOW) / CLIPPED_VARIANCE
        variance = (local + overall) / 2
    return shape * np.sqrt(variance)

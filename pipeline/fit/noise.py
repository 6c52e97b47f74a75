"""The noise of each pixel, measured from the spectrum itself, and its rogue pixels."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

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
    return np.maximum(noise, 1e-4 * np.median(np.abs(flux)))


def usable_errors(error: Floats | None) -> Floats | None:
    """The errors with any gaps filled from their neighbours; None if most are missing."""
    if error is None:
        return None
    good = np.isfinite(error) & (error > 0)
    if good.mean() < 0.5:
        return None
    return np.interp(np.arange(len(error)), np.flatnonzero(good), error[good])


def find_rogue_pixels(flux: Floats, noise: Floats) -> NDArray[np.bool_]:
    """(N,) true where a pixel deviates in a way that no spectral feature can.

    A line is two pixels wide at half maximum, so its peak's neighbours add up to at least the
    peak. Galaxies have no deep, narrow absorption.
    """
    excess = flux - ndimage.median_filter(flux, 7, mode="mirror")
    neighbours = np.convolve(excess, [1, 0, 1], mode="same")
    isolated = (np.abs(excess) > ROGUE_SIGMA * noise) & (neighbours * excess < 0.3 * excess**2)
    absurd = excess > BRIGHTEST_LINE * (np.abs(flux - excess) + noise)
    return isolated | absurd | (excess < -1.5 * ROGUE_SIGMA * noise)


def smooth(values: Floats, width: float) -> Floats:
    """A Gaussian average, ``width`` pixels in σ."""
    return ndimage.gaussian_filter1d(values, width, mode="mirror")


def _runs(order: NDArray[np.intp]) -> list[slice]:
    """The orders' pixel ranges, short ones joined to a neighbour."""
    edges = [0]
    for edge in np.flatnonzero(np.diff(order)) + 1:
        if min(edge - edges[-1], len(order) - edge) >= SMALLEST_ORDER:
            edges.append(int(edge))
    return [slice(*pair) for pair in zip(edges, [*edges[1:], len(order)], strict=True)]


def _departures(flux: Floats, shape: Floats, lag: int) -> Floats:
    """How far each pixel is from the mean of those ``lag`` either side, in units of ``shape``."""
    difference = flux[lag:-lag] - (flux[2 * lag :] + flux[: -2 * lag]) / 2
    variance = shape[lag:-lag] ** 2 + (shape[2 * lag :] ** 2 + shape[: -2 * lag] ** 2) / 4
    return np.abs(difference) / np.sqrt(variance)


def _independent_lag(flux: Floats, error: Floats) -> int:
    """2, or more for a spectrum that was smoothed, where neighbours share their noise."""
    lag, previous = 2, np.median(_departures(flux, error, 1))
    while lag < min(8, len(flux) // 8):
        current = np.median(_departures(flux, error, lag))
        if current < 2 * previous or MAD_TO_SIGMA * current > 0.5:
            break
        lag, previous = 2 * lag, current
    return lag


def _order_noise(flux: Floats, error: Floats, lag: int) -> Floats:
    # An error comes from a few exposures and is noisy itself: trust it only part of the way.
    typical = ndimage.median_filter(error, 11, mode="mirror")
    shape = typical * np.maximum(error / typical, 0.7) ** np.where(error > typical, 0.5, 0.3)
    squares = np.pad(_departures(flux, shape, lag), lag, mode="reflect") ** 2
    overall = MAD_TO_SIGMA**2 * np.median(squares)
    variance = np.full(len(flux), overall)
    for _ in range(2):
        local = smooth(np.minimum(squares, CLIP**2 * variance), WINDOW) / CLIPPED_VARIANCE
        variance = (local + overall) / 2
    return shape * np.sqrt(variance)

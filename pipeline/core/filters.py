"""Running averages and medians, with the ends mirrored.

They give what ``scipy.ndimage`` does, whose set-up for each call costs several times the work on
a few hundred pixels.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.spectrum import Floats

FWHM_TO_SIGMA = 1 / math.sqrt(8 * math.log(2))


def smooth(values: NDArray[Any], width: float, *, mirror: bool = True) -> Floats:
    """(N,) a Gaussian average, ``width`` pixels in σ. Without ``mirror``, zeros lie beyond."""
    kernel = _gaussian(width)
    reach = len(kernel) // 2
    if not mirror:
        return np.convolve(values, kernel)[reach : reach + len(values)]
    return np.correlate(values[_mirrored(len(values), reach)], kernel)


def running_median(values: Floats, size: int) -> Floats:
    """(N,) the median of the ``size`` pixels around each, for a small odd ``size``."""
    windows = values[_windows(len(values), size)]
    windows.sort()
    return windows[:, size // 2]


@lru_cache(maxsize=32)
def _gaussian(width: float) -> Floats:
    reach = int(4 * width + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return kernel / kernel.sum()


@lru_cache(maxsize=256)
def _mirrored(count: int, reach: int) -> NDArray[np.intp]:
    return np.pad(np.arange(count), reach, mode="reflect")


@lru_cache(maxsize=64)
def _windows(count: int, size: int) -> NDArray[np.intp]:
    return _mirrored(count, size // 2)[np.arange(count)[:, None] + np.arange(size)]

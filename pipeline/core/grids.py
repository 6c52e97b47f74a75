"""Work that depends only on the wavelengths, which the spectra of a survey mostly share."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ideos.pipeline.core.spectrum import Floats

Result = TypeVar("Result")
KEPT = 16  # grids for each function


def per_grid(function: Callable[..., Result]) -> Callable[..., Result]:
    """Remember a function of a (N,) array and hashable values. Its results must not be altered."""

    @functools.lru_cache(maxsize=KEPT)
    def remembered(content: bytes, *rest: Any) -> Result:
        return function(np.frombuffer(content), *rest)

    @functools.wraps(function)
    def call(grid: Floats, *rest: Any) -> Result:
        return remembered(grid.astype(float, copy=False).tobytes(), *rest)

    return call

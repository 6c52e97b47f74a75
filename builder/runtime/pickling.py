"""Values as bytes, for the cache and for workers."""

import io
import pickle
from typing import Any

import numpy as np
from numpy.typing import NDArray


def dumps(value: object) -> bytes:
    """A pickle, in which small arrays take a fraction of the time that numpy's own way does."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {np.ndarray: _reduce_array}
    pickler.dump(value)
    return stream.getvalue()


def _reduce_array(array: NDArray[Any]) -> Any:
    if array.dtype.kind not in "biuf" or not array.flags.c_contiguous:
        return array.__reduce__()
    return np.ndarray, (array.shape, array.dtype.str, bytearray(array.data))

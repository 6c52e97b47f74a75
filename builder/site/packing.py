"""Values in the compact forms that the site's and the review page's scripts read."""

import base64
import json
from typing import Any

import numpy as np
import pydantic_core

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.result import Curves


def to_json(value: Any) -> str:
    """Compact ASCII JSON that is also safe inside a script element."""
    try:
        text = pydantic_core.to_json(value, ensure_ascii=True, inf_nan_mode="null").decode()
    except pydantic_core.PydanticSerializationError:  # json is slower, but takes any text
        text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")


def packed(values: Floats) -> str:
    """Little-endian float32, as base64."""
    return base64.b64encode(np.asarray(values, dtype="<f4").tobytes()).decode()


def packed_curves(curves: Curves, *, most: int) -> dict[str, Any]:
    """Q(z) and the posterior in at ``most`` so many points, pooled so as to keep the peaks.

    Each point is a byte, as base64: the square root of its height over the curve's maximum.
    """
    pool = -(-len(curves.q) // most)

    def levels(curve: Floats) -> str:
        pooled = np.maximum.reduceat(curve, np.arange(0, len(curve), pool))
        relative = pooled / (pooled.max() or 1)
        return base64.b64encode(np.rint(255 * np.sqrt(relative)).astype(np.uint8).data).decode()

    return {
        "start": float(curves.start + curves.step * (pool - 1) / 2),
        "step": float(curves.step * pool),
        "q": levels(curves.q),
        "posterior": levels(curves.posterior),
    }

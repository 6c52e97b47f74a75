"""Values in the compact forms that the site's and the review page's scripts read."""

import base64
import json
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import pydantic_core
from numpy.typing import NDArray

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.result import Curves


def to_json(value: Any) -> str:
    """Compact ASCII JSON that is also safe inside a script element."""
    return compact_json(value, not_finite="null").replace("<", "\\u003c")


def compact_json(value: Any, *, not_finite: Literal["null", "constants"] = "constants") -> str:
    """ASCII JSON, which may hold numpy's numbers."""
    try:
        return pydantic_core.to_json(
            value, ensure_ascii=True, inf_nan_mode=not_finite, fallback=_number
        ).decode()
    except pydantic_core.PydanticSerializationError:  # json is far slower, but takes any text
        allow_nan = not_finite == "constants"
        return json.dumps(value, separators=(",", ":"), allow_nan=allow_nan, default=_number)


def _number(value: np.generic) -> Any:
    return value.item()


def packed(values: Floats) -> str:
    """Little-endian float32, as base64."""
    return base64.b64encode(np.asarray(values, dtype="<f4").tobytes()).decode()


def packed_curves(
    curves: Curves, *, most: int, pack: Callable[[NDArray[np.uint8]], Any] | None = None
) -> dict[str, Any]:
    """Q(z) and the posterior in at ``most`` so many points, pooled so as to keep the peaks.

    Each point is a byte: the square root of its height over the curve's maximum. Unless another
    way to ``pack`` them is given, they are in base64.
    """
    pool = -(-len(curves.q) // most)

    def levels(curve: Floats) -> Any:
        if pool > 1:
            curve = np.maximum.reduceat(curve, np.arange(0, len(curve), pool))
        points = np.rint(255 * np.sqrt(curve / (curve.max() or 1))).astype(np.uint8)
        return pack(points) if pack else base64.b64encode(points.data).decode()

    return {
        "start": float(curves.start + curves.step * (pool - 1) / 2),
        "step": float(curves.step * pool),
        "q": levels(curves.q),
        "posterior": levels(curves.posterior),
    }

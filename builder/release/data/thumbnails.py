"""A spectrum in miniature, for the catalog's table."""

import numpy as np

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum

_PREVIEW_BINS = 72
_PREVIEW_EDGES = np.geomspace(SEGMENTS[0].start, SEGMENTS[-1].stop, _PREVIEW_BINS + 1)


def thumbnail(spectrum: Spectrum) -> str:
    """A letter per bin of ln λ: ``0`` to ``o`` by the mean flux, or a space where there is none.

    The scale is logarithmic where the signal allows, so that features show on a steep continuum.
    """
    edges = np.searchsorted(spectrum.wavelength, _PREVIEW_EDGES)
    counts = edges[1:] - edges[:-1]
    filled = counts > 0
    letters = np.full(_PREVIEW_BINS, ord(" "), np.uint8)
    if filled.any():
        flux = np.add.reduceat(spectrum.flux[: edges[-1]], edges[:-1][filled]) / counts[filled]
        ordered = sorted(flux.tolist())
        trim = len(ordered) > 8
        low, high = ordered[int(trim)], ordered[-1 - trim]
        soft = max(-3 * low, 0.005 * abs(high)) or 1.0
        height = np.arcsinh(np.minimum(np.maximum(flux, low), high + 0.5 * (high - low)) / soft)
        height -= height.min()
        letters[filled] = ord("0") + np.rint(63 * height / (height.max() or 1))
    return letters.tobytes().decode()

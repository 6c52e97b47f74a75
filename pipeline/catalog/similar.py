"""Which spectra are most alike: the same shape in the rest frame, whatever their brightness."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.pixels import uncertainty
from ideos.pipeline.core.spectrum import Spectrum

# Releases store shapes, so these two cannot change.
EDGES = np.geomspace(2.5, 36.0, 97)  # rest µm
LEVEL = 0.03  # of ln flux, for each unit of a shape

SHARED = 0.7  # of a spectrum's bins, that another must also have
FEWEST_BINS = 15
MOST_CANDIDATES = 5000  # keeps the time linear in the size of a catalog
_BLOCK = 512


def rest_shape(spectrum: Spectrum, z: float) -> bytes:
    """A byte per bin of ``EDGES``: ln flux, with 255 at its peak; 0 where it is not above 2σ."""
    if len(spectrum.flux) < 2:
        return bytes(len(EDGES) - 1)
    edges = np.searchsorted(spectrum.wavelength, EDGES * (1 + z))
    sums = np.zeros((2, len(spectrum.flux) + 1))
    np.cumsum([spectrum.flux, uncertainty(spectrum) ** 2], axis=1, out=sums[:, 1:])
    (total, variance), count = sums[:, edges[1:]] - sums[:, edges[:-1]], edges[1:] - edges[:-1]
    seen = total > 2 * np.sqrt(np.abs(variance))
    shape = np.zeros(len(seen), np.uint8)
    if seen.any():
        heights = np.log(total[seen] / count[seen])
        shape[seen] = np.maximum(255 + np.rint((heights - heights.max()) / LEVEL), 1)
    return shape.tobytes()


def most_similar(
    shapes: Sequence[bytes], worth: Sequence[float], count: int
) -> list[list[tuple[int, float]]]:
    """For each shape, the places of the nearest others, and the scatter of ln(flux ratio).

    Args:
        shapes: Empty for a source that is not to be compared.
        worth: Decides which are candidates, if there are over ``MOST_CANDIDATES``.
    """
    found: list[list[tuple[int, float]]] = [[] for _ in shapes]
    usable = [place for place, shape in enumerate(shapes) if shape]
    candidates = np.array(sorted(sorted(usable, key=lambda i: -worth[i])[:MOST_CANDIDATES]), int)
    others = _levels(shapes, candidates)
    for start in range(0, len(usable), _BLOCK):
        places = np.array(usable[start : start + _BLOCK])
        variance = _variance(_levels(shapes, places), others)
        variance[places[:, None] == candidates] = np.inf
        last = min(count, len(candidates)) - 1
        bounds = np.partition(variance, last, axis=1)[:, last]
        for place, row, bound in zip(places, variance, bounds, strict=True):
            near = np.flatnonzero((row <= bound) & np.isfinite(row))
            near = near[np.argsort(row[near], kind="stable")[:count]]
            found[place] = [(int(candidates[i]), LEVEL * float(row[i]) ** 0.5) for i in near]
    return found


def _levels(shapes: Sequence[bytes], places: NDArray[np.intp]) -> NDArray[np.float32]:
    joined = b"".join(shapes[place] for place in places)
    return np.frombuffer(joined, np.uint8).reshape(-1, len(EDGES) - 1).astype(np.float32)


def _variance(own: NDArray[np.float32], others: NDArray[np.float32]) -> NDArray[np.float64]:
    """(N, M) over the bins that both have; infinite if too few. Sums of integers are exact."""
    mine, theirs = (own > 0).astype(np.float32), (others > 0).astype(np.float32)
    bins = (mine @ theirs.T).astype(float)
    total = (own @ theirs.T - mine @ others.T).astype(float)
    squares = own**2 @ theirs.T + mine @ (others**2).T - 2 * own @ others.T
    enough = bins >= np.maximum(SHARED * mine.sum(axis=1, keepdims=True), FEWEST_BINS)
    bins[~enough] = 1
    return np.where(enough, np.maximum(squares / bins - (total / bins) ** 2, 0), np.inf)

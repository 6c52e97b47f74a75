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
_AT_ONCE = 64  # shapes, which bounds the memory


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
    """For each shape, the places of the ``count`` nearest others and the scatter of ln(flux ratio).

    Args:
        shapes: Empty for a source that is not to be compared.
        worth: Decides which may be among the nearest, if there are over ``MOST_CANDIDATES``.
    """
    found: list[list[tuple[int, float]]] = [[] for _ in shapes]
    usable = np.flatnonzero([bool(shape) for shape in shapes])
    if not len(usable):
        return found
    candidates = np.sort(sorted(usable.tolist(), key=lambda place: -worth[place])[:MOST_CANDIDATES])
    others = _Candidates(_levels(shapes, candidates))
    for places in np.array_split(usable, len(usable) // _AT_ONCE + 1):
        variance = others.variance(_levels(shapes, places))
        variance[places[:, None] == candidates] = np.inf
        for place, row in zip(places, variance, strict=True):
            for _ in range(count):
                if row[nearest := row.argmin()] < np.inf:
                    scatter = LEVEL * max(float(row[nearest]), 0) ** 0.5
                    found[place].append((int(candidates[nearest]), scatter))
                    row[nearest] = np.inf
    return found


def _levels(shapes: Sequence[bytes], places: NDArray[np.intp]) -> NDArray[np.float32]:
    joined = b"".join(shapes[place] for place in places)
    return np.frombuffer(joined, np.uint8).reshape(-1, len(EDGES) - 1).astype(np.float32)


class _Candidates:
    """M shapes. Every sum is of integers below 2²⁴, and so is exact in any order."""

    def __init__(self, levels: NDArray[np.float32]) -> None:
        seen, centred = _centred(levels)
        self._terms = np.vstack([centred.T**2, centred.T, seen.T])

    def variance(self, levels: NDArray[np.float32]) -> NDArray[np.float32]:
        """(N, M) of the difference, over the bins that both have; infinite if too few."""
        (seen, own), size = _centred(levels), levels.shape[1]
        bins = seen @ self._terms[2 * size :]
        mean = np.hstack([-seen, own]) @ self._terms[size:]
        variance = np.hstack([seen, -2 * own, own**2]) @ self._terms
        too_few = bins < np.maximum(SHARED * seen.sum(axis=1, keepdims=True), FEWEST_BINS)
        with np.errstate(all="ignore"):
            mean /= bins
            variance /= bins
        variance -= np.square(mean, out=mean)
        variance[too_few] = np.inf
        return variance


def _centred(levels: NDArray[np.float32]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Which bins are seen, and their levels about a whole number, to keep the sums small."""
    seen = (levels > 0).astype(np.float32)
    middle = np.rint(levels.sum(axis=1) / np.maximum(seen.sum(axis=1), 1))
    return seen, (levels - middle[:, None]) * seen

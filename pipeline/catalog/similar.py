"""Which spectra are most alike: the same shape in the rest frame, whatever their brightness."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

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
_CELLS = 200_000  # pairs compared at once, which stay in the processor's cache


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


@dataclass(frozen=True)
class Likeness:
    """Which shapes are most alike.

    Attributes:
        nearest: For each shape, the places of the nearest others and the scatter of ln(flux ratio).
        candidates: The places of those that may be among them.
    """

    shapes: Sequence[bytes]
    candidates: frozenset[int]
    nearest: list[list[tuple[int, float]]]


def most_similar(
    shapes: Sequence[bytes], worth: Sequence[float], count: int, known: Likeness | None = None
) -> Likeness:
    """The ``count`` nearest of each shape.

    Args:
        shapes: Empty for a source that is not to be compared.
        worth: Decides which are candidates, if there are over ``MOST_CANDIDATES``.
        known: An earlier answer for that count, which saves time if few shapes have changed.
    """
    usable = [place for place, shape in enumerate(shapes) if shape]
    candidates = frozenset(sorted(usable, key=lambda i: -worth[i])[:MOST_CANDIDATES])
    kept = _unaffected(known, shapes, candidates, count) if known else {}
    due = [place for place in usable if place not in kept]
    found = kept | _nearest(shapes, due, candidates, count)
    return Likeness(shapes, candidates, [found.get(place, []) for place in range(len(shapes))])


def _unaffected(
    known: Likeness, shapes: Sequence[bytes], candidates: frozenset[int], count: int
) -> dict[int, list[tuple[int, float]]]:
    """The earlier answers that no changed shape was in, or could enter."""
    if len(known.shapes) != len(shapes):
        return {}
    changed = {place for place, shape in enumerate(shapes) if shape != known.shapes[place]}
    changed |= candidates ^ known.candidates
    kept = {
        place: near
        for place, near in enumerate(known.nearest)
        if shapes[place] and changed.isdisjoint([place, *(other for other, _ in near)])
    }
    for place, rival in _nearest(shapes, list(kept), changed & candidates, 1).items():
        if len(kept[place]) < count or rival[0][1] <= kept[place][-1][1]:
            del kept[place]
    return kept


def _nearest(
    shapes: Sequence[bytes], due: Sequence[int], among: Iterable[int], count: int
) -> dict[int, list[tuple[int, float]]]:
    """For each shape that is due and has any, its nearest ``among`` the others."""
    found: dict[int, list[tuple[int, float]]] = {}
    if not len(candidates := np.array(sorted(among), int)):
        return found
    others, size = _Candidates(_levels(shapes, candidates)), max(_CELLS // len(candidates), 1)
    for start in range(0, len(due), size):
        places = np.array(due[start : start + size])
        variance, rows = others.variance(_levels(shapes, places)), np.arange(len(places))
        variance[places[:, None] == candidates] = np.inf
        for _ in range(count):
            nearest = variance.argmin(axis=1)
            least, variance[rows, nearest] = variance[rows, nearest], np.inf
            for place, other, value in zip(
                places.tolist(), candidates[nearest].tolist(), least.tolist(), strict=True
            ):
                if value < np.inf:
                    found.setdefault(place, []).append((other, LEVEL * max(value, 0) ** 0.5))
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

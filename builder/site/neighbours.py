"""The most similar spectra of a release, as a source's page lists them."""

import functools
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ideos.builder.runtime.cache import Cache, cache_key
from ideos.builder.site.records import Record
from ideos.pipeline.catalog.similar import MOST_CANDIDATES, most_similar

SHOWN = 4


class Neighbour(NamedTuple):
    """Another source. ``difference`` is an rms share of the flux; ``shape`` is its record's."""

    id: str
    name: str | None
    z: float | None
    mir_class: str | None
    difference: float
    shape: str


def neighbours(records: Sequence[Record], cache: Cache) -> list[tuple[Neighbour, ...]]:
    """Those of each source, the most similar first. The cache keeps the last answer."""
    known = [
        (e.source.id, e.name, e.verdict.z_final, e.observables.mir_class if e.observables else None)
        for e in (record.entry for record in records)
    ]
    shapes = [bytes.fromhex(record.shape) for record in records]
    worth = [record.entry.redshift.snr or 0 for record in records]
    key = cache_key("similar", [source_id for source_id, *_ in known])
    cache.put(key, likeness := most_similar(shapes, worth, SHOWN, cache.get(key)))
    return [
        tuple(Neighbour(*known[i], round(scatter, 2), records[i].shape) for i, scatter in near)
        for near in likeness.nearest
    ]


class Outline(NamedTuple):
    """A shape as an SVG path, and a view box that spans it."""

    path: str
    box: str


@functools.lru_cache(maxsize=MOST_CANDIDATES)
def outline(shape: str) -> Outline:
    """That of a record's shape, which must not be empty."""
    seen = [(place, 255 - level) for place, level in enumerate(bytes.fromhex(shape)) if level]
    steps = (
        f"{'L' if place - before <= 3 else 'M'}{place} {depth}"
        for (before, _), (place, depth) in pairwise([(-4, 0), *seen])
    )
    first, last, depth = seen[0][0], seen[-1][0], max(depth for _, depth in seen)
    margin = 4 + depth // 6
    return Outline("".join(steps), f"{first} {-margin} {last - first} {depth + 2 * margin}")


def drop(own: str, other: str) -> int:
    """How far down the other shape's outline goes to lie on the first."""
    pairs = zip(bytes.fromhex(own), bytes.fromhex(other), strict=True)
    shared = [b - a for a, b in pairs if a and b]
    return round(sum(shared) / len(shared))

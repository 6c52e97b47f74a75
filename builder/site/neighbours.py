"""The most similar spectra of a release, as a source's page lists them."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

from ideos.builder.site.records import Record
from ideos.pipeline.catalog.similar import most_similar

SHOWN = 4


class Neighbour(NamedTuple):
    """Another source. ``difference`` is an rms share of the flux; ``shape`` is its record's."""

    id: str
    name: str | None
    z: float | None
    mir_class: str | None
    difference: float
    shape: str


def neighbours(records: Sequence[Record]) -> list[tuple[Neighbour, ...]]:
    """Those of each source, the most similar first."""
    known = [
        (e.source.id, e.name, e.verdict.z_final, e.observables.mir_class if e.observables else None)
        for e in (record.entry for record in records)
    ]
    shapes = [bytes.fromhex(record.shape) for record in records]
    worth = [record.entry.redshift.snr or 0 for record in records]
    return [
        tuple(Neighbour(*known[i], round(scatter, 2), records[i].shape) for i, scatter in near)
        for near in most_similar(shapes, worth, SHOWN)
    ]


def outlines(own: str, other: str) -> tuple[str, str, str]:
    """An SVG view box that spans the first shape, and the paths of both at its level."""
    first, second = bytes.fromhex(own), bytes.fromhex(other)
    shared = [a - b for a, b in zip(first, second, strict=True) if a and b]
    shift = round(sum(shared) / len(shared))
    bins = [place for place, level in enumerate(first) if level]
    depth = 255 - min(filter(None, first))
    margin = 4 + depth // 6
    box = f"{bins[0]} {-margin} {bins[-1] - bins[0]} {depth + 2 * margin}"
    return box, _path(first, 0), _path(second, shift)


@functools.lru_cache(maxsize=8)
def _path(shape: bytes, shift: int) -> str:
    steps, last = [], None
    for place, level in enumerate(shape):
        if level:
            near = last is not None and place - last <= 3
            steps.append(f"{'L' if near else 'M'}{place} {255 - level - shift}")
            last = place
    return "".join(steps)

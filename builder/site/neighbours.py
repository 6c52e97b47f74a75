"""The most similar spectra of a release, as a source's page lists them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ideos.builder.release.schema import Record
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
    """The most similar sources to each source, nearest first."""
    shapes = [bytes.fromhex(record.shape) for record in records]
    worth = [record.entry.redshift.snr or 0 for record in records]
    return [
        tuple(_neighbour(records[place], difference) for place, difference in nearest)
        for nearest in most_similar(shapes, worth, SHOWN)
    ]


def _neighbour(record: Record, difference: float) -> Neighbour:
    entry = record.entry
    mir_class = entry.observables.values.get("mir_class") if entry.observables else None
    return Neighbour(
        id=entry.source.id,
        name=entry.name,
        z=entry.verdict.z_final,
        mir_class=None if mir_class is None else str(mir_class),
        difference=round(difference, 2),
        shape=record.shape,
    )


class Outline(NamedTuple):
    """A shape as an SVG path, and a view box that spans it."""

    path: str
    box: str


def outline(shape: str) -> Outline:
    """The outline of a record's shape, which must not be empty."""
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

"""Literature redshifts (section 6 of the paper): the default and the control sample."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ideos.pipeline.core.redshifts import TOLERANCE, TYPES, Measurement, agree
from ideos.pipeline.counterparts.records import Literature

CONTROL_SPREAD = 0.0005


def summarise(measurements: Iterable[Measurement]) -> Literature:
    """Choose the default among one object's redshifts and judge how well they agree."""
    rows = [m if m.independent else replace(m, type="IRS") for m in measurements]
    if not rows:
        return Literature()
    default = rows.pop(_default_index(rows))
    everything = [default, *rows]
    spectroscopic = [m for m in everything if m.type == "SPEC"]
    return Literature(
        default=default,
        alternates=tuple(rows),
        control=default.label == "SPEC"
        and _count_separate(spectroscopic) >= 2
        and spread(spectroscopic) < CONTROL_SPREAD,
        discrepant=spread([m for m in everything if m.precise]) > TOLERANCE,
    )


def comparable(measurements: Iterable[Measurement]) -> list[Measurement]:
    """The redshifts that may confirm ours, in the order given.

    Earlier MCPL redshifts never do, and photometric ones only if there is no spectroscopic one.
    """
    rows = [m for m in measurements if m.independent]
    if any(m.type == "SPEC" for m in rows):
        return [m for m in rows if m.type != "PHOT"]
    return rows


def is_toss_up(literature: Literature) -> bool:
    """Whether a spectroscopic default owes its place only to the order of the rows.

    It does if nobody prefers it, and no more rows of its kind support it than contradict it.
    """
    default = literature.default
    if default is None or default.preferred or default.type != "SPEC":
        return False
    peers = [m for m in literature.measurements if m.label == default.label]
    return 2 * sum(agree(m.z, default.z) for m in peers) <= len(peers)


def spread(measurements: Sequence[Measurement]) -> float:
    """``(z_max - z_min) / (1 + mean z)``; 0 for fewer than two."""
    if not measurements:
        return 0.0
    z = [m.z for m in measurements]
    return (max(z) - min(z)) / (1 + sum(z) / len(z))


def _default_index(rows: Sequence[Measurement]) -> int:
    """The user's preferred row; else the better typed of their best row and NED's preferred."""

    def quality(index: int) -> tuple[bool, int]:
        return rows[index].doubtful, TYPES.index(rows[index].type)

    def best(indices: list[int]) -> list[int]:
        return sorted(indices, key=lambda i: (not rows[i].preferred, quality(i)))[:1]

    own = best([i for i, m in enumerate(rows) if m.origin != "NED"])
    if own and rows[own[0]].preferred:
        return own[0]
    return min(own + best([i for i, m in enumerate(rows) if m.origin == "NED"]), key=quality)


def _count_separate(rows: Sequence[Measurement]) -> int:
    """How many sure measurements there are: a value that one paper repeats counts once."""
    return len({(m.reference or i, m.z) for i, m in enumerate(rows) if not m.doubtful})

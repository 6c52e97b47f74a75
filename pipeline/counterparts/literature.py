"""Literature redshifts (section 6 of the paper): the default and the control sample."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median_low

from ideos.pipeline.core.redshifts import TOLERANCE, TYPES, Measurement, agree, delta
from ideos.pipeline.counterparts.records import Literature

CONTROL_SPREAD = 0.0005

# One value in this many may stray from the consensus, unless this many separate spectroscopic
# measurements stray to the same place.
STRAY_IN = 10
RIVAL_CAMP = 3


def summarise(measurements: Iterable[Measurement]) -> Literature:
    """Choose the default among one object's redshifts and judge how well they agree."""
    rows = [m if m.independent else replace(m, type="IRS") for m in measurements]
    if not rows:
        return Literature()
    default = rows.pop(_default_index(rows))
    everything = [default, *rows]
    precise = [m for m in everything if m.precise]
    centre = default.z if default.precise or not precise else median_low(m.z for m in precise)
    discrepant = _spread(_consensus(precise, centre)) > TOLERANCE or _has_rival(precise, centre)
    spectroscopic = _consensus([m for m in precise if m.type == "SPEC"], centre)
    return Literature(
        default=default,
        alternates=tuple(rows),
        control=default.label == "SPEC"
        and not discrepant
        and _count_separate([m for m in spectroscopic if delta(m.z, centre) < CONTROL_SPREAD]) >= 2
        and _spread(spectroscopic) < CONTROL_SPREAD,
        discrepant=discrepant,
    )


def credible(literature: Literature) -> list[Measurement]:
    """The ``comparable`` redshifts, without the strays and roundings that a consensus outweighs."""
    rows, default = comparable(literature.measurements), literature.default
    if default is None or not default.precise or literature.discrepant:
        return rows
    return [m for m in rows if not m.precise or agree(m.z, default.z)]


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


def _consensus(rows: Sequence[Measurement], centre: float) -> list[Measurement]:
    """The rows without those that are merely coarser than ``centre``, and without the strays."""
    telling = [m for m in rows if not _is_coarser(m, centre)]
    telling.sort(key=lambda m: abs(m.z - centre))
    return telling[: max(len(telling) - len(rows) // STRAY_IN, min(len(telling), 2))]


def _is_coarser(row: Measurement, centre: float) -> bool:
    """Whether it misses ``centre`` measurably, but only by its rounding or by twice its error."""
    if delta(row.z, centre) < CONTROL_SPREAD / 2:
        return False
    # Seven digits undo the trip through single precision that makes 0.158 into 0.1580000073.
    decimals = max(len(f"{row.z:.7f}".rstrip("0").partition(".")[2]), 1)
    return abs(row.z - centre) <= max(0.5 * 10**-decimals, 2 * (row.error or 0))


def _has_rival(rows: Sequence[Measurement], centre: float) -> bool:
    """Whether several spectroscopic measurements agree on another redshift."""
    others = [
        m
        for m in rows
        if m.type == "SPEC" and not agree(m.z, centre) and not _is_coarser(m, centre)
    ]
    camps = ([m for m in others if agree(m.z, z)] for z in {m.z for m in others})
    return any(_count_separate(camp) >= RIVAL_CAMP for camp in camps)


def _spread(measurements: Sequence[Measurement]) -> float:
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

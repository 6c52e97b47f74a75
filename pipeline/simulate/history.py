"""The simulated survey at two dates, between which every kind of change befalls some source."""

from dataclasses import dataclass, replace
from typing import Any

from ideos.pipeline.simulate.survey import BOTH, LL, SL, Target, draw_foreground_target, draw_target
from ideos.pipeline.verify.records import Decision

_CLEAR: dict[str, Any] = {"kind": "starburst", "snr": 30.0, "visits": (BOTH,)}
_FAINT: dict[str, Any] = {"kind": "quasar", "snr": 4.0, "literature": "right"}

# By source number: how it ends, and how it differed at first (None: not yet observed).
_STORIES: dict[int, tuple[dict[str, Any], dict[str, Any] | None]] = {
    # Nothing happens to it.
    0: ({**_CLEAR, "z": 0.085, "literature": "repeated"}, {}),
    # It is new.
    1: ({}, None),
    # Better astrometry shows that two observations are of one galaxy.
    2: ({**_CLEAR, "visits": (SL, LL), "literature": "repeated"}, {"misplacement": 6.0}),
    # A deeper spectrum.
    3: ({**_CLEAR, "z": 1.21, "literature": "absent"}, {"snr": 2.0, "visits": (SL,)}),
    # The literature is corrected.
    4: ({**_CLEAR, "z": 0.163, "literature": "repeated"}, {"literature": "wrong"}),
    # The literature stays wrong, and a reviewer settles it.
    5: ({**_CLEAR, "z": 0.418, "literature": "wrong"}, {}),
    # It lies beyond the first search.
    6: ({**_CLEAR, "z": 2.84, "literature": "absent"}, {}),
    # Another counterpart.
    7: ({**_CLEAR, "literature": "right"}, {"prefix": "SIM-RADIO", "literature": "photometric"}),
    # Also beyond the first search, but the literature had its redshift all along.
    8: ({**_CLEAR, "z": 2.91, "literature": "repeated"}, {}),
    # Faint quasars, whose spectra say little or nothing about a right literature redshift.
    **{number: ({**_FAINT, "z": round(0.1 * number - 0.7, 1)}, {}) for number in range(12, 20)},
}
_REVIEWED = 5
# What a download also holds, and its programme.
_STARS = (
    *(("star", 99001), ("star", 99001), ("brown_dwarf", 99001), ("evolved", 99001)),
    *(("disc", 99002), ("disc", 99002), ("protostar", 99002), ("asteroid", 99003)),
)


@dataclass(frozen=True, kw_only=True)
class Epoch:
    """The survey at one date.

    Attributes:
        z_max: The end of the redshift search.
    """

    z_max: float
    targets: tuple[Target, ...]
    decisions: tuple[Decision, ...] = ()


def epochs(sources: int) -> tuple[Epoch, Epoch]:
    """The earlier survey and the later one, which has exactly ``sources`` galaxies."""
    earlier, later = [], []
    for number in range(sources):
        finally_, at_first = _STORIES.get(number, ({}, {}))
        later.append(replace(draw_target(number), **finally_))
        if at_first is not None:
            earlier.append(replace(later[-1], **at_first))
    withdrawn = draw_target(sources)
    stars = [
        replace(draw_foreground_target(number, kind), snr=40.0, visits=(BOTH,), programme=programme)
        for number, (kind, programme) in enumerate(_STARS, start=sources + 1)
    ]
    decisions = tuple(
        Decision(
            id=target.observation_id(),
            reviewer="Reviewer A",
            z=target.z,
            comment="Simulated decision: the PAH bands are clear.",
        )
        for target in later
        if target.number == _REVIEWED
    )
    return (
        Epoch(z_max=2.7, targets=(*earlier, withdrawn, *stars)),
        Epoch(z_max=4.0, targets=(*later, *stars), decisions=decisions),
    )

"""Filling a snapshot. Each answer goes to disk at once, so that a run can stop anywhere."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple, TextIO

from filelock import FileLock, Timeout

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.names import NameKey
from ideos.pipeline.counterparts.candidates import BEAM_ARCSEC
from ideos.pipeline.counterparts.ned.client import NedClient
from ideos.pipeline.counterparts.ned.options import public_address
from ideos.pipeline.counterparts.ned.reply import NedError
from ideos.pipeline.counterparts.ned.snapshot import (
    CONE_SLACK,
    SUFFIX,
    Cone,
    Snapshot,
    cone_line,
    newest_snapshot,
    read_snapshot,
    redshifts_line,
)
from ideos.pipeline.sample.source import Source

# The answers of a run that has not ended. Builds do not read it.
JOURNAL = ".unfinished"

# After this many sources fail in a row, suspect an outage: it is not worth hours of retries.
OUTAGE = 3

# Redshifts are fetched this far beyond the beam (arcsec), in case a new extraction moves it.
BEAM_SLACK = 1.5

Pending = tuple[Source, Cone | None]


class _Reach(NamedTuple):
    """Which objects are needed; see ``update_snapshot``."""

    radius: float
    beam: float
    chosen: Collection[NameKey]


@dataclass
class FetchOutcome:
    """What a run did.

    Attributes:
        path: The newest snapshot, if there is one.
        asked: How many sources needed a query.
        failures: The cause, by the id of each source left unanswered.
        outage: NED stopped answering, and the answers so far wait for the next run.
    """

    path: Path | None
    asked: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    outage: bool = False


def update_snapshot(
    folder: Path,
    sources: Sequence[Source],
    client: NedClient,
    *,
    radius: float,
    beam: float = BEAM_ARCSEC,
    chosen: Collection[NameKey] = (),
    refresh: bool = False,
    track: Callable[[list[Pending]], Iterable[Pending]] = iter,
) -> FetchOutcome:
    """Ask what the folder's newest snapshot lacks, and add a snapshot that has it.

    An interrupted run is continued. Earlier snapshots are never changed.

    Args:
        sources: Each with a position.
        radius: How far from each source the objects are needed, arcsec.
        beam: How far an object can be and still be a candidate by its position alone, arcsec.
        chosen: The names that the project's tables and reviewers give to counterparts.
        refresh: Ask everything again; old answers are kept only where NED now gives none.
        track: Wraps the list of work, for a progress bar.
    """
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(folder / ".lock", timeout=0):
            return _update(folder, sources, client, _Reach(radius, beam, chosen), refresh, track)
    except Timeout:
        raise IdeosError(f"{folder}: another `ideos ned` is at work here") from None


def _update(
    folder: Path,
    sources: Sequence[Source],
    client: NedClient,
    reach: _Reach,
    refresh: bool,
    track: Callable[[list[Pending]], Iterable[Pending]],
) -> FetchOutcome:
    newest, journal = newest_snapshot(folder), folder / JOURNAL
    previous = read_snapshot(newest) if newest else None
    now = datetime.now(UTC)
    fresh = Snapshot(now.isoformat(timespec="seconds"), public_address(client.options.url))
    snapshot = _resume(journal)
    # A journal that only extends the previous snapshot bears its date, and is no refresh.
    if snapshot is None or (refresh and previous and snapshot.date == previous.date):
        snapshot = fresh if refresh or previous is None else deepcopy(previous)
    pending = [
        (source, cone)
        for source, cone in zip(sources, snapshot.cones_of(sources, reach.radius), strict=True)
        if cone is None or snapshot.unasked(source, cone, reach.beam, reach.chosen)
    ]
    outcome = FetchOutcome(newest, asked=len(pending))
    _write(journal, snapshot)
    with journal.open("a", encoding="utf-8", newline="\n") as log:
        streak = 0
        for source, cone in track(pending):
            try:
                _ask(source, cone, snapshot, client, reach, log)
                streak = 0
            except NedError as error:
                outcome.failures[source.id] = str(error)
                streak += 1
            if streak >= OUTAGE:
                if not _still_answers(client, snapshot):
                    outcome.outage = True
                    return outcome
                streak = 0
    if previous and outcome.failures:
        snapshot.cones = previous.cones | snapshot.cones
        snapshot.redshifts = previous.redshifts | snapshot.redshifts
    if snapshot.cones and (previous is None or list(snapshot.lines()) != list(previous.lines())):
        outcome.path = dated_path(folder, now, newest, SUFFIX)
        _write(outcome.path, snapshot)
    journal.unlink()
    return outcome


def _ask(
    source: Source,
    cone: Cone | None,
    snapshot: Snapshot,
    client: NedClient,
    reach: _Reach,
    log: TextIO,
) -> None:
    """Fetch and record whatever is missing for one source."""
    assert source.ra is not None and source.dec is not None
    if cone is None:
        cone = client.cone(round(source.ra, 6), round(source.dec, 6), reach.radius + CONE_SLACK)
        snapshot.cones[cone.ra, cone.dec] = cone
        log.write(cone_line(cone))
        log.flush()
    for name in snapshot.unasked(source, cone, reach.beam + BEAM_SLACK, reach.chosen):
        snapshot.redshifts[name] = client.redshifts(name)
        log.write(redshifts_line(name, snapshot.redshifts[name]))
        log.flush()


def _still_answers(client: NedClient, snapshot: Snapshot) -> bool:
    """Whether a query that was answered before is answered now: the fault is then the sources'."""
    try:
        if name := next(iter(snapshot.redshifts), None):
            client.redshifts(name)
        elif cone := next(iter(snapshot.cones.values()), None):
            client.cone(cone.ra, cone.dec, cone.radius)
    except NedError:
        return False
    return bool(snapshot.cones)


def _resume(journal: Path) -> Snapshot | None:
    """The answers of an interrupted run, without the line that it may have been writing."""
    if not journal.exists():
        return None
    whole = journal.read_bytes().rfind(b"\n") + 1
    os.truncate(journal, whole)
    return read_snapshot(journal) if whole else None


def _write(path: Path, snapshot: Snapshot) -> None:
    temporary = path.with_name(".writing")
    with temporary.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(snapshot.lines())
        file.flush()
        os.fsync(file.fileno())
    temporary.replace(path)


def dated_path(folder: Path, moment: datetime, newest: Path | None, suffix: str) -> Path:
    """A name of this moment that sorts after the newest, even if the clock has gone back."""
    path = folder / f"{moment:%Y-%m-%dT%H%M%SZ}{suffix}"
    if newest and path.name <= newest.name:
        return folder / f"{newest.stem}_next{suffix}"
    return path

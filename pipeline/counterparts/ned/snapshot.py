"""A dated record of NED's answers. Builds read these and never ask NED.

A snapshot is JSON Lines: a heading, then one line for each answered query. It keeps NED's own
codes, so that a later version of this package can interpret them anew. An unanswered query has no
line, and so an outage cannot pass for an empty sky.
"""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ideos.pipeline.core import sky
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.names import NameKey, name_key
from ideos.pipeline.core.redshifts import Z_RANGE, Measurement, parse_type
from ideos.pipeline.counterparts.candidates import (
    BEAM_ARCSEC,
    coordinates,
    is_absorber,
    is_coarse,
    is_eligible,
    named,
    placed,
    within,
)
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.sample.source import Source

FORMAT = 1
KIND = "ideos NED snapshot"
SUFFIX = ".jsonl"

# A cone serves a source this near to its centre (arcsec), so that it outlives a new extraction.
CONE_SLACK = 3.0

# A reply may be wider than the cone that was asked for, but not by more than this (arcsec).
_WIDEST_EXCESS = 120.0


class NedObject(NamedTuple):
    """A row of a cone search. ``flag`` describes ``z``; ``measured`` counts its redshifts."""

    name: str
    ra: float
    dec: float
    kind: str
    z: float | None
    flag: str
    measured: int


class NedRedshift(NamedTuple):
    """A row of an object's redshifts. ``flag`` is technique, method and an optional ``?``."""

    z: float
    error: float | None
    flag: str
    reference: str
    preferred: bool


class Cone(NamedTuple):
    """Everything NED lists within ``radius`` arcsec of a position."""

    ra: float
    dec: float
    radius: float
    objects: tuple[NedObject, ...]

    @property
    def misplaced(self) -> bool:
        """Whether the rows answer for another place: none is in the cone, or one is far away."""
        if not self.objects:
            return False
        ra, dec = [row.ra for row in self.objects], [row.dec for row in self.objects]
        excess = sky.separation(self.ra, self.dec, ra, dec) - self.radius
        return bool(excess.min() > CONE_SLACK or excess.max() > _WIDEST_EXCESS)


@dataclass
class Snapshot:
    """The answers so far. ``date`` is when the first of them was asked for."""

    date: str
    url: str
    cones: dict[tuple[float, float], Cone] = field(default_factory=dict)
    redshifts: dict[str, tuple[NedRedshift, ...]] = field(default_factory=dict)
    sha256: str = ""

    def cones_of(self, sources: Sequence[Source], radius: float) -> list[Cone | None]:
        """For each source, a cone that holds everything within ``radius`` arcsec of it."""
        cones = [cone for cone in self.cones.values() if not cone.misplaced]
        if not cones or not sources:
            return [None] * len(sources)
        centres = [cone.ra for cone in cones], [cone.dec for cone in cones]
        near = sky.neighbours(*coordinates(sources), *centres, radius=CONE_SLACK)
        wide = radius + CONE_SLACK
        return [next((cones[i] for i in found if cones[i].radius >= wide), None) for found in near]

    def unasked(
        self, source: Source, cone: Cone, beam: float, chosen: Collection[NameKey] = ()
    ) -> list[str]:
        """The possible counterparts of a source whose redshifts are still to be fetched.

        Args:
            beam: Any object this near is one, arcsec.
            chosen: So is any with one of these names, whatever it is.
        """
        lacking = [self._candidate(row) for row in cone.objects if self._lacks(row)]
        return [
            c.name
            for c in placed(source, lacking)
            if name_key(c.name) in chosen
            or (is_eligible(c) and (within(c, beam) or is_coarse(c) or named(source, [c])))
        ]

    def candidates(
        self, sources: Sequence[Source], radius: float, beam: float = BEAM_ARCSEC
    ) -> list[list[Candidate] | None]:
        """For each source, the objects of its cone; None if any answer for it is missing.

        An object whose redshifts were not fetched has the one that its row of the cone gives.
        """
        return [
            None
            if cone is None or self.unasked(source, cone, beam)
            else [self._candidate(o) for o in cone.objects if not is_absorber(o.name, o.kind)]
            for source, cone in zip(sources, self.cones_of(sources, radius), strict=True)
        ]

    def lines(self) -> Iterator[str]:
        """The file's lines."""
        yield _line(kind=KIND, format=FORMAT, date=self.date, url=self.url)
        yield from map(cone_line, self.cones.values())
        yield from (redshifts_line(name, rows) for name, rows in self.redshifts.items())

    def _lacks(self, row: NedObject) -> bool:
        return bool(row.measured or row.z is not None) and row.name not in self.redshifts

    def _candidate(self, row: NedObject) -> Candidate:
        rows = list(self.redshifts.get(row.name, ()))
        if row.z is not None:
            rows = _with_preferred(rows, NedRedshift(row.z, None, row.flag, "", True))
        measurements = tuple(_measurement(r) for r in rows if Z_RANGE[0] <= r.z <= Z_RANGE[1])
        return Candidate(
            name=row.name, ra=row.ra, dec=row.dec, kind=row.kind or None, measurements=measurements
        )


def cone_line(cone: Cone) -> str:
    """The line that records a cone search."""
    return _line(**cone._asdict())


def redshifts_line(name: str, rows: Sequence[NedRedshift]) -> str:
    """The line that records an object's redshifts."""
    return _line(name=name, redshifts=rows)


def newest_snapshot(path: Path) -> Path | None:
    """The last dated snapshot of a folder, or the path itself if it is a file."""
    if path.is_file():
        return path
    return max(path.glob(f"[0-9][0-9][0-9][0-9]-*{SUFFIX}"), default=None)


def read_snapshot(path: Path) -> Snapshot:
    """Read a snapshot, refusing one that is damaged or of a newer format."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}") from error
    snapshot, number = None, 1
    try:
        for number, line in enumerate(data.splitlines(), start=1):  # noqa: B007
            if snapshot is None:
                snapshot = _heading(json.loads(line), path)
            elif line.strip():
                _add(snapshot, json.loads(line))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"line {number} is not that of a NED snapshot; restore the file, or remove it"
        raise InputError(path, cause) from error
    if snapshot is None:
        raise InputError(path, "the file is empty; restore it, or remove it")
    snapshot.sha256 = hashlib.sha256(data).hexdigest()
    return snapshot


def _heading(record: dict[str, Any], path: Path) -> Snapshot:
    if record["kind"] != KIND:
        raise ValueError(record["kind"])
    if record["format"] > FORMAT:
        cause = f"expected snapshot format {FORMAT}, got {record['format']}; upgrade ideos-catalog"
        raise InputError(path, cause)
    return Snapshot(str(record["date"]), str(record["url"]))


def _add(snapshot: Snapshot, record: dict[str, Any]) -> None:
    if "redshifts" in record:
        snapshot.redshifts[record["name"]] = tuple(
            NedRedshift(float(z), _number(error), str(flag), str(reference), bool(preferred))
            for z, error, flag, reference, preferred in record["redshifts"]
        )
        return
    objects = tuple(
        NedObject(str(name), float(ra), float(dec), str(kind), _number(z), str(flag), int(count))
        for name, ra, dec, kind, z, flag, count in record["objects"]
    )
    cone = Cone(float(record["ra"]), float(record["dec"]), float(record["radius"]), objects)
    snapshot.cones[cone.ra, cone.dec] = cone


def _number(value: Any) -> float | None:
    return None if value is None else float(value)


def _with_preferred(rows: list[NedRedshift], preferred: NedRedshift) -> list[NedRedshift]:
    """An object's redshifts, with what its row of the cone adds: which is preferred, and a flag."""
    marked = any(row.preferred for row in rows)
    for place, row in enumerate(rows):
        if abs(row.z - preferred.z) < 1e-6 and row.preferred == marked:
            flag = preferred.flag if row.flag == "UUN" and preferred.flag else row.flag
            return [*rows[:place], row._replace(flag=flag, preferred=True), *rows[place + 1 :]]
    return rows if marked else [preferred, *rows]


def _measurement(row: NedRedshift) -> Measurement:
    try:
        kind, doubtful = parse_type(row.flag)
    except ValueError:
        kind, doubtful = "UNKNOWN", "?" in row.flag
    return Measurement(
        z=row.z,
        type=kind,
        doubtful=doubtful,
        error=row.error or None,
        reference=row.reference or None,
        preferred=row.preferred,
        origin="NED",
    )


def _line(**record: object) -> str:
    return json.dumps(record, separators=(",", ":")) + "\n"

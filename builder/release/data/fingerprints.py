"""What a release remembers of each source, so that a later one can tell why it changed."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.redshifts import Measurement


@dataclass(frozen=True, kw_only=True)
class Fingerprint:
    """A source's conclusions, and short hashes of what led to them.

    Attributes:
        observations: The ids of its observations.
        files: The SHA-256 of its input files, shortened.
        spectrum: Hash of the stitched spectrum.
        literature: Hash of the candidate counterparts and their redshifts.
        review: Hash of the decisions.
        row: Hash of the catalog row.
        z_origin: Absent from format 1.
    """

    id: str
    name: str | None
    counterpart: str | None
    z_final: float | None
    z_source: str | None
    status: str | None
    z_irs: float | None
    z_post: float | None
    observations: tuple[str, ...]
    files: tuple[str, ...]
    spectrum: str
    literature: str
    review: str
    row: str
    z_origin: str | None = None

    @property
    def is_reliable(self) -> bool:
        """Whether its ``qf`` is 2 or more."""
        return self.status not in (None, "UNCERTAIN")

    @property
    def is_reviewed(self) -> bool:
        """Whether any decision applies to it."""
        return self.review != _hash([])


def short(sha256: str) -> str:
    """Enough of a hash to tell apart the files of a survey."""
    return sha256[:16]


def _hash(value: object) -> str:
    return short(hashlib.sha256(ascii(value).encode()).hexdigest())


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)


def _measurements(measurements: tuple[Measurement, ...]) -> list[tuple[float, str, str]]:
    return sorted(
        (float(m.z), m.type, f"{_number(m.error)} {m.doubtful} {m.preferred}") for m in measurements
    )


def fingerprint(entry: Entry, row: Mapping[str, Any]) -> Fingerprint:
    """The fingerprint of an entry, whose row of the catalog is ``row``."""
    source, identification = entry.source, entry.identification
    counterpart = identification.counterpart
    # The counterpart counts once among the candidates, so that choosing another is no news here.
    known = {
        c.name: c for c in (*([counterpart] if counterpart else []), *identification.candidates)
    }
    literature = (
        sorted((name, _measurements(c.measurements)) for name, c in known.items()),
        sorted({f"{h.name} {_number(h.z)} {h.z_type}" for h in source.observations}),
    )
    review = sorted(
        f"{_number(d.z)} {d.inconclusive} {d.counterpart}" + " galaxy" * (d.galactic is False)
        for d in entry.decisions
    )
    return Fingerprint(
        id=source.id,
        name=row["name"],
        counterpart=counterpart.name if counterpart else None,
        z_final=row["z_final"],
        z_source=row["z_source"],
        status=row["status"],
        z_irs=row["z_irs"],
        z_post=row["z_post"],
        observations=tuple(sorted({header.id for header in source.observations})),
        files=tuple(sorted({short(header.sha256) for header in source.observations})),
        spectrum=source.fingerprint,
        literature=_hash(literature),
        review=_hash(review),
        row=_hash(list(row.values())),
        z_origin=row["z_origin"],
    )

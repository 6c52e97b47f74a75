"""Whether the name and the redshift that came with a spectrum are those of its source.

CASSIS copies both from a search of NED around the position, and where that finds several objects
it takes one of them. They are dropped if they may be a neighbour's that has been rejected.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.redshifts import Measurement, agree, parse_type
from ideos.pipeline.counterparts.candidates import is_galactic, within
from ideos.pipeline.counterparts.records import Candidate, Identification
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.sample.source import Source

# A header's redshift this near to a catalog's is a copy of it.
_COPY = 1e-6


class Ruling(NamedTuple):
    """What becomes of one header.

    Attributes:
        drops_name, drops_z: They are, or may be, another object's.
        unsure: They are kept, though CASSIS took them from one of several objects.
        note: That, in words.
    """

    header: Header
    drops_name: bool = False
    drops_z: bool = False
    unsure: bool = False
    note: str | None = None


def without_guesses(source: Source) -> Source:
    """The source under a name that may tell candidates apart, which CASSIS's pick may not."""
    guesses = [h for h in source.observations if h.several_matches and _in_file(h, "name")]
    return renamed(source, guesses)


def renamed(source: Source, foreign: Sequence[Header]) -> Source:
    """The source, under another header's name or the observer's if it bears one of these."""
    if source.name is None or source.name not in {header.name for header in foreign}:
        return source
    names = [h.name for h in source.observations if h not in foreign]
    names += [h.target for h in source.observations]
    return replace(source, name=next(filter(None, names), None))


def rule_on(header: Header, found: Identification, z_sure: float | None) -> Ruling:
    """The ruling on a header. ``z_sure`` is the measured redshift, if it is reliable."""
    name, z = _in_file(header, "name"), _is_copy(header)
    parts = [f"name {header.name}"] * name + [f"redshift {header.z or 0:.6g}"] * z
    given = f"header's {' and '.join(parts)}"
    if parts and (cause := _name_objection(header, found, z_sure)):
        return Ruling(header, name, z, note=f"The {given} cannot be used: {cause}.")
    if z and (owner := _other_owner(header, found)):
        note = f"The header's {parts[-1]} cannot be used: it is that of {owner.name}."
        return Ruling(header, drops_z=True, note=note)
    if parts and header.several_matches and not _is_counterpart(header, found):
        note = (
            "CASSIS found several objects at this position, and no catalog tells which is the "
            f"source, so the {given} may be a neighbour's."
        )
        return Ruling(header, unsure=True, note=note)
    return Ruling(header)


def with_headers(known: Sequence[Measurement], rulings: Sequence[Ruling]) -> list[Measurement]:
    """The known redshifts, and those of the headers that add to them."""
    rows = list(known)
    for ruling in rulings:
        header, copied = ruling.header, _is_copy(ruling.header)
        if header.z is None or ruling.drops_z or (copied and any(m.origin == "NED" for m in rows)):
            continue  # NED's own rows supersede CASSIS's old copy.
        kind, doubtful = parse_type(header.z_type or "")
        if not any(abs(m.z - header.z) < _COPY and (copied or m.type == kind) for m in rows):
            origin = "header" if _in_file(header, "z") else "table"
            doubtful |= copied and ruling.unsure
            rows.append(Measurement(z=header.z, type=kind, doubtful=doubtful, origin=origin))
    return rows


def _name_objection(header: Header, found: Identification, z_sure: float | None) -> str | None:
    """Why the object that the header tells of is not the source, if it is not."""
    if _is_counterpart(header, found):
        return None
    if any(_bears_name(header, c) and not _may_be_mistyped(c, found) for c in found.candidates):
        return "that object is not the counterpart"
    if not header.several_matches:
        return None
    if found.candidates or found.method == "review":
        return "CASSIS found several objects here, and may have taken another than the source"
    if _is_copy(header) and z_sure is not None and not agree(z_sure, header.z or 0):
        return "CASSIS found several objects here, and the spectrum reliably gives another redshift"
    return None


def _other_owner(header: Header, found: Identification) -> Candidate | None:
    """A rejected candidate that has the header's very redshift, where the counterpart has not."""
    if _is_counterpart(header, found) and not header.several_matches:
        return None
    owners = [
        candidate
        for candidate in found.candidates
        if any(abs(m.z - (header.z or 0)) < _COPY for m in candidate.measurements)
    ]
    return owners[0] if owners and found.counterpart not in owners else None


def _may_be_mistyped(candidate: Candidate, found: Identification) -> bool:
    """Whether it lost only by its type, as a quasar does that is catalogued as a star."""
    placed = within(candidate, found.error_radius or 0)
    return found.method == "none" and placed and is_galactic(candidate)


def _is_counterpart(header: Header, found: Identification) -> bool:
    return found.counterpart is not None and _bears_name(header, found.counterpart)


def _bears_name(header: Header, candidate: Candidate) -> bool:
    if header.name is None or (header.several_matches and not _in_file(header, "name")):
        return False  # A source table's name does not say which object CASSIS took.
    return name_key(header.name) == name_key(candidate.name)


def _is_copy(header: Header) -> bool:
    """Whether its redshift is CASSIS's copy of one of NED's."""
    return header.format.startswith("cassis") and _in_file(header, "z")


def _in_file(header: Header, field: str) -> bool:
    """Whether the file gives this field, and no source table has replaced it."""
    return getattr(header, field) is not None and field not in header.from_table

"""A user's list of sources and their spectrum files."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import instrument_named
from ideos.pipeline.inputs.readers import FILE_SPELLINGS
from ideos.pipeline.inputs.readers.observation import stem_of
from ideos.pipeline.tables import POSITION_COLUMNS, Columns, Table
from ideos.pipeline.tables.redshifts import REDSHIFT_COLUMNS, typed_redshifts

SOURCE_COLUMNS: Columns = {
    "id": ("source id", "ideos id", "identifier"),
    "file": (*FILE_SPELLINGS, "spectrum"),
    "name": (
        *("source name", "object name", "object", "target", "target name", "galaxy"),
        *("galaxy name", "obj name", "targname", "ned name", "main id", "designation"),
    ),
    **POSITION_COLUMNS,
    **REDSHIFT_COLUMNS,
    "distance": ("dist",),
    "set": ("sample",),
    "kind": (),
    "aliases": ("alias", "other names", "alt names", "alternative names", "aka"),
    "instrument": ("instrume", "spectrograph"),
}
_NO_DISTANCE = (-1, -9, -9.9, -9.99, -99, -99.9, -99.99, -999, -9999)
_MEGAPARSECS = {"mpc": 1.0, "kpc": 1e-3, "pc": 1e-6}


@dataclass(frozen=True, kw_only=True)
class SourceRow:
    """What a source table says of a spectrum. Its values replace those in the file's header."""

    id: str
    name: str | None = None
    ra: float | None = None
    dec: float | None = None
    z: float | None = None
    z_type: str | None = None
    distance_mpc: float | None = None
    sample: str | None = None
    kind: str | None = None
    instrument: str | None = None
    aliases: tuple[str, ...] = ()


def source_rows(table: Table) -> list[tuple[str | None, SourceRow]]:
    """Each row's file, as written, and its other values."""
    table.require("file")
    if not len(table):
        raise InputError(table.file, "the source table has no rows")
    ids = _ids(table) if table.has("id") else [""] * len(table)
    names, samples, instruments = table.text("name"), table.text("set"), _instruments(table)
    kinds = table.text("kind")
    ra, dec = (angles.tolist() for angles in table.positions())
    redshifts, distances = typed_redshifts(table), _distances(table)
    aliases = [_names_in(cell or "") for cell in table.text("aliases")]
    rows = [
        SourceRow(
            id=ids[row],
            name=_one_line(names[row]),
            ra=None if math.isnan(ra[row]) else ra[row],
            dec=None if math.isnan(dec[row]) else dec[row],
            z=known.z if known else None,
            z_type=known.label if known else None,
            distance_mpc=distances[row],
            sample=samples[row],
            kind=kinds[row],
            instrument=instruments[row],
            aliases=aliases[row],
        )
        for row, known in enumerate(redshifts)
    ]
    files = table.text("file")
    if not table.has("id"):
        rows = _with_ids(table, rows, files)
    return list(zip(files, rows, strict=True))


def _with_ids(table: Table, rows: list[SourceRow], files: list[str | None]) -> list[SourceRow]:
    """Each row under its name, unless a row that differs has that too; else under its file's stem.

    Rows that differ only in their files share an id, and so are one source.
    """
    names = Counter((row.name or "").casefold() for row in set(rows))
    stems = [stem_of((file or "").replace("\\", "/").replace("*", "")) for file in files]
    named, first_row = [], dict[str, int]()
    for index, row in enumerate(rows):
        has_name = row.name and row.name.isprintable() and names[row.name.casefold()] == 1
        source_id = row.name if row.name and has_name else stems[index]
        if not source_id or not source_id.isprintable():
            raise table.error(index, "expected an id, a name or a file to take an id from")
        earlier = first_row.setdefault(source_id.casefold(), index)
        if earlier != index and not (has_name and rows[earlier] == row):
            cause = f"its id would be {source_id!r}, like that of {table.where(earlier)}"
            raise table.error(index, f"{cause}; add an 'id' column")
        named.append(replace(row, id=source_id))
    return named


def _instruments(table: Table) -> list[str | None]:
    names: list[str | None] = []
    for row, name in enumerate(table.text("instrument")):
        try:
            is_vague = name is None or re.fullmatch(r"(?i)spitzer|jwst|(jwst\W*)?miri", name)
            names.append(None if is_vague else instrument_named(name or "").name)
        except ValueError as error:
            raise table.error(row, f"instrument: {error}") from None
    return names


def _names_in(cell: str) -> tuple[str, ...]:
    """A list of names, parted by semicolons, bars or line breaks; or by commas if it has none."""
    parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", cell) else ",", cell)
    return tuple(name for part in parts if (name := " ".join(part.split())))


def _one_line(name: str | None) -> str | None:
    return None if name is None else " ".join(name.split())


def _ids(table: Table) -> list[str]:
    ids: list[str] = []
    first_row: dict[str, int] = {}
    for row, name in enumerate(table.text("id", verbatim=True)):
        if name is None:
            raise table.error(row, "the id is empty")
        if not name.isprintable():
            raise table.error(row, f"the id {name!r} holds a line break or a control character")
        if re.fullmatch(r"\d[.,]\d+E\+\d\d", name):
            raise table.error(row, f"a spreadsheet has rounded the id to {name}; store it as text")
        earlier = first_row.setdefault(name.casefold(), row)
        if earlier != row:
            how = "repeats" if ids[earlier] == name else "differs only in letter case from"
            raise table.error(
                row,
                f"the id {name!r} {how} that of {table.where(earlier)}; for a source of several "
                "files, give one row a folder or a pattern such as galaxy_*.fits",
            )
        ids.append(name)
    return ids


def _distances(table: Table) -> list[float | None]:
    unit = table.unit("distance") or "Mpc"
    if unit.lower() not in _MEGAPARSECS:
        raise InputError(table.file, f"expected distances in Mpc, kpc or pc, got {unit!r}")
    distances = [None if d in _NO_DISTANCE else d for d in table.optional_numbers("distance")]
    for row, distance in enumerate(distances):
        if distance is not None and distance < 0:
            raise table.error(row, f"expected a positive distance, got {distance:g}")
    return [None if d is None else d * _MEGAPARSECS[unit.lower()] for d in distances]

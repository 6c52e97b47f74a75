"""The user's own tables of counterparts and of literature redshifts."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.tables import POSITION_COLUMNS, Columns, Table, read_table
from ideos.pipeline.tables.redshifts import REDSHIFT_COLUMNS, typed_redshifts

ID_SPELLINGS = ("source id", "aor id", "source")
NAME_SPELLINGS = (
    *("object name", "ned name", "prefname", "counterpart", "object", "designation"),
    *("main id", "identifier"),
)

_MEASUREMENT_COLUMNS: Columns = {
    "id": ID_SPELLINGS,
    "name": NAME_SPELLINGS,
    **REDSHIFT_COLUMNS,
    "ztype": (*REDSHIFT_COLUMNS["ztype"], "z flag", "redshift flag"),
    "z_err": ("z error", "e z", "unc z", "redshift error", "error"),
    "reference": ("ref", "bibcode", "refcode"),
    "preferred": ("default", "fiducial"),
}
_COUNTERPART_COLUMNS: Columns = {
    **_MEASUREMENT_COLUMNS,
    **POSITION_COLUMNS,
    "type": ("ptype", "phys type", "object type", "kind", "otype", "otype s", "main type", "typ"),
    "position_error": ("pos err", "position err", "e pos"),
}
_LITERATURE_COLUMNS: Columns = {
    **_MEASUREMENT_COLUMNS,
    "ztype": (*_MEASUREMENT_COLUMNS["ztype"], "type"),
}
_ARCSEC_PER = {"arcsec": 1.0, "arcmin": 60.0, "deg": 3600.0, "mas": 0.001}


@dataclass(frozen=True)
class LiteratureRow:
    """A redshift for the source with this id or, without one, for the object of this name."""

    id: str | None
    name: str | None
    measurement: Measurement


def read_counterparts(
    path: Path, *, photometric: bool = False
) -> tuple[Table, list[tuple[str | None, Candidate]]]:
    """A table of objects, each with the id of the source that it is assigned to, if any.

    In a photometric catalog an ``id`` is the object's own, and redshifts are photometric unless
    their type is given.
    """
    columns = dict(_COUNTERPART_COLUMNS)
    if photometric:
        columns["name"] = (*NAME_SPELLINGS, "id", *columns.pop("id"))
    table = read_table(path, columns, required=("name", "ra", "dec") if photometric else ("name",))
    ra, dec = (values.tolist() for values in table.positions())
    ids = [None] * len(table) if photometric else table.text("id", verbatim=True)
    kinds, errors = table.text("type"), _position_errors(table)
    measurements = _measurements(table, "PHOT" if photometric else "UNKNOWN")
    rows = []
    for row, name in enumerate(table.text("name")):
        if name is None:
            raise table.error(row, "the name is missing")
        located, measurement = not math.isnan(ra[row]), measurements[row]
        if not (located or measurement or ids[row]):
            raise table.error(row, f"{name!r} has no position, no source id and no redshift")
        candidate = Candidate(
            name=" ".join(name.split()),
            ra=ra[row] if located else None,
            dec=dec[row] if located else None,
            kind=kinds[row],
            origin="photometric" if photometric else "table",
            measurements=(measurement,) if measurement else (),
            position_error=errors[row],
        )
        rows.append((ids[row], candidate))
    return table, rows


def read_literature(path: Path) -> tuple[Table, list[LiteratureRow]]:
    """A table with one row for each measurement. Rows without a redshift are passed over."""
    table = read_table(path, _LITERATURE_COLUMNS)
    if not any(map(table.has, ("z_spec", "z_other", "z_phot"))):
        table.require("z")
    if not table.has("id") and not table.has("name"):
        raise InputError(path, "expected an 'id' or a 'name' column to say whose each redshift is")
    ids, names = table.text("id", verbatim=True), table.text("name")
    rows = []
    for row, measurement in enumerate(_measurements(table, "UNKNOWN")):
        if measurement is None:
            continue
        if ids[row] is None and names[row] is None:
            raise table.error(row, "expected an id or a name, got neither")
        rows.append(LiteratureRow(ids[row], names[row], measurement))
    return table, rows


def _measurements(table: Table, untyped: str) -> list[Measurement | None]:
    errors = [sigma if sigma and sigma > 0 else None for sigma in table.optional_numbers("z_err")]
    references, preferred = table.text("reference"), table.booleans("preferred")
    return [
        found
        and replace(
            found, error=errors[row], reference=references[row], preferred=bool(preferred[row])
        )
        for row, found in enumerate(typed_redshifts(table, untyped))
    ]


def _position_errors(table: Table) -> list[float | None]:
    unit = (table.unit("position_error") or "arcsec").casefold().replace('"', "arcsec")
    if unit not in _ARCSEC_PER:
        expected = ", ".join(_ARCSEC_PER)
        raise InputError(table.file, f"position_error: expected a unit of {expected}, got {unit!r}")
    errors = table.optional_numbers("position_error")
    return [error * _ARCSEC_PER[unit] if error and error > 0 else None for error in errors]

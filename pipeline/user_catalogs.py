"""The user's own tables of counterparts and of literature redshifts."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from ideos.pipeline.entry import Candidate, Measurement
from ideos.pipeline.errors import InputError
from ideos.pipeline.literature import Z_RANGE, parse_type
from ideos.pipeline.tables import POSITION_COLUMNS, Columns, Table, read_table
from ideos.pipeline.tables.columns import simplify

ID_SPELLINGS = ("source id", "aor id", "source")
NAME_SPELLINGS = ("object name", "ned name", "prefname", "counterpart", "object", "designation")

_MEASUREMENT_COLUMNS: Columns = {
    "id": ID_SPELLINGS,
    "name": NAME_SPELLINGS,
    "z": ("redshift", "redshift z", "z ned", "z lit", "z spec", "z phot"),
    "ztype": ("redshift type", "z flag", "redshift flag"),
    "z_err": ("z error", "e z", "unc z", "redshift error", "error"),
    "reference": ("ref", "bibcode", "refcode"),
    "preferred": ("default", "fiducial"),
}
_COUNTERPART_COLUMNS: Columns = {
    **_MEASUREMENT_COLUMNS,
    **POSITION_COLUMNS,
    "type": ("ptype", "phys type", "object type", "kind"),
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
            name=name,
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
    table = read_table(path, _LITERATURE_COLUMNS, required=("z",))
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


def redshift_column(table: Table, key: str = "z") -> list[float | None]:
    """A column of redshifts. The usual marks for none, such as -1 and -99, read as missing."""
    values = table.optional_numbers(key)
    low, high = Z_RANGE
    for row, z in enumerate(values):
        if z is None or low <= z <= high:
            continue
        if z != -1 and not re.fullmatch(r"-9+(\.9+)?|99+(\.9+)?", f"{z:g}"):
            raise table.error(row, f"expected a redshift from {low} to {high:g}, got {z:g}")
        values[row] = None
    return values


def _measurements(table: Table, untyped: str) -> list[Measurement | None]:
    errors, types = table.optional_numbers("z_err"), table.text("ztype")
    references, preferred = table.text("reference"), table.booleans("preferred")
    untyped = _type_in_heading(table) or untyped
    rows: list[Measurement | None] = []
    for row, z in enumerate(redshift_column(table)):
        if z is None:
            rows.append(None)
            continue
        try:
            kind, doubtful = parse_type(types[row] or untyped)
        except ValueError as error:
            raise table.error(row, f"ztype: {error}") from None
        sigma = errors[row]
        measurement = Measurement(
            z=z,
            type=kind,
            doubtful=doubtful,
            error=sigma if sigma and sigma > 0 else None,
            reference=references[row],
            preferred=bool(preferred[row]),
        )
        rows.append(measurement)
    return rows


def _type_in_heading(table: Table) -> str | None:
    """The type that a redshift column called ``z_spec`` or ``z_phot`` gives its values."""
    if not table.has("z"):
        return None
    headings = [simplify(heading) for heading in table.grid.headings]
    kind = {"zspec": "SPEC", "zphot": "PHOT"}.get(headings[table.matches["z"].index])
    if kind and {"zspec", "zphot"} <= set(headings):
        cause = "has both 'z_spec' and 'z_phot'; expected a row for each redshift, with z and ztype"
        raise InputError(table.file, cause)
    return kind


def _position_errors(table: Table) -> list[float | None]:
    unit = (table.unit("position_error") or "arcsec").casefold().replace('"', "arcsec")
    if unit not in _ARCSEC_PER:
        expected = ", ".join(_ARCSEC_PER)
        raise InputError(table.file, f"position_error: expected a unit of {expected}, got {unit!r}")
    errors = table.optional_numbers("position_error")
    return [error * _ARCSEC_PER[unit] if error and error > 0 else None for error in errors]

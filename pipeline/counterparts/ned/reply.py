"""Reading NED's replies, and telling an empty answer from no answer.

Columns are taken by their FIELD ID, never by name: the one named ``Redshift`` is a count.
"""

import math
import re
from collections.abc import Mapping
from xml.etree import ElementTree

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.counterparts.ned.snapshot import NedObject, NedRedshift

# The classic service's IDs for the same columns.
_CLASSIC = {
    "main_col2": "prefname",
    "main_col3": "ra",
    "main_col4": "dec",
    "main_col5": "ptype",
    "main_col7": "z",
    "main_col8": "zflag",
    "main_col15": "n_zdf",
    "z_col5": "z",
    "z_col6": "unc_z",
    "z_col7": "reference",
}
_NO_OBJECTS = re.compile(r"no objects? (was |were )?found\.?", re.IGNORECASE)
_NO_REDSHIFTS = re.compile(r"no redshifts?( data)?( points?)? (was |were )?found\.?", re.IGNORECASE)


class NedError(IdeosError):
    """A query that was not answered."""


class TruncatedError(NedError):
    """A reply with fewer rows than the ``available`` that NED holds."""

    def __init__(self, returned: int, available: int) -> None:
        super().__init__(f"the reply is truncated: expected {available} rows, got {returned}")
        self.available = available


def parse_cone(data: bytes) -> tuple[NedObject, ...]:
    """The objects of a cone search."""
    return tuple(
        NedObject(
            name=_required(row, "prefname"),
            ra=_number(_required(row, "ra")),
            dec=_number(_required(row, "dec")),
            kind=row.get("ptype", ""),
            z=_optional_number(row["z"]),
            flag=row.get("zflag", ""),
            measured=int(_optional_number(row.get("n_zdf", "")) or 0),
        )
        for row in _rows(data, {"prefname", "ra", "dec", "z"}, _NO_OBJECTS)
    )


def parse_redshifts(data: bytes) -> tuple[NedRedshift, ...]:
    """An object's redshift measurements."""
    return tuple(
        NedRedshift(
            z=z,
            error=_optional_number(row.get("unc_z", "")),
            flag=(row.get("z_technique") or "U")
            + (row.get("z_method") or "UN")
            + "?" * ("?" in row.get("quality_flag", "")),
            reference=row["reference"],
            preferred=row.get("fiducial", "").casefold() in ("1", "t", "true"),
        )
        for row in _rows(data, {"z", "reference"}, _NO_REDSHIFTS)
        if (z := _optional_number(row["z"])) is not None
    )


def _rows(data: bytes, required: set[str], empty: re.Pattern[str]) -> list[dict[str, str]]:
    """The cells of each row by FIELD ID. ``empty`` is how NED words a result with no rows."""
    root = _document(data)
    notes = {
        element.get("name", ""): element
        for tag in ("INFO", "PARAM")
        for element in root.iterfind(f".//{{*}}{tag}")
    }
    value = {name: element.get("value", "").strip() for name, element in notes.items()}
    status, complaint = value.get("QUERY_STATUS"), value.get("Error")
    if status not in ("OK", "OVERFLOW"):
        words = "".join(notes["QUERY_STATUS"].itertext()).split() if status else ["no status"]
        raise NedError(f"NED reports an error: {' '.join(words)[:200] or status}")
    if complaint:
        if empty.fullmatch(complaint):
            return []
        raise NedError(f"NED reports an error: {complaint[:200]}")
    table = root.find(".//{*}TABLE")
    if table is None:
        if value.get("RECORDS_AVAILABLE") == "0":
            return []
        raise NedError("expected a table in the reply, got none")
    ids = [field.get("ID", "") for field in table.iterfind("{*}FIELD")]
    ids = [_CLASSIC.get(key, key) for key in ids]
    cells = [[(cell.text or "").strip() for cell in row] for row in table.iterfind(".//{*}TR")]
    declared = (value.get("RECORDS_AVAILABLE"), value.get("RECORDS_RETURNED"), table.get("nrows"))
    available = max((int(_number(count)) for count in declared if count), default=0)
    if available > len(cells) or status == "OVERFLOW":
        raise TruncatedError(len(cells), max(available, len(cells) + 1))
    if not cells and value.get("RECORDS_AVAILABLE") == "0":
        return []
    if missing := required - set(ids):
        raise NedError(f"the reply's table lacks the columns {', '.join(sorted(missing))}")
    if any(len(row) != len(ids) for row in cells) or table.find(".//{*}STREAM") is not None:
        raise NedError(f"expected rows of {len(ids)} plain cells in the reply, got something else")
    return [dict(zip(ids, row, strict=True)) for row in cells]


def _document(data: bytes) -> ElementTree.Element:
    if b"<VOTABLE" not in data[:5000] or b"<!ENTITY" in data:
        page = re.search(rb"<(!doctype )?html", data[:1000], re.IGNORECASE)
        raise NedError(f"expected a VOTable, got {'a web page' if page else 'something else'}")
    try:
        return ElementTree.fromstring(data.lstrip())
    except ElementTree.ParseError as error:
        raise NedError(f"the reply is cut short or damaged ({error})") from error


def _required(row: Mapping[str, str], key: str) -> str:
    if not row[key]:
        raise NedError(f"a row of the reply has no {key}")
    return row[key]


def _number(cell: str) -> float:
    try:
        if math.isfinite(number := float(cell)):
            return number
    except ValueError:
        pass
    raise NedError(f"expected a number in the reply, got {cell[:40]!r}")


def _optional_number(cell: str) -> float | None:
    return None if cell.casefold() in ("", "nan") else _number(cell)

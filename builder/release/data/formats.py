"""One table as ECSV, FITS, VOTable or CSV, with the same values and masks in each.

The rows are written here because astropy's writers lose data at the edges (a first cell that
starts with ``#``, UCDs in FITS, metadata in VOTable, accents) and take seconds per catalog.
astropy is the judge: the tests and ``ideos check`` read every format back with it.
"""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ideos.builder.release.data.fits import INT_NULL, binary_table, compact_unit, to_ascii
from ideos.builder.release.data.metadata import Keyword, unreleased_keywords
from ideos.pipeline.catalog.columns import SIMULATED, Column, Schema
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.errors import IdeosError

FORMAT_NAMES = {".ecsv": "ECSV", ".fits": "FITS", ".vot": "VOTable", ".csv": "CSV"}
SUFFIXES = tuple(FORMAT_NAMES)

# Apostrophes are matched too, so that taking one off always gives the text back.
_FORMULA = re.compile(r"'*[=+\-@\uff1d\uff0b\uff0d\uff20]")
_ECSV_TYPES = {"str": "string", "int": "int32", "float": "float64"}
_VOTABLE_TYPES = {
    "int": 'datatype="int"',
    "float": 'datatype="double"',
}


def check_suffix(path: Path) -> None:
    """Refuse a file name that does not say which format to write."""
    if path.suffix.lower() not in SUFFIXES:
        raise IdeosError(f"{path}: expected a name that ends in {', '.join(SUFFIXES)}")


def write_table(rows: Rows, path: Path) -> None:
    """Write a table that belongs to no release, in the format of the path's suffix."""
    check_suffix(path)
    keywords = unreleased_keywords(simulated=SIMULATED.name in rows.values)
    path.write_bytes(table_bytes(rows, path.suffix.lower(), keywords))


def table_bytes(rows: Rows, suffix: str, keywords: Sequence[Keyword]) -> bytes:
    """The table's file in the format of that suffix."""
    if suffix == ".fits":
        return b"".join(_fits(rows, keywords))
    lines = _csv(rows) if suffix == ".csv" else _WITH_HEADER[suffix](rows, keywords)
    return "\n".join([*lines, ""]).encode()


def spreadsheet_text(text: str) -> str:
    """``text``, after an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def read_csv(content: bytes) -> list[dict[str, str]]:
    """The rows of a CSV that ``table_bytes`` wrote, with each text as it was given."""
    names, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    if b"'" in content:
        rows = [[v[1:] if v[:1] == "'" and _FORMULA.match(v) else v for v in row] for row in rows]
    return [dict(zip(names, row, strict=True)) for row in rows]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _cells(rows: Rows, text: Callable[[str], str], missing: str) -> Iterator[tuple[str, ...]]:
    def cells(column: Column) -> Iterable[str]:
        if column.type != "str":
            return [numeral or missing for numeral in rows.numerals[column.name]]
        return [missing if value is None else text(value) for value in rows.values[column.name]]

    return zip(*map(cells, rows.schema.columns), strict=True)


def _csv(rows: Rows) -> Iterator[str]:
    yield ",".join(rows.values)
    yield from map(",".join, _cells(rows, lambda text: _quoted(spreadsheet_text(text)), ""))


def _yaml(value: Any) -> str:
    """The value in ASCII, as ECSV asks of a header. YAML reads JSON, and Python's escapes."""
    return json.dumps(value, ensure_ascii=False).encode("ascii", "backslashreplace").decode()


def _yaml_columns(schema: Schema) -> Iterator[str]:
    yield "datatype:"
    for column in schema.columns:
        fields = {
            "name": column.name,
            "unit": column.unit,
            "datatype": _ECSV_TYPES[column.type],
            "format": column.format,
            "description": column.description,
            "meta": {"ucd": column.ucd},
        }
        yield "- {" + ", ".join(f"{k}: {_yaml(v)}" for k, v in fields.items() if v) + "}"


def _ecsv(rows: Rows, keywords: Sequence[Keyword]) -> Iterator[str]:
    header = ["%ECSV 1.0", "---", *_yaml_columns(rows.schema), "meta: !!omap"]
    header += [f"- description: {_yaml(rows.schema.description)}"]
    header += [f"- {keyword.name}: {_yaml(keyword.value)}" for keyword in keywords]
    yield from (f"# {line}" for line in [*header, "schema: astropy-2.0"])
    yield " ".join(rows.values)
    yield from map(" ".join, _cells(rows, _quoted, '""'))


def _votable_type(kind: str, values: Iterable[Any]) -> str:
    """Text is ``char``, which every client reads, unless it needs more than ASCII."""
    if kind != "str":
        return _VOTABLE_TYPES[kind]
    plain = all(value is None or value.isascii() for value in values)
    return f'datatype="{"char" if plain else "unicodeChar"}" arraysize="*"'


def _votable(rows: Rows, keywords: Sequence[Keyword]) -> Iterator[str]:
    schema = rows.schema
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">'
    yield '<RESOURCE type="results">'
    if "ra" in rows.values:
        yield '<COOSYS ID="sky" system="ICRS"/>'
    yield f'<TABLE name="{schema.name}" nrows="{len(rows)}">'
    yield f"<DESCRIPTION>{escape(schema.description)}</DESCRIPTION>"
    for keyword in keywords:
        value = escape(str(keyword.value))
        yield f'<PARAM name="{keyword.name}" {_votable_type("str", [value])} value="{value}"/>'
    for column in schema.columns:
        kind = _votable_type(column.type, rows.values[column.name])
        attributes = f'name="{column.name}" {kind} ucd="{column.ucd}"'
        attributes += f' unit="{compact_unit(column.unit)}"' if column.unit else ""
        attributes += ' ref="sky"' if column.ucd.startswith("pos.eq") else ""
        yield f"<FIELD {attributes}><DESCRIPTION>{escape(column.description)}</DESCRIPTION></FIELD>"
    yield "<DATA><TABLEDATA>"
    for cells in _cells(rows, escape, ""):
        yield f"<TR><TD>{'</TD><TD>'.join(cells)}</TD></TR>"
    yield "</TABLEDATA></DATA>\n</TABLE>\n</RESOURCE>\n</VOTABLE>"


def _astropy_comments(schema: Schema) -> Iterator[str]:
    """The comment cards from which astropy takes descriptions, formats and UCDs."""
    yield "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--"
    for line in [*_yaml_columns(schema), "meta: {__serialized_columns__: {}}"]:
        pieces = [line[start : start + 70] for start in range(0, len(line), 70)]
        yield from (f"{piece}\\" for piece in pieces[:-1])
        yield pieces[-1]
    yield "--END-ASTROPY-SERIALIZED-COLUMNS--"


def _fits(rows: Rows, keywords: Sequence[Keyword]) -> Iterator[bytes]:
    arrays = {}
    for column in rows.schema.columns:
        values = rows.values[column.name]
        if column.type == "str":
            array = np.array([to_ascii(value or "") for value in values], "S")
        elif column.type == "int":
            array = np.array([INT_NULL if value is None else value for value in values], ">i4")
        else:
            array = np.array([np.nan if value is None else value for value in values], ">f8")
        arrays[column.name] = array
    records = np.empty(len(rows), [(name, array.dtype) for name, array in arrays.items()])
    for name, array in arrays.items():
        records[name] = array
    comments = list(_astropy_comments(rows.schema))
    return binary_table(
        rows.schema, records.dtype, len(rows), [records], keywords=keywords, comments=comments
    )


_WITH_HEADER = {".ecsv": _ecsv, ".vot": _votable}

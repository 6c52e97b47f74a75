"""The catalog for VizieR: a fixed-width table and the ReadMe that describes it byte by byte."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ideos.builder.release.data.citation import SUBJECTS, abstract, labelled_title
from ideos.builder.release.data.fits import to_ascii
from ideos.builder.release.data.info import (
    CASSIS_BIBCODE,
    CASSIS_REFERENCE,
    METHOD_BIBCODE,
    METHOD_REFERENCE,
    SOFTWARE,
    Counts,
    ReleaseInfo,
)
from ideos.pipeline.catalog.columns import Column, Value
from ideos.pipeline.catalog.rows import FLAGS, Rows
from ideos.pipeline.counterparts.ned.options import ACKNOWLEDGEMENT
from ideos.pipeline.verify import RULES

TABLE = "catalog.dat"
README = "ReadMe"
# VizieR recognises positions by these labels.
LABELS = {"ra": "RAdeg", "dec": "DEdeg"}

_WIDTH = 80
_RULE, _DOUBLE_RULE = "-" * _WIDTH, "=" * _WIDTH
_NOTES = {"rule": (1, RULES), "flags": (2, FLAGS)}


@dataclass(frozen=True)
class _Field:
    column: Column
    fortran: str
    width: int
    cells: list[str]
    has_blanks: bool


def cds_files(rows: Rows, info: ReleaseInfo, counts: Counts) -> dict[str, bytes]:
    """The ReadMe and its table, by name."""
    fields = [_field(column, rows.values[column.name]) for column in rows.schema.columns]
    lines = map(" ".join, zip(*(field.cells for field in fields), strict=True))
    return {
        README: "".join(f"{line}\n" for line in _readme(rows, fields, info, counts)).encode(),
        TABLE: "".join(f"{line}\n" for line in lines).encode(),
    }


def _field(column: Column, values: list[Value]) -> _Field:
    if column.type == "str":
        letter, spec, decimals = "A", "", ""
    elif column.type == "int":
        letter, spec, decimals = "I", "d", ""
    elif column.format.endswith("f"):
        letter, spec, decimals = "F", column.format, column.format[:-1]
    else:
        decimals = f".{int(column.format[1:-1]) - 1}"
        letter, spec = "E", f"{decimals}e"
    cells = ["" if value is None else to_ascii(format(value, spec)) for value in values]
    width = max(len(format(0, spec)), *map(len, cells), 1)
    pad = str.ljust if column.type == "str" else str.rjust
    padded = [pad(cell, width) for cell in cells]
    return _Field(column, f"{letter}{width}{decimals}", width, padded, None in values)


def _wrap(text: str, first: str = "    ", rest: str = "    ") -> list[str]:
    return textwrap.wrap(
        to_ascii(text), _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _readme(rows: Rows, fields: list[_Field], info: ReleaseInfo, counts: Counts) -> Iterator[str]:
    title = labelled_title(info)
    yield _first_line(title, info)
    yield _DOUBLE_RULE
    yield from _wrap(f"{title}, {info.label}", "", " ")
    yield from _wrap(", ".join(author.replace(",", "") for author in info.authors))
    yield from _wrap(f"<{info.url or 'Data release'} ({info.date.year})>")
    yield _DOUBLE_RULE
    yield "ADC_Keywords: Galaxies, IR ; Redshifts ; Spectra, infrared"
    yield "Mission_Name: Spitzer"
    yield from _wrap(" - ".join(SUBJECTS), "Keywords: ", " " * 10)
    yield "\nAbstract:"
    yield from _wrap(abstract(info, counts))
    yield "\nDescription:"
    yield from _wrap(
        "One row per source. A blank field has no value. Text is transliterated to ASCII."
        + (f" Licence: {info.licence}." if info.licence else "")
        + (f" DOI: {info.doi}." if info.doi else "")
    )
    record = sum(field.width + 1 for field in fields) - 1
    yield f"\nFile Summary:\n{_RULE}\n FileName      Lrecl  Records   Explanations\n{_RULE}"
    yield f"{README:<14}{_WIDTH:>6}{'.':>9}   This file"
    yield f"{TABLE:<14}{record:>6}{len(rows):>9}   {rows.schema.description}"
    yield _RULE
    yield from _byte_by_byte(fields)
    for name, (number, meanings) in _NOTES.items():
        yield from _note(number, name, meanings, rows.values[name])
    yield _RULE
    if not info.simulated:
        yield "\nAcknowledgements:"
        yield from _wrap(ACKNOWLEDGEMENT)
    yield "\nReferences:"
    yield from _wrap(f"{METHOD_REFERENCE} ({METHOD_BIBCODE}), method")
    yield from _wrap(f"{CASSIS_REFERENCE} ({CASSIS_BIBCODE}), CASSIS")
    yield _DOUBLE_RULE
    month = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * info.date.month - 3 :][:3]
    signature = f"{SOFTWARE} {info.software_version}    {info.date:%d}-{month}-{info.date.year}"
    yield "(End)" + signature.rjust(_WIDTH - 5)


def _first_line(title: str, info: ReleaseInfo) -> str:
    first = to_ascii(info.authors[0].split(",")[0])[:24] if info.authors else ""
    who = f"{first}{'+' * (len(info.authors) > 1)}, " if first else ""
    credit = f"({who}{info.date.year})"
    room = _WIDTH - len(credit) - 1
    return f"{to_ascii(title)[:room]:<{room}} {credit}"


def _byte_by_byte(fields: list[_Field]) -> Iterator[str]:
    yield f"\nByte-by-byte Description of file: {TABLE}\n{_RULE}"
    yield f"   Bytes  Format Units  Label          Explanations\n{_RULE}"
    start = 1
    for field in fields:
        column, stop = field.column, start + field.width - 1
        span = f"{start:>4}-{stop:>4}" if stop > start else f"{stop:>9}"
        label = LABELS.get(column.name, column.name)
        text = "? " * (field.has_blanks and column.type != "str") + column.description
        text += f" ({_NOTES[column.name][0]})" if column.name in _NOTES else ""
        lead = f"{span} {field.fortran:<6} {column.unit or '---':<6} {label:<14} "
        yield from _wrap(text, lead, " " * len(lead))
        start = stop + 2
    yield _RULE


def _note(
    number: int, name: str, meanings: Mapping[str, str], values: list[str | None]
) -> Iterator[str]:
    used = {code for value in set(values) if value for code in value.split()}
    yield f"Note ({number}): Values of {name} in this table:" + ("" if used else " none.")
    for code, meaning in meanings.items():
        if code in used:
            yield from _wrap(f"{code} = {meaning}", rest=" " * 8)

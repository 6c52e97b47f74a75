"""The tables for VizieR: fixed-width files, and the ReadMe that describes them byte by byte.

astropy's MRT writer loses digits and fails on missing values. cdspyreadme keeps them, but takes
over ten times as long, which every draft would pay.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ideos.builder.release.data.citation import SUBJECTS, abstract, labelled_title
from ideos.builder.release.data.credits import acknowledgements, from_cassis, missions
from ideos.builder.release.data.fits import compact_unit, to_ascii
from ideos.builder.release.data.info import (
    CASSIS_BIBCODE,
    CASSIS_REFERENCE,
    METHOD_BIBCODE,
    METHOD_REFERENCE,
    SOFTWARE,
    Counts,
    ReleaseInfo,
)
from ideos.pipeline.catalog.columns import Column
from ideos.pipeline.catalog.rows import FLAGS
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.observables.record import OBSERVABLE_FLAGS
from ideos.pipeline.verify import RULES

README = "ReadMe"
# VizieR recognises positions by these labels.
LABELS = {"ra": "RAdeg", "dec": "DEdeg"}

_WIDTH = 80
_RULE, _DOUBLE_RULE = "-" * _WIDTH, "=" * _WIDTH
# For each table, the columns of codes and what they mean.
_NOTES: dict[str, dict[str, Mapping[str, str]]] = {
    "catalog": {"rule": RULES, "flags": FLAGS},
    "observables": {"flags": OBSERVABLE_FLAGS},
}


@dataclass(frozen=True)
class _CdsField:
    column: Column
    fortran: str
    width: int
    cells: list[str]
    has_blanks: bool


def cds_files(tables: Sequence[Rows], info: ReleaseInfo, counts: Counts) -> dict[str, bytes]:
    """The ReadMe and its tables, by name."""
    files = {}
    summary: list[str] = []
    descriptions: list[str] = []
    for rows in tables:
        name = f"{rows.schema.name}.dat"
        fields = [_field(column, rows.values[column.name]) for column in rows.schema.columns]
        files[name] = _text(map(" ".join, zip(*(field.cells for field in fields), strict=True)))
        record = sum(field.width + 1 for field in fields) - 1
        lead = f"{name:<15}{record:>5}{len(rows):>9}   "
        summary += _wrap(rows.schema.description, lead, " " * len(lead))
        descriptions += _byte_by_byte(name, rows, fields)
    return {README: _text(_readme(summary, descriptions, info, counts)), **files}


def _text(lines: Iterable[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _field(column: Column, values: list[Any]) -> _CdsField:
    has_blanks = None in values
    if column.type == "str":
        texts = {value: to_ascii(value or "") for value in set(values)}
        width = max([1, *map(len, texts.values())])
        texts = {value: text.ljust(width) for value, text in texts.items()}
        return _CdsField(column, f"A{width}", width, [*map(texts.__getitem__, values)], has_blanks)
    if column.type == "int":
        letter, spec, decimals = "I", ".0f", ""
    elif column.format.endswith("f"):
        letter, spec, decimals = "F", column.format, column.format[:-1]
    else:
        decimals = f".{int(column.format[1:-1]) - 1}"
        letter, spec = "E", f"{decimals}e"
    numbers = np.array(values, float)
    # The longest are the largest and the smallest of either sign.
    sides = [side for side in (numbers[numbers > 0], numbers[numbers < 0]) if len(side)]
    width = max(len(format(end, spec)) for end in (0, *map(np.min, sides), *map(np.max, sides)))
    lines = f"%{width}{spec}\n" * len(values) % tuple(numbers.tolist())
    cells = lines.replace("nan".rjust(width), " " * width).splitlines()
    return _CdsField(column, f"{letter}{width}{decimals}", width, cells, has_blanks)


def _wrap(text: str, first: str = "    ", rest: str = "    ") -> list[str]:
    return textwrap.wrap(
        to_ascii(text), _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _readme(
    summary: list[str], descriptions: list[str], info: ReleaseInfo, counts: Counts
) -> Iterator[str]:
    title = labelled_title(info)
    yield _first_line(title, info)
    yield _DOUBLE_RULE
    yield from _wrap(f"{title}, {info.label}", "", " ")
    yield from _wrap(", ".join(author.replace(",", "") for author in info.authors))
    yield from _wrap(f"<{info.url or 'Data release'} ({info.date.year})>")
    yield _DOUBLE_RULE
    yield "ADC_Keywords: Galaxies, IR ; Redshifts ; Spectra, infrared"
    if observatories := missions(counts):
        yield f"Mission_Name: {' ; '.join(observatories)}"
    yield from _wrap(" - ".join(SUBJECTS), "Keywords: ", " " * 10)
    yield "\nAbstract:"
    yield from _wrap(abstract(info, counts))
    yield "\nDescription:"
    yield from _wrap(
        "One row per source. A blank field has no value. Text is transliterated to ASCII."
        + (f" Licence: {info.licence}." if info.licence else "")
        + (f" DOI: {info.doi}." if info.doi else "")
    )
    yield f"\nFile Summary:\n{_RULE}\n FileName      Lrecl  Records   Explanations\n{_RULE}"
    yield f"{README:<14}{_WIDTH:>6}{'.':>9}   This file"
    yield from (*summary, _RULE, *descriptions)
    if thanks := acknowledgements(info, counts):
        yield "\nAcknowledgements:"
        for sentence in thanks:
            yield from _wrap(sentence)
    yield "\nReferences:"
    yield from _wrap(f"{METHOD_REFERENCE} ({METHOD_BIBCODE}), method")
    if from_cassis(info, counts):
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


def _byte_by_byte(name: str, rows: Rows, fields: list[_CdsField]) -> Iterator[str]:
    notes = _NOTES[rows.schema.name]
    yield f"\nByte-by-byte Description of file: {name}\n{_RULE}"
    yield f"   Bytes  Format Units  Label          Explanations\n{_RULE}"
    start = 1
    for field in fields:
        column, stop = field.column, start + field.width - 1
        span = f"{start:>4}-{stop:>4}" if stop > start else f"{stop:>9}"
        label = LABELS.get(column.name, column.name)
        text = "? " * (field.has_blanks and column.type != "str") + column.description
        text += f" ({list(notes).index(column.name) + 1})" if column.name in notes else ""
        unit = compact_unit(column.unit or "---")
        lead = f"{span} {field.fortran:<6} {unit:<6} {label:<14} "
        yield from _wrap(text, lead, " " * len(lead))
        start = stop + 2
    yield _RULE
    for number, (coded, meanings) in enumerate(notes.items(), start=1):
        yield from _note(number, coded, meanings, rows.values[coded])
    yield _RULE


def _note(
    number: int, name: str, meanings: Mapping[str, str], values: list[str | None]
) -> Iterator[str]:
    used = {code for value in set(values) if value for code in value.split()}
    yield f"Note ({number}): Values of {name} in this table:" + ("" if used else " none.")
    for code, meaning in meanings.items():
        if code in used:
            yield from _wrap(f"{code} = {meaning}", rest=" " * 8)

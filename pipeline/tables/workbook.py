"""Excel workbooks (``.xlsx``). Each sheet is read as the text that it would be saved as."""

import datetime
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables.columns import Known
from ideos.pipeline.tables.delimited import read_delimited
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.typed import best_tables, reading

# A formula that no spreadsheet has worked out, as programs write them.
_NO_RESULT = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are a zip archive with an Excel workbook in it."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_workbook(
    data: bytes, file: object, known: Known, *, unnamed: Sequence[str], max_rows: int
) -> Grid:
    """The visible sheet that has most of the ``known`` columns."""
    import openpyxl

    with reading("workbook", file):
        warnings = tuple(_inspect(data, file))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {
            sheet.title: _lines(sheet, file, max_rows)
            for sheet in book.worksheets[: limits.TABLES_PER_FILE]
            if sheet.sheet_state == "visible"
        }
    grids, failures = [], []
    for title, lines in sheets.items():
        try:
            if any(line.strip() for line in lines):
                grid = read_delimited(lines, file, known, unnamed=unnamed, max_rows=max_rows)
                grids.append(replace(grid, format="xlsx", name=title))
        except InputError as error:
            failures.append(InputError(file, f"sheet {title!r}: {error.cause}"))
    if not grids:
        raise failures[0] if failures else InputError(file, "the workbook is empty")
    best, *others = best_tables(grids, lambda grid: grid.headings, known)
    return replace(best, others=tuple(others), warnings=best.warnings + warnings)


def _inspect(data: bytes, file: object) -> Iterator[str]:
    """Refuse a workbook that unpacks to too much, and warn of formulas without a value."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.TABLE_BYTES:
            most = limits.TABLE_BYTES // limits.MEGABYTE
            raise InputError(file, f"unpacks to more than the limit of {most} MB")
        for member in members:
            is_sheet = member.filename.startswith("xl/worksheets/")
            if is_sheet and (found := _NO_RESULT.search(archive.read(member))):
                yield (
                    f"{file}: the formula in {found[1].decode()} has no stored result and reads "
                    "as empty; open the workbook in a spreadsheet and save it"
                )


def _lines(sheet: Any, file: object, max_rows: int) -> list[str]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    rows, width, filled = [], 2, 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
        width, filled = max(width, len(cells)), number if cells else filled
        limits.check_cells(width * filled, file, max_rows=max_rows)
        if number > 2 * max_rows:
            if filled > max_rows:
                limits.check_rows(filled, file, limit=max_rows)
            break
    if all(len(cells) < 2 for cells in rows):  # Text that was pasted into one column.
        return ["".join(cells) for cells in rows[:filled]] + [""]
    return [_line(cells, width) for cells in rows[:filled]] + [""]


def _line(cells: list[str], width: int) -> str:
    if not cells or (len(cells) == 1 and cells[0].startswith(("#", "\\"))):
        return "".join(cells)
    quoted = ['"' + cell.replace('"', '""') + '"' if '"' in cell else cell for cell in cells]
    return "\t".join(quoted + [""] * (width - len(cells)))


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    # A spreadsheet takes a sexagesimal angle for a time of day, or from 24 on for a duration.
    if isinstance(value, datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value.total_seconds() < 0 else ""
        return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return " ".join(str(value).split())

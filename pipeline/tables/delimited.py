"""Text tables whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator, Sequence

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.limits import check_cells
from ideos.pipeline.tables.column_comments import described_unit
from ideos.pipeline.tables.columns import Known, is_unit, match_columns
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.headings import ALIGNED, TableHeader, find_header, split_cells
from ideos.pipeline.tables.positions import split_columns
from ideos.pipeline.tables.values import MISSING

_RULE = re.compile(r"[-=:+ ]*|```")


def read_delimited(
    lines: list[str],
    file: object,
    known: Known,
    *,
    unnamed: Sequence[str],
    max_rows: int,
) -> Grid:
    """The table below the line that names most of the ``known`` columns.

    ``unnamed`` gives the headings of a table that is nothing but numbers.
    """
    header = find_header(lines, known, unnamed)
    if not (match_columns(header.headings, known) or split_columns(header.headings)):
        blank = [""] * len(header.headings)
        return Grid(format="text", headings=header.headings, units=blank, rows=[])
    width = len(header.headings)
    check_cells(width * len(lines), file, max_rows=max_rows)
    units = [described_unit(text) for text in header.descriptions] or [""] * width
    rows: list[list[str]] = []
    numbers: list[int] = []
    warnings = []
    for number, cells in _records(lines, header, file):
        if cells is None:
            words = split_cells(lines[number - 1].strip().lstrip("#"), header.separator)
            if not rows and len(words) == width and _is_unit_row(words):
                units = [word.strip("()[] ") for word in words]
            elif header.separator != " " and len(words) == width:
                warnings.append(f"{file}: line {number} starts with # and is taken as a comment")
        elif _RULE.fullmatch("".join(cells)) or cells == header.headings:
            if len(rows) == 1 and "--" in "".join(cells) and _has_units(rows[0]):
                units, numbers = rows.pop(), []  # As VizieR writes them.
        elif not rows and _is_unit_row(cells):
            units = [cell.strip('()[]" ') for cell in (cells + units)[:width]]
        else:
            if len(cells) != width:
                cells = _fit_row(cells, lines, number, header, file)
            rows.append(cells)
            numbers.append(number)
    return Grid(
        format="text",
        headings=header.headings,
        units=units,
        descriptions=header.descriptions,
        rows=rows,
        lines=numbers,
        preamble=lines[: header.line if header.in_file else header.line + 1],
        separator=header.separator,
        warnings=tuple(warnings),
    )


def _records(
    lines: list[str], header: TableHeader, file: object
) -> Iterator[tuple[int, list[str] | None]]:
    """Each row's line number and cells; None for a comment."""
    separator, index = header.separator, header.line + 1
    while index < len(lines):
        line = lines[index]
        index += 1
        if line.lstrip().startswith("#") and not line.lstrip().upper().startswith("#N/A"):
            yield index, None
        elif '"' not in line:
            cells = line.partition(" # ")[0].split() if separator == " " else line.split(separator)
            yield index, [cell.strip() for cell in cells]
        elif separator == " ":
            yield index, split_cells(line, " ")
        else:
            cells, used = _quoted_record(lines, index - 1, separator, file)
            yield index, cells
            index += used - 1


def _quoted_record(
    lines: list[str], start: int, separator: str, file: object
) -> tuple[list[str], int]:
    """The cells of a row with quotes, which may span lines, and how many lines it took."""
    padding = re.compile(rf'" +(?={re.escape(separator)}|$)')
    for tidy in (False, True):
        rest = (lines[index] for index in range(start, len(lines)))
        source = ((padding.sub('"', line) if tidy else line) + "\n" for line in rest)
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            return [cell.strip() for cell in next(reader)], reader.line_num
        except csv.Error:
            continue
    raise InputError(file, f"line {start + 1}: a quotation mark is not closed at the cell's end")


def _is_unit_row(cells: list[str]) -> bool:
    stated = [cell for cell in cells if cell.strip("()[]").casefold() not in MISSING]
    # A lone letter is as likely to be a value as a unit.
    return all(map(is_unit, stated)) and any(len(cell) > 1 for cell in stated)


def _has_units(cells: list[str]) -> bool:
    """Whether a row that is ruled off from the others is one of units, some of them unknown."""
    has_numbers = any(re.fullmatch(r"[-+\d.:\s]*\d", cell) for cell in cells)
    return not has_numbers and any(len(cell) > 1 and is_unit(cell) for cell in cells)


def _fit_row(
    cells: list[str], lines: list[str], number: int, header: TableHeader, file: object
) -> list[str]:
    """A row of the wrong length made to fit, where that cannot put a cell in the wrong column."""
    width = len(header.headings)
    counts = f"line {number} has {len(cells)} cells for {width} columns"
    if header.separator == " ":
        aligned = ALIGNED.split(lines[number - 1].strip())
        if len(aligned) == width:
            return aligned
    elif len(cells) > width and not any(cells[width:]):
        return cells[:width]
    named = len("\n".join(header.headings).rstrip("\n").split("\n"))
    if len(cells) < named and number == len(lines):
        raise InputError(file, f"{counts} and no line end: the file is truncated")
    if header.separator == " ":
        raise InputError(file, f'{counts}; quote text that has spaces, and write "" for no value')
    if len(cells) > width:
        raise InputError(file, f"{counts}; quote any cell that contains {header.separator!r}")
    return cells + [""] * (width - len(cells))

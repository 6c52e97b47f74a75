"""Text tables whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.limits import check_cells
from ideos.pipeline.tables.columns import is_unit, match_columns
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.values import MISSING

_SEPARATORS = (",", ";", "\t", "|", " ")
_COMMENT = ("#", "%", "\\", "!", "//")
_HEADER_SEARCH_LINES = 500
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r'"([^"]*)"|([^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?)')
_ALIGNED = re.compile(r"\s{2,}|\t")
_RULE = re.compile(r"[-=:+ ]*|```")
_NUMBERS = re.compile(r'[\s"]*[-+.]?\d[-+\d.,;|eE\s"]*(?:nan[-+\d.,;|eE\s"]*)*', re.IGNORECASE)


@dataclass(frozen=True)
class _Header:
    """The headings, and the index of the last line above the rows."""

    line: int
    separator: str
    headings: list[str]
    in_file: bool = True


def read_delimited(
    lines: list[str],
    file: object,
    known: Mapping[str, tuple[str, int]],
    *,
    unnamed: Sequence[str],
    max_rows: int,
) -> Grid:
    """The table below the line that names most of the ``known`` columns.

    ``unnamed`` gives the headings of a table that is nothing but numbers.
    """
    header = _find_header(lines, known)
    numbers_only = _unnamed_header(lines, unnamed)
    if numbers_only and (header is None or len(header.headings) != len(numbers_only.headings)):
        header = numbers_only
    if header is None:
        header = _first_line(lines)
        if not match_columns(header.headings, known):
            blank = [""] * len(header.headings)
            return Grid(format="text", headings=header.headings, units=blank, rows=[])
    width = len(header.headings)
    check_cells(width * len(lines), file, max_rows=max_rows)
    units = [""] * width
    rows: list[list[str]] = []
    numbers, warnings = [], []
    for number, cells in _records(lines, header, file):
        if cells is None:
            words = _split(lines[number - 1].strip().lstrip("#"), header.separator)
            if not rows and len(words) == width and _is_unit_row(words):
                units = [word.strip("()[] ") for word in words]
            elif header.separator != " " and len(words) == width:
                warnings.append(f"{file}: line {number} starts with # and is taken as a comment")
        elif _RULE.fullmatch("".join(cells)) or cells == header.headings:
            continue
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
        rows=rows,
        lines=numbers,
        preamble=lines[: header.line if header.in_file else header.line + 1],
        separator=header.separator,
        warnings=tuple(warnings),
    )


def _find_header(lines: list[str], known: Mapping[str, tuple[str, int]]) -> _Header | None:
    """The line with most known headings. A title or comment may mention some of them too."""
    best, best_score = None, (0.0, 0.0, False)
    plain_lines = 0
    for index, line in enumerate(lines[:_HEADER_SEARCH_LINES]):
        line = line.strip(" ")
        commented = line.startswith(_COMMENT)
        plain_lines += bool(line) and not commented
        if best and best_score[0] > 1 and plain_lines > 20:
            break
        if not line or len(line) > 20_000 or _NUMBERS.fullmatch(line):
            continue
        for separator in _SEPARATORS:
            if separator != " " and separator not in line:
                continue
            headings = _split_headings(line, separator)
            if separator == " " and not _fits_next_row(lines, index, " ", len(headings)):
                aligned = _ALIGNED.split(line.lstrip("# ").strip())
                headings = aligned if _fits_next_row(lines, index, " ", len(aligned)) else headings
            count = float(len(match_columns(headings, known)))
            if count and not _fits_next_row(lines, index, separator, len(headings)):
                count /= 2
            score = (count, count / max(sum(map(bool, headings)), 1), not commented)
            if count and score > best_score:
                best, best_score = _Header(index, separator, headings), score
    if best is None:
        return None
    below = _next_row(lines, best.line)
    if best.separator in "\t " and below and _split(below, best.separator) == [below.strip()]:
        # A commented heading is often typed with spaces above rows that are parted otherwise.
        return _Header(best.line, _separator_of(below, len(best.headings)), best.headings)
    return best


def _split_headings(line: str, separator: str) -> list[str]:
    if line.startswith(_COMMENT):
        line = line.lstrip("".join(_COMMENT)).lstrip(" " if line[1:2] != "\t" else " \t")
        line = re.sub(r"^columns?\s*[:=]\s*", "", line, flags=re.IGNORECASE)
    if separator == " ":
        line = line.lstrip(";").partition(" #")[0]
        return [quoted or word for quoted, word in _HEADING.findall(line)]
    return _split(line, separator)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [quoted or word for quoted, word in _WORD.findall(line)]
    cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _next_row(lines: list[str], index: int) -> str | None:
    below = (line for line in lines[index + 1 : index + _HEADER_SEARCH_LINES] if line.strip())
    return next((line for line in below if not line.lstrip().startswith(_COMMENT)), None)


def _fits_next_row(lines: list[str], index: int, separator: str, width: int) -> bool:
    row = _next_row(lines, index)
    if row is None:
        return True
    if separator != " ":
        return separator in row
    return len(_split(row.partition(" # ")[0], " ")) == width


def _separator_of(row: str, width: int) -> str:
    return next((mark for mark in _SEPARATORS if len(_split(row, mark)) == width), " ")


def _unnamed_header(lines: list[str], names: Sequence[str]) -> _Header | None:
    row = _next_row(lines, -1)
    if row is None or not _NUMBERS.fullmatch(row):
        return None
    separator = next((mark for mark in ";\t|" if mark in row.strip()), None)
    if separator is None:
        separator = "," if ", " in row or len(row.split()) == 1 else " "
    separator = " " if separator == "\t" else separator
    width = len(_split(row, separator))
    if not 2 <= width <= len(names):
        return None
    if width > 2 and _split(row, separator)[-1].isdigit() and _split(row, separator)[-1] != "0":
        return None  # A whole number is more likely an order or a flag than a measurement.
    return _Header(lines.index(row) - 1, separator, list(names[:width]), in_file=False)


def _first_line(lines: list[str]) -> _Header:
    """The likeliest headings of a table with no known column, for the error message."""
    row = (_next_row(lines, -1) or "")[:2000]
    if _NUMBERS.fullmatch(row):
        return _Header(0, " ", [])
    separator = max(_SEPARATORS[:-1], key=row.count)
    separator = separator if separator in row else " "
    return _Header(0, separator, _split(row, separator))


def _records(
    lines: list[str], header: _Header, file: object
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
            yield index, _split(line, " ")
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


def _fit_row(
    cells: list[str], lines: list[str], number: int, header: _Header, file: object
) -> list[str]:
    """A row of the wrong length made to fit, where that cannot put a cell in the wrong column."""
    width = len(header.headings)
    counts = f"line {number} has {len(cells)} cells for {width} columns"
    if header.separator == " ":
        aligned = _ALIGNED.split(lines[number - 1].strip())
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

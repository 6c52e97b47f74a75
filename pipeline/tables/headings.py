"""Finding the headings of delimited text, and what parts its cells."""

import csv
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from ideos.pipeline.tables.column_comments import (
    column_cards,
    described_headings,
    numbered_comments,
)
from ideos.pipeline.tables.columns import Known, match_columns
from ideos.pipeline.tables.keywords import is_assignment

_SEPARATORS = (",", ";", "\t", "|", " ")
_COMMENT = ("#", "%", "\\", "!", "//")
_HEADER_SEARCH_LINES = 500
_REMARK = re.compile(r"\W+(?:COMMENT|HISTORY)\s{1,9}[^\s,;|]")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r'"([^"]*)"|([^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?)')
ALIGNED = re.compile(r"\s{2,}|\t")
_NUMBERS = re.compile(r'[\s"]*[-+.]?\d[-+\d.,;|eE\s"]*(?:nan[-+\d.,;|eE\s"]*)*', re.IGNORECASE)


@dataclass(frozen=True)
class TableHeader:
    """The headings, and the index of the last line above the rows."""

    line: int
    separator: str
    headings: list[str]
    in_file: bool = True
    descriptions: Sequence[str] = ()


def find_header(lines: list[str], known: Known, unnamed: Sequence[str]) -> TableHeader:
    """The headings on a line, in comments that number the columns, or else the ``unnamed`` ones."""
    row = _next_row(lines, -1)
    first = lines.index(row) if row else 0
    comments = numbered_comments(lines[:first])
    descriptions = list(comments.values()) or column_cards(lines[:first])
    headings = described_headings(descriptions, known)
    described = len(match_columns(headings, known))
    header = _best_line(lines, known, comments if described > 1 else ())
    named = len(match_columns(header.headings, known)) if header else 0
    if row and described > 1:
        if header and (header.line >= first or named >= described):
            fits = len(header.headings) == len(descriptions)
            return replace(header, descriptions=descriptions if fits else ())
        separator = _separator_of(row, len(headings))
        undescribed = [""] * (len(split_cells(row, separator)) - len(headings))
        headings, descriptions = headings + undescribed, descriptions + undescribed
        return TableHeader(first - 1, separator, headings, in_file=False, descriptions=descriptions)
    numbers_only = _unnamed_header(lines, unnamed)
    if numbers_only and not (header and _heads(header, numbers_only, known)):
        return numbers_only
    if row and header and numbers_only and header.separator not in row:
        return replace(header, separator=numbers_only.separator)
    return header or _first_line(lines)


def _heads(comment: TableHeader, numbers: TableHeader, known: Known) -> bool:
    """Whether a comment heads bare numbers, or only happens to have as many words."""
    matches = match_columns(comment.headings, known)
    usual = dict(enumerate(numbers.headings))
    is_named = len(matches) > 1 or any(usual.get(m.index) == key for key, m in matches.items())
    return is_named and len(comment.headings) == len(numbers.headings)


def _best_line(lines: list[str], known: Known, skipped: Collection[int]) -> TableHeader | None:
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
        if commented and (index in skipped or is_assignment(line) or _REMARK.match(line)):
            continue
        for separator in _SEPARATORS:
            if separator != " " and separator not in line:
                continue
            headings = _split_headings(line, separator)
            if separator == " " and not _fits_next_row(lines, index, " ", len(headings)):
                aligned = ALIGNED.split(line.lstrip("# ").strip())
                headings = aligned if _fits_next_row(lines, index, " ", len(aligned)) else headings
            count = float(len(match_columns(headings, known)))
            if count and not _fits_next_row(lines, index, separator, len(headings)):
                count /= 2
            score = (count, count / max(sum(map(bool, headings)), 1), not commented)
            if count and score > best_score:
                best, best_score = TableHeader(index, separator, headings), score
    if best is None:
        return None
    below = _next_row(lines, best.line)
    if best.separator in "\t " and below and split_cells(below, best.separator) == [below.strip()]:
        # A commented heading is often typed with spaces above rows that are parted otherwise.
        return TableHeader(best.line, _separator_of(below, len(best.headings)), best.headings)
    return best


def _split_headings(line: str, separator: str) -> list[str]:
    if line.startswith(_COMMENT):
        line = line.lstrip("".join(_COMMENT)).lstrip(" " if line[1:2] != "\t" else " \t")
        line = re.sub(r"^columns?\s*[:=]\s*", "", line, flags=re.IGNORECASE)
    if separator == " ":
        line = line.lstrip(";").partition(" #")[0]
        return [quoted or word for quoted, word in _HEADING.findall(line)]
    return split_cells(line, separator)


def split_cells(line: str, separator: str) -> list[str]:
    """The cells of one line."""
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
    return len(split_cells(row.partition(" # ")[0], " ")) == width


def _separator_of(row: str, width: int) -> str:
    counts = {mark: len(split_cells(row, mark)) for mark in _SEPARATORS}
    exact = (mark for mark, count in counts.items() if count == width)
    return next(exact, None) or max(counts, key=counts.__getitem__)


def _unnamed_header(lines: list[str], names: Sequence[str]) -> TableHeader | None:
    row = _next_row(lines, -1)
    if row is None or not _NUMBERS.fullmatch(row):
        return None
    separator = next((mark for mark in ";\t|" if mark in row.strip()), None)
    if separator is None:
        separator = "," if ", " in row or len(row.split()) == 1 else " "
    separator = " " if separator == "\t" else separator
    width = len(split_cells(row, separator))
    if not 2 <= width <= len(names):
        return None
    if (
        width > 2
        and split_cells(row, separator)[-1].isdigit()
        and split_cells(row, separator)[-1] != "0"
    ):
        return None  # A whole number is more likely an order or a flag than a measurement.
    return TableHeader(lines.index(row) - 1, separator, list(names[:width]), in_file=False)


def _first_line(lines: list[str]) -> TableHeader:
    """The likeliest headings of a table with no known column, for the error message."""
    row = (_next_row(lines, -1) or "")[:2000]
    if _NUMBERS.fullmatch(row):
        return TableHeader(0, " ", [])
    separator = max(_SEPARATORS[:-1], key=row.count)
    separator = separator if separator in row else " "
    return TableHeader(0, separator, split_cells(row, separator))

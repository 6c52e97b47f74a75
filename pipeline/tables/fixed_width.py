"""Text tables that declare where their columns lie: IPAC tables and CDS machine-readable ones."""

import re
from itertools import pairwise

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables.grid import Grid

_BYTES = re.compile(r"#?\s*(\d+)(?:\s*-\s*(\d+))?\s+([AIFE])[\d.]+\s+(\S+)\s+(\S+)(.*)")
_RULE = re.compile(r"#?\s*[-=]{20,}\s*")
_HEADER_LINES = 2000


def read_ipac(lines: list[str], file: object) -> Grid | None:
    """The table, or None if the lines are not an IPAC table. Stray text may precede it."""
    starts = (i for i, line in enumerate(lines[:_HEADER_LINES]) if line.lstrip().startswith("|"))
    first = next(starts, None)
    if first is None:
        return None
    filled = [(i + 1, line) for i, line in enumerate(lines) if i >= first and line.strip()]
    header = [line for _, line in filled[:5] if line.lstrip().startswith("|")]
    body = [row for row in filled[len(header) :] if not row[1].startswith(("\\", "#"))]
    if len(header) > 4 or (len(header) > 2 and not body and "--" in header[1]):
        return None  # Every row has bars: delimited text.
    fields = [[cell.strip(" -\t") for cell in line.strip().split("|")[1:-1]] for line in header]
    width = len(fields[0])
    if not width or any(len(cells) != width for cells in fields):
        raise InputError(file, f"line {first + 1}: the IPAC column headings are cut or damaged")
    bars = [index for index, mark in enumerate(header[0]) if mark == "|"]
    nulls = fields[3] if len(fields) > 3 else [""] * width
    _check_complete(body, len(lines), file)
    rows = []
    for number, line in body:
        cells = line.split()
        is_numbers = len(cells) == width and cells[0][0].isdigit()
        if not is_numbers and all(line[bar : bar + 1] in " " for bar in bars):
            cells = [line[start + 1 : stop].strip() for start, stop in pairwise(bars)]
        elif len(cells) != width:
            raise InputError(file, f"line {number} does not line up with the | of the headings")
        rows.append(["" if cell == null else cell for cell, null in zip(cells, nulls, strict=True)])
    return Grid(
        format="ipac",
        headings=fields[0],
        units=fields[2] if len(fields) > 2 else [""] * width,
        rows=rows,
        lines=[number for number, _ in body],
        preamble=lines[:first],
    )


def read_mrt(lines: list[str], file: object) -> Grid | None:
    """The table, or None if the lines have no byte-by-byte description."""
    top = lines[:_HEADER_LINES]
    first = next((i for i, line in enumerate(top) if "Byte-by-byte Description" in line), None)
    if first is None:
        return None
    last = max((i for i, line in enumerate(top) if _RULE.fullmatch(line)), default=first)
    fields = [parts for line in lines[first:last] if (parts := _BYTES.match(line))]
    if not fields:
        raise InputError(file, "the byte-by-byte description lists no columns")
    spans = [(int(parts[1]) - 1, int(parts[2] or parts[1])) for parts in fields]
    numeric = [span for span, parts in zip(spans, fields, strict=True) if parts[3] != "A"]
    body = [
        (number, line)
        for number, line in enumerate(lines[last + 1 :], last + 2)
        if line.strip() and not line.startswith("#")
    ]
    _check_complete(body, len(lines), file)
    rows = []
    for number, line in body:
        cells = [line[start:stop].strip() for start, stop in spans]
        whole = "".join(cells).replace(" ", "") == "".join(line.split())
        if not whole or any(" " in line[start:stop].strip() for start, stop in numeric):
            cells = line.split()  # An editor has moved the columns.
            if len(cells) != len(spans):
                raise InputError(file, f"line {number} does not follow the byte description")
        rows.append(cells)
    return Grid(
        format="mrt",
        headings=[parts[5] for parts in fields],
        units=[parts[4].strip("-") for parts in fields],
        descriptions=[parts[6] for parts in fields],
        rows=rows,
        lines=[number for number, _ in body],
        preamble=lines[:last],
    )


def _check_complete(body: list[tuple[int, str]], line_count: int, file: object) -> None:
    """Refuse a last row that has no line end and is shorter than those above it."""
    if len(body) > 1 and body[-1][0] == line_count:
        above = min(len(line.rstrip()) for _, line in body[-9:-1])
        if len(body[-1][1]) < above:
            raise InputError(file, f"line {line_count} stops short: the file is truncated")

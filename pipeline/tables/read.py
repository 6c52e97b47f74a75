"""Recognising a table's format by its content."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables import typed
from ideos.pipeline.tables.columns import Columns, Match, match_columns, spellings
from ideos.pipeline.tables.decode import decode
from ideos.pipeline.tables.delimited import read_delimited
from ideos.pipeline.tables.fixed_width import read_ipac, read_mrt
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.table import Table

_KEYWORD = re.compile(r"[\\#]\s*([A-Za-z][\w -]{0,60}?)\s*[=:](.*)")


def read_table(path: Path, columns: Columns, *, required: Sequence[str] = ()) -> Table:
    """Read a table in delimited text, IPAC, MRT, ECSV, FITS or VOTable form, gzipped or not.

    Args:
        columns: For each wanted column's key, its other spellings. Letter case, spaces,
            punctuation and a unit in the heading do not matter.
        required: The keys that the file must have.

    Raises:
        InputError: If the file cannot be read, or can be read in more than one way.
    """
    data = limits.read_file(path, limit=limits.TABLE_BYTES)
    return parse_table(data, str(path), columns, required=required)


def parse_table(
    data: bytes,
    file: str,
    columns: Columns,
    *,
    required: Sequence[str] = (),
    unnamed: Sequence[str] = (),
    max_rows: int = limits.TABLE_ROWS,
) -> Table:
    """`read_table` for bytes; ``unnamed`` are the keys of a table that has no headings."""
    sha256 = hashlib.sha256(data).hexdigest()
    data = limits.unpack(data, file, limit=limits.TABLE_BYTES)
    known = spellings(columns)
    if data.startswith(b"SIMPLE  ="):
        grid, assumed = typed.read_fits(data, file, known, max_rows=max_rows), False
    else:
        text, assumed = decode(data, file)
        grid = _read_text(text, file, known, unnamed, max_rows)
    matches = match_columns(grid.headings, known)
    _check_twins(grid, matches, file)
    limits.check_rows(len(grid.rows), file, limit=max_rows)
    warnings = grid.warnings
    if assumed and not all(row[m.index].isascii() for row in grid.rows for m in matches.values()):
        warnings += (f"{file}: not UTF-8; accented letters were read as Windows-1252",)
    table = Table(
        file=file,
        sha256=sha256,
        grid=grid,
        matches=matches,
        keywords=grid.keywords or _keywords(grid.preamble),
        assumed_code_page=assumed,
        warnings=warnings,
    )
    table.require(*required)
    return table


def _read_text(
    text: str,
    file: str,
    known: Mapping[str, tuple[str, int]],
    unnamed: Sequence[str],
    max_rows: int,
) -> Grid:
    start = text[:5000].lstrip()
    if start.startswith("<"):
        if "<VOTABLE" not in start:
            raise InputError(file, "expected a table, got XML or HTML that is not a VOTable")
        return typed.read_votable(text, file, max_rows=max_rows)
    if text.count("\n") > 2 * max_rows:  # Far too long, whatever headers and blank lines it has.
        limits.check_rows(text.count("\n"), file, limit=max_rows)
    lines = text.split("\n")
    if start.startswith("# %ECSV"):
        return typed.read_ecsv(lines, file, max_rows=max_rows)
    return (
        read_mrt(lines, file)
        or read_ipac(lines, file)
        or read_delimited(lines, file, known, unnamed=unnamed, max_rows=max_rows)
    )


def _check_twins(grid: Grid, matches: Mapping[str, Match], file: str) -> None:
    for key, match in matches.items():
        if match.twin is not None and any(r[match.index] != r[match.twin] for r in grid.rows):
            numbers = f"{match.index + 1} and {match.twin + 1}"
            raise InputError(file, f"columns {numbers} are both {key!r}; rename or remove one")


def _keywords(preamble: Sequence[str]) -> dict[str, str]:
    """The ``\\key = value`` and ``# key: value`` lines above a table."""
    pairs = (parts for line in preamble if (parts := _KEYWORD.match(line.strip())))
    return {parts[1].upper(): parts[2].strip().strip("'\"").strip() for parts in pairs}

"""Recognising a table's format by its content."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables import positions, typed
from ideos.pipeline.tables.column_comments import commented_units
from ideos.pipeline.tables.columns import ColumnMatch, Columns, Known, match_columns, spellings
from ideos.pipeline.tables.decode import decode
from ideos.pipeline.tables.delimited import read_delimited
from ideos.pipeline.tables.fixed_width import read_ipac, read_mrt
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.ignored import ignored_columns
from ideos.pipeline.tables.keywords import stated_keywords, with_cards_commented
from ideos.pipeline.tables.table import Table
from ideos.pipeline.tables.workbook import is_workbook, read_workbook


def read_table(path: Path, columns: Columns, *, required: Sequence[str] = ()) -> Table:
    """Read a table in delimited text, IPAC, MRT, ECSV, FITS, VOTable or xlsx form, gzipped or not.

    Args:
        columns: For each wanted column's key, its other spellings. Letter case, spaces,
            punctuation and a unit in the heading do not matter.
        required: The keys that the file must have.

    Raises:
        InputError: If the file cannot be read, or can be read in more than one way.
    """
    data = limits.read_file(path, limit=limits.TABLE_BYTES)
    table = parse_table(data, str(path), columns, required=required)
    unread = (*unread_tables(table), *ignored_columns(table, columns))
    return replace(table, warnings=table.warnings + unread)


def unread_tables(table: Table) -> tuple[str, ...]:
    """A warning, if the file has more tables like this one."""
    if not table.others:
        return ()
    name = f", {table.grid.name!r}," if table.grid.name else ""
    return (f"{table.file}: only the first{name} of its {len(table.others) + 1} tables is read",)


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
    assumed = False
    if typed.is_fits(data):
        grid = typed.read_fits(data, file, known, max_rows=max_rows)
    elif is_workbook(data):
        grid = read_workbook(data, file, known, unnamed=unnamed, max_rows=max_rows)
    else:
        text, assumed = decode(data, file)
        grid = _read_text(text, file, known, unnamed, max_rows)
    limits.check_rows(sum(len(part.rows) for part in (grid, *grid.others)), file, limit=max_rows)
    table = make_table(grid, file, known, sha256=sha256, assumed=assumed)
    table.require(*required)
    return table


def make_table(
    grid: Grid, file: str, known: Known, *, sha256: str = "", assumed: bool = False
) -> Table:
    """The ``known`` columns of a grid; ``assumed`` says that its code page was a guess."""
    if "ra" in known:
        grid = positions.with_whole_positions(grid, known)
    matches = match_columns(grid.headings, known)
    _check_twins(grid, matches, file)
    if grid.format in ("text", "xlsx"):
        for key, unit in commented_units(grid.preamble, known).items():
            if key in matches and not matches[key].unit:
                matches[key] = replace(matches[key], unit=unit)
    warnings = grid.warnings
    if assumed and not all(row[m.index].isascii() for row in grid.rows for m in matches.values()):
        warnings += (f"{file}: not UTF-8; accented letters were read as Windows-1252",)
    keywords = {**stated_keywords(grid.preamble), **grid.keywords}
    equinox = _column_equinox(grid, matches, file)
    rows_give_equinox = equinox is None
    if equinox is None and "ra" in matches:
        equinox = positions.keyword_equinox(keywords)
        if equinox is None:
            equinox = positions.commented_equinox(grid.preamble) or positions.J2000
            if equinox != positions.J2000:
                warnings += (f"{file}: the positions are taken for {equinox}, as a comment says",)
    return Table(
        file=file,
        sha256=sha256,
        grid=grid,
        matches=matches,
        keywords=keywords,
        assumed_code_page=assumed,
        equinox=equinox or positions.J2000,
        rows_give_equinox=rows_give_equinox,
        others=tuple(make_table(other, file, known) for other in grid.others),
        warnings=warnings,
    )


def _column_equinox(grid: Grid, matches: Mapping[str, ColumnMatch], file: str) -> str | None:
    """The equinox in the headings, units or descriptions of the position."""
    columns = [matches[key].index for key in ("ra", "dec") if key in matches]
    for texts in (grid.headings, grid.units, grid.descriptions):
        found = {positions.mentioned_equinox(texts[index]) for index in columns if texts} - {None}
        if len(found) > 1:
            both = " and ".join(repr(grid.headings[index]) for index in columns)
            raise InputError(file, f"{both} are of different equinoxes")
        if found:
            return found.pop()
    return None


def _read_text(text: str, file: str, known: Known, unnamed: Sequence[str], max_rows: int) -> Grid:
    start = text[:5000].lstrip()
    if start.startswith("<"):
        if "<VOTABLE" not in start:
            raise InputError(file, "expected a table, got XML or HTML that is not a VOTable")
        return typed.read_votable(text, file, known, max_rows=max_rows)
    if text.count("\n") > 2 * max_rows:  # Far too long, whatever headers and blank lines it has.
        limits.check_rows(text.count("\n"), file, limit=max_rows)
    lines = text.split("\n")
    if start.startswith("# %ECSV"):
        return typed.read_ecsv(lines, file, max_rows=max_rows)
    lines = with_cards_commented(lines)
    return (
        read_mrt(lines, file)
        or read_ipac(lines, file)
        or read_delimited(lines, file, known, unnamed=unnamed, max_rows=max_rows)
    )


def _check_twins(grid: Grid, matches: Mapping[str, ColumnMatch], file: str) -> None:
    for key, match in matches.items():
        if match.twin is not None and any(r[match.index] != r[match.twin] for r in grid.rows):
            numbers = f"{match.index + 1} and {match.twin + 1}"
            raise InputError(file, f"columns {numbers} are both {key!r}; rename or remove one")

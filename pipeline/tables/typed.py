"""Tables that declare their columns' types (FITS, VOTable, ECSV), read by astropy."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.limits import TABLES_PER_FILE, check_rows
from ideos.pipeline.tables.columns import Known, match_columns
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.keywords import meta_keywords

T = TypeVar("T")

_LONGEST_VOTABLE_CELL = 100_000


def is_fits(data: bytes) -> bool:
    """Whether the bytes start as a FITS file does, and are not text under a copy of its header."""
    return data.startswith(b"SIMPLE  =") and not re.search(rb"[\r\n]", data[:82])


def read_fits(data: bytes, file: object, known: Known, *, max_rows: int) -> Grid:
    """The table extension that has most of the ``known`` columns."""
    from astropy.io import fits
    from astropy.table import Table

    with reading("FITS file", file), fits.open(io.BytesIO(data)) as units:
        tables = [unit for unit in units if isinstance(unit, fits.BinTableHDU | fits.TableHDU)]
        if not tables:
            cut = len(data) % 2880 != 0
            raise InputError(file, f"the FITS file {'is truncated' if cut else 'holds no table'}")
        grids = []
        for unit in best_tables(tables, lambda unit: unit.columns.names, known):
            check_rows(unit.header["NAXIS2"], file, limit=max_rows)
            if unit.fileinfo()["datLoc"] + unit.size > len(data):
                raise InputError(file, "the FITS file is truncated")
            table, header = Table.read(unit), unit.header
            stated = {column.name: column.unit or "" for column in unit.columns}
            notes = {
                column.name: f"{header.get(f'TCOMM{n}', '')} {header.comments[f'TTYPE{n}']}"
                for n, column in enumerate(unit.columns, 1)
            }
            grid = _grid("fits", table, stated, notes, file, max_rows)
            cards = [*units[0].header.cards, *header.cards]
            keywords = meta_keywords({**units[0].header, **header})
            # The comment on a position may be all that gives its equinox.
            remarks = [f"RA {card.comment}" for card in cards if card.keyword.startswith("RA")]
            grids.append(replace(grid, name=unit.name, keywords=keywords, preamble=remarks))
        return replace(grids[0], others=tuple(grids[1:]))


def read_votable(text: str, file: object, known: Known, *, max_rows: int) -> Grid:
    """The table of a VOTable document that has most of the ``known`` columns."""
    from astropy.io import votable

    if re.search(r"<!ENTITY|<STREAM[^>]*\shref", text):
        raise InputError(file, "the VOTable refers to data outside itself; save it with its data")
    sizes = [int(size) for size in re.findall(r"""arraysize=["'](\d+)""", text)]
    check_rows(text.count("<TR"), file, limit=max_rows)
    if max(sizes, default=0) > _LONGEST_VOTABLE_CELL:
        raise InputError(file, f"declares a cell of more than {_LONGEST_VOTABLE_CELL:,} values")
    # The text is decoded already, and the rows present count, not the number declared.
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    text = re.sub(r"""(<TABLE\b[^>]*?)\snrows=["']\d+["']""", r"\1", text)
    with reading("VOTable", file):
        document = votable.parse(io.BytesIO(b'<?xml version="1.0"?>' + text.encode()))
        tables = list(document.iter_tables())
        if not tables:
            raise InputError(file, "the VOTable holds no table")
        frames = {frame.ID: f"{frame.equinox} {frame.system}" for frame in document.iter_coosys()}
        shared = {"EQUINOX": next(iter(frames.values()))} if len(frames) == 1 else {}
        for item in (*document.iter_info(), *document.iter_fields_and_params()):
            if isinstance(item, votable.tree.Param | votable.tree.Info):
                shared[item.name] = item.value
        grids = []
        for table in best_tables(tables, lambda table: [f.name for f in table.fields], known):
            cells = table.to_table(use_names_over_ids=True)
            fields = dict(zip(cells.colnames, table.fields, strict=True))
            stated = {name: str(field.unit or "") for name, field in fields.items()}
            notes = {name: frames.get(field.ref, "") for name, field in fields.items()}
            grid = _grid("votable", cells, stated, notes, file, max_rows)
            keywords = meta_keywords(shared | {param.name: param.value for param in table.params})
            grids.append(replace(grid, name=table.name or "", keywords=keywords))
        return replace(grids[0], others=tuple(grids[1:]))


def read_ecsv(lines: list[str], file: object, *, max_rows: int) -> Grid:
    """An ECSV table."""
    from astropy.table import Table

    with reading("ECSV table", file):
        table = Table.read([line for line in lines if line.strip()], format="ascii.ecsv")
        comments = table.meta.pop("comments", ())
        return replace(
            _grid("ecsv", table, {}, {}, file, max_rows),
            keywords=meta_keywords(table.meta),
            preamble=[f"# {line}" for line in np.atleast_1d(comments)],
        )


def best_tables(
    tables: Sequence[T], headings: Callable[[T], Sequence[str]], known: Known
) -> list[T]:
    """The tables of a file that have most of the ``known`` columns; the first if none has."""
    scores = [len(match_columns(headings(table), known)) for table in tables]
    most = max(scores)
    best = [table for table, score in zip(tables, scores, strict=True) if score == most]
    return best[: TABLES_PER_FILE if most else 1]


@contextmanager
def reading(kind: str, file: object) -> Iterator[None]:
    """Turn the many exceptions that a library raises for a damaged file into one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            cause = (str(error).splitlines() or [type(error).__name__])[0][:200]
            raise InputError(file, f"the {kind} is truncated or damaged ({cause})") from error


def _grid(
    kind: str, table: Any, units: dict[str, str], notes: dict[str, str], file: object, limit: int
) -> Grid:
    """The cells as text. ``units`` and ``notes`` add, by column, what astropy's table lacks."""
    for name in table.colnames:
        if hasattr(table[name], "icrs") and "RA ICRS" not in table.colnames:  # A SkyCoord.
            position = table[name].icrs
            table["RA ICRS"], table["Dec ICRS"] = position.ra.deg, position.dec.deg
            del table[name]
    columns = [np.ma.asarray(column) for column in table.itercols()]
    shapes = [np.shape(column[0]) if len(table) else () for column in columns]
    arrays = [len(table) * int(np.prod(sorted(shape)[:-1])) if shape else 0 for shape in shapes]
    if len(table) == 1:
        # The Virtual Observatory keeps a spectrum as one row whose cells are arrays.
        columns = [np.ma.ravel(c[0]) if np.ndim(c[0]) else c for c in columns]
    length = max(map(len, columns), default=0)
    check_rows(length, file, limit=limit)
    cells = [_texts(column, length) for column in columns]
    return Grid(
        format=kind,
        headings=table.colnames,
        units=[
            units.get(c.info.name) or str(getattr(c, "unit", "") or "") for c in table.itercols()
        ],
        descriptions=[
            f"{notes.get(c.info.name, '')} {c.info.description or ''}" for c in table.itercols()
        ],
        arrays=arrays,
        rows=list(zip(*cells, strict=True)),
    )


def _texts(column: Any, length: int) -> list[str]:
    if column.ndim != 1 or len(column) not in (1, length):
        return [""] * length
    values = np.ma.getdata(column).tolist()
    return [
        "" if masked else (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip()
        for v, masked in zip(values, np.ma.getmaskarray(column), strict=True)
    ] * (length // max(len(column), 1))

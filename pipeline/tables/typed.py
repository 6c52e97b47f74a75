"""Tables that declare their columns' types (FITS, VOTable, ECSV), read by astropy."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.limits import check_rows
from ideos.pipeline.tables.columns import match_columns
from ideos.pipeline.tables.grid import Grid

_LONGEST_VOTABLE_CELL = 100_000


def read_fits(
    data: bytes, file: object, known: Mapping[str, tuple[str, int]], *, max_rows: int
) -> Grid:
    """The table extension that has most of the ``known`` columns."""
    from astropy.io import fits
    from astropy.table import Table

    with _reading("FITS file", file), fits.open(io.BytesIO(data)) as units:
        tables = [unit for unit in units if isinstance(unit, fits.BinTableHDU | fits.TableHDU)]
        if not tables:
            cut = len(data) % 2880 != 0
            raise InputError(file, f"the FITS file {'is truncated' if cut else 'holds no table'}")
        unit = max(tables, key=lambda unit: len(match_columns(unit.columns.names, known)))
        check_rows(unit.header["NAXIS2"], file, limit=max_rows)
        if unit.fileinfo()["datLoc"] + unit.size > len(data):
            raise InputError(file, "the FITS file is truncated")
        keywords = {**units[0].header, **unit.header}
        stated = [column.unit or "" for column in unit.columns]
        return _grid("fits", Table.read(unit), stated, keywords, file, max_rows)


def read_votable(text: str, file: object, *, max_rows: int) -> Grid:
    """The first table of a VOTable document."""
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
    with _reading("VOTable", file):
        document = votable.parse(io.BytesIO(b'<?xml version="1.0"?>' + text.encode()))
        table = document.get_first_table()
        keywords = {
            item.name: item.value
            for item in document.iter_fields_and_params()
            if isinstance(item, votable.tree.Param)
        }
        stated = [str(field.unit or "") for field in table.fields]
        cells = table.to_table(use_names_over_ids=True)
        return _grid("votable", cells, stated, keywords, file, max_rows)


def read_ecsv(lines: list[str], file: object, *, max_rows: int) -> Grid:
    """An ECSV table."""
    from astropy.table import Table

    with _reading("ECSV table", file):
        table = Table.read([line for line in lines if line.strip()], format="ascii.ecsv")
        stated = [str(column.unit or "") for column in table.itercols()]
        return _grid("ecsv", table, stated, table.meta, file, max_rows)


@contextmanager
def _reading(kind: str, file: object) -> Iterator[None]:
    """Turn the many exceptions that astropy raises for a damaged file into one."""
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
    kind: str, table: Any, units: list[str], keywords: Mapping[str, Any], file: object, limit: int
) -> Grid:
    columns = [np.ma.asarray(column) for column in table.itercols()]
    if len(table) == 1:
        # The Virtual Observatory keeps a spectrum as one row whose cells are arrays.
        columns = [np.ma.ravel(c[0]) if np.ndim(c[0]) else c for c in columns]
    length = max(map(len, columns), default=0)
    check_rows(length, file, limit=limit)
    cells = [_texts(column, length) for column in columns]
    return Grid(
        format=kind,
        headings=table.colnames,
        units=units,
        rows=list(zip(*cells, strict=True)),
        keywords={str(key).upper(): str(value) for key, value in keywords.items()},
    )


def _texts(column: Any, length: int) -> list[str]:
    if column.ndim != 1 or len(column) != length:
        return [""] * length
    values = np.ma.getdata(column).tolist()
    return [
        "" if masked else (v.decode(errors="replace") if isinstance(v, bytes) else str(v)).strip()
        for v, masked in zip(values, np.ma.getmaskarray(column), strict=True)
    ]

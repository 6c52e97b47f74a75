"""Reads a release's tables back with astropy, and holds its formats to one another."""

import csv
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits, votable
from astropy.table import Table

from ideos.builder.release.data import cds
from ideos.builder.release.data.fits import to_ascii
from ideos.builder.release.data.formats import spreadsheet_text
from ideos.builder.release.data.info import ReleaseSummary
from ideos.builder.release.data.source_files import qz_path, spectrum_path
from ideos.builder.release.store.records import FINGERPRINTS, read_fingerprints
from ideos.pipeline.catalog.columns import CATALOG, QZ, SPECTRA
from ideos.pipeline.catalog.observable_columns import OBSERVABLES
from ideos.pipeline.core.errors import InputError

Values = dict[str, list[Any]]

# How each format is allowed to spell text.
_SPELLING: dict[str, Callable[[str], str]] = {
    ".fits": to_ascii,
    ".vot": str,
    ".csv": spreadsheet_text,
    ".dat": to_ascii,
}
_UNLABELLED = {label: name for name, label in cds.LABELS.items()}


def read_values(path: Path) -> Values:
    """A table's columns as lists, with None for missing. A CSV's numbers stay text."""
    try:
        if path.suffix == ".csv":
            with path.open(encoding="utf-8", newline="") as file:
                names, *rows = csv.reader(file)
            if ragged := [n for n, row in enumerate(rows, 1) if len(row) != len(names)]:
                raise ValueError(f"row {ragged[0]} does not have {len(names)} cells")
            return {name: [row[i] or None for row in rows] for i, name in enumerate(names)}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table = _read_table(path)
        return {_UNLABELLED.get(name, name): _plain(table[name]) for name in table.colnames}
    except Exception as error:  # astropy raises errors of every kind on a damaged file.
        raise InputError(path, f"cannot be read: {error}") from error


def _read_table(path: Path) -> Table:
    if path.suffix == ".fits":
        return Table.read(path, format="fits", character_as_bytes=False)
    if path.suffix == ".vot":
        return votable.parse_single_table(path).to_table(use_names_over_ids=True)
    if path.suffix == ".dat":
        readme = str(path.with_name(cds.README))
        return Table.read(path, format="ascii.cds", readme=readme, guess=False)
    return Table.read(path, format="ascii.ecsv", encoding="utf-8")


def _plain(column: Any) -> list[Any]:
    values = np.ma.asarray(column).tolist()
    return [None if value == "" or value != value else value for value in values]


def disagreements(folder: Path, release: ReleaseSummary) -> Iterator[InputError]:
    """Where a release's files contradict its ECSV tables, or cannot be read."""
    paths = [folder / file.path for file in release.files]
    for reference in (path for path in paths if path.suffix == ".ecsv" and path.exists()):
        try:
            expected = read_values(reference)
        except InputError as error:
            yield error
            continue
        for path in paths:
            if path.stem == reference.stem and path.suffix in _SPELLING and path.exists():
                yield from _compare(path, expected, reference.name)
        rows = len(next(iter(expected.values()), ()))
        if reference.stem in (CATALOG.name, OBSERVABLES.name) and rows != release.counts.sources:
            cause = f"has {rows} rows, but the manifest counts {release.counts.sources} sources"
            yield InputError(reference, cause)
    yield from _arrays(folder)


def _compare(path: Path, expected: Values, reference: str) -> Iterator[InputError]:
    try:
        found = read_values(path)
    except InputError as error:
        yield error
        return
    if list(found) != list(expected):
        odd = ", ".join(sorted(found.keys() ^ expected.keys())) or "their order"
        yield InputError(path, f"its columns differ from those of {reference}: {odd}")
        return
    spell = _SPELLING[path.suffix]
    for name, values in expected.items():
        if len(found[name]) != len(values):
            yield InputError(
                path, f"has {len(found[name])} rows, but {reference} has {len(values)}"
            )
            return
        pairs = enumerate(zip(found[name], values, strict=True))
        if wrong := [row for row, (got, wanted) in pairs if not _same(got, wanted, spell)]:
            row = wrong[0]
            more = f" (and {len(wrong) - 1} more rows)" if len(wrong) > 1 else ""
            yield InputError(
                path,
                f"{name} in row {row + 1} is {_shown(found[name][row])}, but"
                f" {_shown(values[row])} in {reference}{more}",
            )


def _same(got: Any, wanted: Any, spell: Callable[[str], str]) -> bool:
    if got is None or wanted is None:
        return got is wanted
    if isinstance(wanted, str):
        return got == spell(wanted)
    try:
        return float(got) == wanted
    except ValueError:
        return False


def _shown(value: Any) -> str:
    return "missing" if value is None else repr(value)


def _arrays(folder: Path) -> Iterator[InputError]:
    try:
        sources = read_fingerprints(folder) if (folder / FINGERPRINTS).exists() else ()
    except InputError as error:
        yield error
        return
    for schema, path_of in ((SPECTRA, spectrum_path), (QZ, qz_path)):
        bulk = folder / f"{schema.name}.fits"
        if sources and bulk.exists():
            paths = {source.id: folder / path_of(source.id) for source in sources}
            yield from _bulk(bulk, {key: path for key, path in paths.items() if path.exists()})


def _bulk(path: Path, singles: dict[str, Path]) -> Iterator[InputError]:
    """Holds a bulk file to the per-source files, which follow one another in it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            bulk = np.asarray(fits.getdata(path, 1))
    except Exception as error:
        yield InputError(path, f"cannot be read: {error}")
        return
    names = list(bulk.dtype.names or ())[1:]
    dtype = np.dtype([(name, bulk.dtype[name].base) for name in names])
    row = 0
    for source_id, single in singles.items():
        content = single.read_bytes()
        count = 1 if bulk.dtype[-1].shape else _row_count(content)
        rows = bulk[row : row + count]
        records = np.empty(rows[names[0]].size, dtype)
        for name in names:
            records[name] = rows[name].ravel()
        if len(rows) == count and (rows["id"] != to_ascii(source_id).encode()).any():
            break
        if len(rows) < count or records[: _row_count(content)].tobytes() not in content:
            yield InputError(path, f"differs from {single.parent.name}/{single.name}")
            return
        row += count
    if row < len(bulk):
        yield InputError(path, f"from row {row + 1} on, does not follow the files in {path.stem}/")


def _row_count(content: bytes) -> int:
    """A table's NAXIS2, without the milliseconds that parsing its header would take."""
    value = content.partition(b"NAXIS2  = ")[2][:20].strip()
    return int(value) if value.isdigit() else 0

"""From a path to observations: a spectrum file, a folder of them, or a source table."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.inputs.readers import (
    SPECTRUM_COLUMNS,
    UnusableError,
    is_cassis_product,
    read_observation,
)
from ideos.pipeline.inputs.records import Exclusion, Observation
from ideos.pipeline.inputs.source_table import SOURCE_COLUMNS, SourceRow, source_rows
from ideos.pipeline.tables import Table, parse_table

_NEVER_INPUTS = frozenset({"ideos.toml", "thumbs.db", "desktop.ini", "__macosx"})
_SOURCE_HEADINGS = re.compile(rb"(?im)^(?![#\\])(?=.{0,2000}\bid\b).{0,2000}\bfile")


@dataclass(frozen=True)
class InputFile:
    """A file to read. ``name`` is its path as published: relative, with forward slashes."""

    path: Path
    name: str
    row: SourceRow | None = None


@dataclass(frozen=True)
class Listing:
    """The files of an input, what is known to be unusable, and sentences to show the user."""

    files: tuple[InputFile, ...]
    exclusions: tuple[Exclusion, ...] = ()
    warnings: tuple[str, ...] = ()


def list_inputs(path: Path, *, ignore: Collection[Path] = ()) -> Listing:
    """The files that ``path`` stands for.

    A folder is searched to any depth, without its hidden files, any built site, and the files
    and folders in ``ignore``.

    Raises:
        InputError: If there is no such path, or it is a source table with a mistake in it.
    """
    if path.is_dir():
        found = list(_walk(path, "", {item.resolve() for item in ignore}, set()))
        files = tuple(item for item in found if isinstance(item, InputFile))
        return Listing(files, tuple(item for item in found if isinstance(item, Exclusion)))
    if not path.exists():
        raise InputError(path, "no such file or folder")
    table = _as_source_table(path)
    if table is None:
        return Listing((InputFile(path, _printable(path.name)),))
    listed, exclusions = [], []
    for index, (file, row) in enumerate(source_rows(table)):
        if file is None:
            name, detail = _printable(path.name), f"{table.where(index)} names no file"
            exclusions.append(Exclusion(file=name, reason="unreadable", detail=detail, id=row.id))
            continue
        file = file.replace("\\", "/")
        written = PureWindowsPath(file)
        name = written.name if written.anchor else written.as_posix()
        listed.append(InputFile(path.parent / file, name, row))
    return Listing(tuple(listed), tuple(exclusions), table.warnings)


def read_input(file: InputFile) -> Observation | Exclusion:
    """The observation in a file, or why there is none."""
    row = file.row
    try:
        observation = _read(file.path, file.name)
    except InputError as error:
        reason = error.reason if isinstance(error, UnusableError) else "unreadable"
        return Exclusion(
            file=file.name, reason=reason, detail=error.cause, id=row.id if row else None
        )
    if row is None:
        return observation
    stated = {name: value for name, value in vars(row).items() if value is not None}
    stated["from_table"] = tuple(stated)
    if row.name is not None and row.z is not None:
        stated["several_matches"] = False
    return replace(observation, header=replace(observation.header, listed=True, **stated))


def read_file(path: Path) -> Observation:
    """The observation in one spectrum file.

    Raises:
        InputError: If the file holds no usable spectrum.
    """
    try:
        return _read(path, _printable(path.name))
    except InputError as error:
        raise InputError(path, error.cause) from error


def _read(path: Path, name: str) -> Observation:
    return read_observation(limits.read_file(path, limit=limits.SPECTRUM_BYTES), name)


def _as_source_table(path: Path) -> Table | None:
    """The file as a source table; None if it is better taken for a spectrum, sound or not."""
    content = b""
    try:
        data = limits.read_file(path, limit=limits.TABLE_BYTES)
        content = limits.unpack(data, path, limit=limits.TABLE_BYTES)
        if is_cassis_product(content):
            return None
        if len(content) > limits.SPECTRUM_BYTES and not _mentions_id_and_file(content):
            return None
        spectral = {key: SPECTRUM_COLUMNS[key] for key in ("wavelength", "flux")}
        table = parse_table(content, str(path), {**SOURCE_COLUMNS, **spectral})
    except InputError:
        if _mentions_id_and_file(content):
            raise
        return None
    if table.has("wavelength") and table.has("flux"):
        return None
    return table if table.has("file") or (table.has("id") and not table.has("flux")) else None


def _mentions_id_and_file(content: bytes) -> bool:
    start = content[:20_000].replace(b"\0", b"")
    if start.startswith((b"SIMPLE", b"<?xml")):
        return re.search(rb"""(?i)(?:TTYPE\d+ *= *|name=)['"]file""", start) is not None
    return not start.lstrip().startswith(b"<") and _SOURCE_HEADINGS.search(start) is not None


def _walk(
    folder: Path, prefix: str, ignore: set[Path], visited: set[Path]
) -> Iterator[InputFile | Exclusion]:
    """The files below a folder, in name order. Each folder is visited once: links may loop."""
    real = folder.resolve()
    if real in visited or (prefix and real in ignore):
        return
    visited.add(real)
    try:
        with os.scandir(folder) as scan:
            entries = sorted(scan, key=lambda entry: entry.name)
    except OSError as error:
        detail = f"the folder cannot be read: {error.strerror}"
        yield Exclusion(file=prefix or ".", reason="unreadable", detail=detail)
        return
    skipped = {item.name for item in ignore if item.parent == real}
    for entry in entries:
        if entry.name[0] == "." or entry.name.lower() in _NEVER_INPUTS or entry.name in skipped:
            continue
        path, name = folder / entry.name, prefix + _printable(entry.name)
        if not (path.is_dir() if entry.is_symlink() else entry.is_dir()):
            yield InputFile(path, name)
        elif not os.access(path / "releases" / "index.json", os.F_OK):
            yield from _walk(path, name + "/", ignore, visited)


def _printable(name: str) -> str:
    """A file name with any undecodable bytes and control characters spelled out."""
    return name if name.isprintable() else repr(name)[1:-1]

"""From a path to observations: a spectrum file, a folder or archive of them, or a source table."""

import glob
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path, PureWindowsPath

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import instrument_named
from ideos.pipeline.core.sky import separation
from ideos.pipeline.inputs.files import (
    Found,
    InputFile,
    by_suffix,
    folder_files,
    printable,
    unpacked,
)
from ideos.pipeline.inputs.readers import (
    SPECTRUM_COLUMNS,
    UnusableError,
    is_cassis_product,
    read_observation,
)
from ideos.pipeline.inputs.records import PART_ARCSEC, Exclusion, Header, Observation
from ideos.pipeline.inputs.source_table import SOURCE_COLUMNS, source_rows
from ideos.pipeline.tables import Table, parse_table
from ideos.pipeline.tables.ignored import ignored_columns
from ideos.pipeline.tables.read import unread_tables

__all__ = ["InputFile", "Listing", "list_inputs", "read_input"]

_SOURCE_HEADINGS = re.compile(rb"(?im)^(?![#\\])(?=.{0,2000}\b(?:id|name)\b).{0,2000}\bfile")
_EITHER_KIND = {**{key: SPECTRUM_COLUMNS[key] for key in ("wavelength", "flux")}, **SOURCE_COLUMNS}


@dataclass(frozen=True)
class Listing:
    """The files of an input, what is known to be unusable, and sentences to show the user."""

    files: tuple[InputFile, ...]
    exclusions: tuple[Exclusion, ...] = ()
    warnings: tuple[str, ...] = ()


def list_inputs(path: Path, *, ignore: Collection[Path] = (), tables: bool = True) -> Listing:
    """The files that ``path`` stands for.

    A folder is searched to any depth, and so are the archives in it, without its hidden files,
    any built site, and the files and folders in ``ignore``. Unless ``tables``, a file is never
    taken for a source table.

    Raises:
        InputError: If there is no such path, or it is a source table with a mistake in it.
    """
    if path.is_dir():
        return _listing(folder_files(path, ignore=ignore))
    if not path.exists():
        raise InputError(path, "no such file or folder")
    name = printable(path.name)
    found = unpacked(path, name)
    whole = InputFile(path, name)
    table = _as_source_table(path) if tables and found == [whole] and not whole.product() else None
    if table is None:
        return _listing(found)

    found, members = [], cache(_members)
    for index, (written, row) in enumerate(source_rows(table)):
        if written is None:
            detail = f"{table.where(index)} names no file"
            found.append(Exclusion(file=name, reason="unreadable", detail=detail, id=row.id))
            continue
        for item in _row_files(path.parent, written.replace("\\", "/"), members):
            if isinstance(item, InputFile):
                found.append(replace(item, row=row))
            else:
                found.append(replace(item, id=row.id))
    listing = _listing(found)
    counts = Counter(file.row for file in listing.files)
    files = [
        replace(file, is_part=True) if counts[file.row] > 1 else file for file in listing.files
    ]
    unread = (*unread_tables(table), *ignored_columns(table, SOURCE_COLUMNS, every=True))
    return Listing(tuple(files), listing.exclusions, table.warnings + unread)


def read_input(file: InputFile) -> Observation | Exclusion:
    """The observation in a file, or why there is none."""
    row = file.row
    stated, default = (
        instrument_named(name) if name else None
        for name in (row.instrument if row else None, file.instrument)
    )
    try:
        observation = read_observation(file.read(), file.name, instrument=stated, default=default)
    except InputError as error:
        reason = error.reason if isinstance(error, UnusableError) else "unreadable"
        reason, detail = (
            ("not_spectrum", words) if (words := file.product()) else (reason, error.cause)
        )
        return Exclusion(file=file.name, reason=reason, detail=detail, id=row.id if row else None)
    if row is None:
        return observation
    fields = {name: value for name, value in vars(row).items() if value is not None}
    del fields["aliases"]
    fields |= {"from_table": tuple(fields), "listed": True, "part_of": None}
    fields["aliases"] = (*row.aliases, *_own_names(observation.header))
    if file.is_part:
        own = observation.header
        angles = [a for a in (row.ra, row.dec, own.ra, own.dec) if a is not None]
        if len(angles) == 4 and (apart := separation(*angles)) > PART_ARCSEC:
            detail = f"it is {apart:.0f} arcsec from the position in its row"
            return Exclusion(file=file.name, reason="other_target", detail=detail, id=row.id)
        fields |= {"id": f"{row.id}/{own.id}", "part_of": row.id}
    if row.name is not None and row.z is not None:
        fields["several_matches"] = False
    return replace(observation, header=replace(observation.header, **fields))


def _own_names(header: Header) -> list[str]:
    """What a file calls its source, and its AOR, which a row's id and name are about to replace."""
    names = [None if header.several_matches else header.name]
    if header.format.startswith("cassis") or header.part_of:
        names += re.findall(r"^\d{6,}(?:_\d+$)?", header.id)
    return [name for name in names if name]


def _listing(found: Sequence[Found]) -> Listing:
    files = tuple(item for item in found if isinstance(item, InputFile))
    return Listing(files, tuple(item for item in found if isinstance(item, Exclusion)))


def _row_files(
    folder: Path, written: str, members: Callable[[Path], dict[str, InputFile]]
) -> list[Found]:
    """What a row's ``file`` stands for: a file, a folder, an archive, a member, or a pattern."""
    path, parts = folder / written, PureWindowsPath(written)
    name = parts.name if parts.anchor else parts.as_posix()
    try:
        if path.is_dir():
            return folder_files(path, f"{name}/") or [InputFile(path, name)]
        if path.exists():
            return by_suffix(path, name)
        archive = next((parent for parent in path.parents if parent.is_file()), None)
    except (OSError, ValueError):
        return [InputFile(path, name)]
    if archive is not None:
        inner, held = path.relative_to(archive).as_posix(), members(archive)
        keys = [inner] if inner in held else [key for key in held if fnmatchcase(key, inner)]
        start = name.removesuffix(inner) if name.endswith(inner) else f"{archive.name}/"
        found: list[Found] = [replace(held[key], name=start + key) for key in keys]
    else:
        pattern = written.replace("[", "[[]")
        matches = sorted(glob.glob(pattern, root_dir=folder)) if "*" in written else []  # noqa: PTH207
        found = [
            InputFile(folder / match, printable(Path(match).name if parts.anchor else match))
            for match in matches
        ]
    missing = Exclusion(file=name, reason="unreadable", detail="no such file")
    return found or [InputFile(path, name) if archive is None else missing]


def _members(archive: Path) -> dict[str, InputFile]:
    return {item.name[1:]: item for item in _listing(unpacked(archive, "")).files if item.member}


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
        table = parse_table(content, str(path), _EITHER_KIND)
    except InputError:
        if _mentions_id_and_file(content):
            raise
        return None
    if table.has("wavelength"):
        # A spectrum may have a column of its file's name, or of fluxes headed "spectrum".
        cells = [row[table.matches["file"].index] for row in table.grid.rows if table.has("file")]
        names = {cell for cell in cells if re.search(r"\.[A-Za-z]{2}|/", cell)}
        return table if 2 * len(names) > len(table) else None
    return table if table.has("file") or (table.has("id") and not table.has("flux")) else None


def _mentions_id_and_file(content: bytes) -> bool:
    start = content[:20_000].replace(b"\0", b"")
    if start.startswith((b"SIMPLE", b"<?xml")):
        return re.search(rb"""(?i)(?:TTYPE\d+ *= *|name=)['"]file""", start) is not None
    return not start.lstrip().startswith(b"<") and _SOURCE_HEADINGS.search(start) is not None

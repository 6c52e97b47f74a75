"""The files that a folder, an archive or a pattern stands for."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.inputs import archives
from ideos.pipeline.inputs.readers import is_vo_observation
from ideos.pipeline.inputs.readers.products import HEAD_BYTES, other_product
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.inputs.source_table import SourceRow

_NEVER_INPUTS = frozenset({"ideos.toml", "thumbs.db", "desktop.ini", "__macosx"})
_ARCHIVE_NAME = re.compile(r"\.(?:zip|tar|tgz|tbz2?|txz|tar\.(?:gz|bz2|xz))$", re.IGNORECASE)


@dataclass(frozen=True)
class InputFile:
    """A file to read. ``name`` is its path as published: relative, with forward slashes.

    Attributes:
        member: Its place in the archive at ``path``, if it is in one.
        is_part: Whether its row's source has other files too.
        instrument: The project's, for a file that names none.
    """

    path: Path
    name: str
    row: SourceRow | None = None
    member: archives.Member | None = None
    is_part: bool = False
    instrument: str | None = None

    def read(self) -> bytes:
        """The file's bytes."""
        if self.member is None:
            return limits.read_file(self.path, limit=limits.SPECTRUM_BYTES)
        return archives.read_member(self.path, self.member)

    def product(self) -> str | None:
        """What it is, if it is a known product that is no spectrum. It may be of any size."""
        head = b""
        with suppress(InputError, OSError, ValueError):
            if self.member is not None:
                head = self.read()[:HEAD_BYTES]
            elif self.path.is_file():
                with self.path.open("rb") as file:
                    head = file.read(HEAD_BYTES)
        return other_product(self.name, head) if head or self.member else None


Found = InputFile | Exclusion


def folder_files(folder: Path, prefix: str = "", ignore: Collection[Path] = ()) -> list[Found]:
    """All below a folder, but for hidden files, any built site, and what is in ``ignore``."""
    return list(_walk(folder, prefix, {item.resolve() for item in ignore}, set()))


def unpacked(path: Path, name: str) -> list[Found]:
    """The files in an archive of downloads; of any other file, that file."""
    try:
        members = archives.list_members(path)
        if members is None:
            return [InputFile(path, name)]
        members = [member for member in members if not any(map(_is_litter, member.name.split("/")))]
        if _is_vo_archive(path, members):
            return [InputFile(path, name)]
        if not members:
            raise InputError(path, "the archive holds no files")
    except InputError as error:
        return [Exclusion(file=name, reason="unreadable", detail=error.cause)]
    return [InputFile(path, f"{name}/{printable(item.name)}", member=item) for item in members]


def by_suffix(path: Path, name: str) -> list[Found]:
    """`unpacked` for one of many files, which is opened only if it is named as an archive."""
    return unpacked(path, name) if _ARCHIVE_NAME.search(name) else [InputFile(path, name)]


def _is_vo_archive(path: Path, members: list[archives.Member]) -> bool:
    tables = [item for item in members if "readme" not in item.name.lower()]
    return (
        len(tables) <= len(SEGMENTS)
        # The reader of VO archives knows plain and gzipped tar files.
        and not path.name.lower().endswith((".zip", "bz2", "bz", "xz"))
        and all(0 < item.size <= limits.MEGABYTE and not item.fault for item in tables)
        and is_vo_observation([archives.read_member(path, item) for item in tables])
    )


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _NEVER_INPUTS


def _walk(folder: Path, prefix: str, ignore: set[Path], visited: set[Path]) -> Iterator[Found]:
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
        if _is_litter(entry.name) or entry.name in skipped:
            continue
        path, name = folder / entry.name, prefix + printable(entry.name)
        if not (path.is_dir() if entry.is_symlink() else entry.is_dir()):
            yield from by_suffix(path, name)
        elif not os.access(path / "releases" / "index.json", os.F_OK):
            yield from _walk(path, name + "/", ignore, visited)


def printable(name: str) -> str:
    """A file name with any undecodable bytes and control characters spelled out."""
    return name if name.isprintable() else repr(name)[1:-1]

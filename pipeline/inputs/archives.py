"""Zip and tar archives, read in place: nothing is extracted to disk.

Each process keeps the archive that it last read open. Members are asked for in the order in which
they are stored, so even a compressed tar file is passed through only once.
"""

import atexit
import os
import tarfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_METHODS = (0, 8)  # Stored and deflated; the others cannot be unpacked up to a limit.
_DOCUMENT_MARKS = ("[Content_Types].xml", "mimetype")  # Workbooks and the like are zip files too.
_TAR_END = bytes(2 * tarfile.BLOCKSIZE)


@dataclass(frozen=True)
class Member:
    """A file in an archive.

    Attributes:
        name: Its path there, without any leading slash or dots. It is only ever a label.
        place: Its index in a zip file, or its offset in the uncompressed tar file.
        fault: Why it cannot be read, if it cannot.
    """

    name: str
    place: int
    size: int
    fault: str | None = None


def list_members(path: Path) -> list[Member] | None:
    """The files in an archive, in their stored order; None if it is no archive.

    Raises:
        InputError: If it is damaged or beyond the limits.
    """
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            is_zip = file.read(4) in _ZIP_STARTS
        if not is_zip:
            with _open(path) as stream:
                if stream.read(tarfile.BLOCKSIZE)[257:262] != b"ustar":
                    return None
    except Exception:  # Whatever is wrong with it, reading it as a spectrum will say.
        return None
    members, total = [], 0
    with _opened(path) as archive:
        if is_zip and any(name in _DOCUMENT_MARKS for name in archive.namelist()):
            return None
        for count, member in enumerate(_zip_members(archive) if is_zip else _tar_members(archive)):
            if count >= limits.ARCHIVE_MEMBERS:
                cause = f"holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files"
                raise InputError(path, cause)
            total += member.size
            if total > limits.ARCHIVE_BYTES:
                most = limits.ARCHIVE_BYTES // limits.MEGABYTE
                raise InputError(path, f"unpacks to more than the limit of {most:,} MB")
            members += [member] if member.name else []
    return members


def read_member(path: Path, member: Member) -> bytes:
    """The bytes of a file in an archive, within the limit for a spectrum."""
    if member.fault or not member.size:
        raise InputError(path, member.fault or "the file is empty")
    limits.check_size(member.size, path, limit=limits.SPECTRUM_BYTES)
    with _opened(path) as archive:
        if hasattr(archive, "infolist"):
            with archive.open(archive.infolist()[member.place]) as stream:
                data: bytes = stream.read(member.size)
        else:
            archive.seek(member.place)
            data = archive.read(member.size)
        if len(data) < member.size:
            raise EOFError
    return data


class _Latest:
    """The open archive. A forked process would share its position, and so opens its own."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.key: tuple[object, ...] = ()
        self.archive: Any = None

    def get(self, path: Path) -> Any:
        status = path.stat()
        key = (os.getpid(), path.absolute(), status.st_ino, status.st_size, status.st_mtime_ns)
        if key != self.key:
            self.close()
            self.archive, self.key = _open(path), key
        return self.archive

    def close(self) -> None:
        if self.archive is not None:
            self.archive.close()
        self.archive, self.key = None, ()


_LATEST = _Latest()
atexit.register(_LATEST.close)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """The archive, with the many exceptions that its libraries raise for damage made into one."""
    with _LATEST.lock:
        try:
            yield _LATEST.get(path)
        except InputError:
            raise
        except Exception as error:
            _LATEST.close()
            raise InputError(path, "the archive is truncated or damaged") from error


def _open(path: Path) -> Any:
    """A zip file, or the uncompressed stream of any other."""
    with path.open("rb") as file:
        start = file.read(6)
    if start.startswith(_ZIP_STARTS):
        return import_module("zipfile").ZipFile(path)
    for mark, module in _COMPRESSIONS.items():
        if start.startswith(mark):
            return import_module(module).open(path, "rb")
    return path.open("rb")


def _zip_members(archive: Any) -> Iterator[Member]:
    for index, entry in enumerate(archive.infolist()):
        fault = None
        if entry.flag_bits & 1:
            fault = "it is encrypted; unpack the archive"
        elif entry.compress_type not in _ZIP_METHODS:
            fault = "it is compressed in an unusual way; unpack the archive"
        name = "" if entry.filename.endswith(("/", "\\")) else _label(entry.filename)
        yield Member(name, index, entry.file_size, fault)


class _Headers:
    """A stream for tarfile, which would read a member's extended header of any size."""

    def __init__(self, stream: Any) -> None:
        self.stream, self.seek, self.tell = stream, stream.seek, stream.tell

    def read(self, size: int) -> bytes:
        if not 0 <= size <= limits.MEGABYTE:
            raise ValueError(size)
        return bytes(self.stream.read(size))


def _tar_members(stream: Any) -> Iterator[Member]:
    stream.seek(0)
    headers: Any = _Headers(stream)
    with tarfile.open(fileobj=headers, mode="r:") as archive:
        for entry in archive:
            if entry.size < 0:
                raise ValueError(entry.size)
            is_plain = entry.isfile() and not entry.issparse()
            fault = None if is_plain else "it is a link or a device, not a file"
            name = "" if entry.isdir() else _label(entry.name)
            yield Member(name, entry.offset_data, entry.size, fault)
        # tarfile takes a cut or a damaged header for the end; a whole archive ends in empty blocks.
        stream.seek(archive.offset)
        if stream.read(len(_TAR_END)) != _TAR_END:
            raise EOFError


def _label(name: str) -> str:
    parts = name.replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", ".", ".."))

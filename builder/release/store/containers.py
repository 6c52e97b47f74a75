"""The two kinds of file that an archive may be: a ``.tar.gz`` and a ``.zip``."""

import datetime
import gzip
import io
import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

BLOCK = 1 << 20
DAMAGE = (
    tarfile.TarError,
    gzip.BadGzipFile,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
)

# A file's name in the archive, and its bytes or where they are.
Member = tuple[str, bytes | Path]


def write_tar(raw: IO[bytes], members: Iterable[Member], date: datetime.date) -> None:
    """The same members and date give the same bytes."""
    with (
        gzip.GzipFile("", "wb", 6, raw, mtime=0) as stream,
        tarfile.open(fileobj=stream, mode="w") as archive,
    ):
        for name, content in members:
            info = tarfile.TarInfo(name)
            info.size = len(content) if isinstance(content, bytes) else content.stat().st_size
            info.mtime, info.mode = (date - datetime.date(1970, 1, 1)).days * 86_400, 0o644
            with _opened(content) as source:
                archive.addfile(info, source)


def write_zip(raw: IO[bytes], members: Iterable[Member], date: datetime.date) -> None:
    """The same members and date give the same bytes."""
    with zipfile.ZipFile(raw, "w") as archive:
        for name, content in members:
            info = zipfile.ZipInfo(name, (max(date.year, 1980), date.month, date.day, 0, 0, 0))
            info.compress_type, info.create_system = zipfile.ZIP_DEFLATED, 3
            info.external_attr = (stat.S_IFREG | 0o644) << 16
            info.file_size = len(content) if isinstance(content, bytes) else content.stat().st_size
            with _opened(content) as source, archive.open(info, "w") as target:
                shutil.copyfileobj(source, target, BLOCK)


def read_members(file: Path) -> Iterator[tuple[str, IO[bytes] | None]]:
    """Each name but those of folders, and its content; None for a link or the like.

    Raises:
        Any of ``DAMAGE``.
    """
    with file.open("rb") as raw:
        is_zip = raw.read(2) == b"PK"
    return _zip_members(file) if is_zip else _tar_members(file)


def _opened(content: bytes | Path) -> IO[bytes]:
    return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")


def _zip_members(file: Path) -> Iterator[tuple[str, IO[bytes] | None]]:
    with zipfile.ZipFile(file) as archive:
        for info in archive.infolist():
            if stat.S_ISLNK(info.external_attr >> 16) or info.flag_bits & 1:  # or encrypted
                yield info.filename, None
            elif not info.is_dir():
                with archive.open(info) as content:
                    yield info.filename, content


class _Metered(gzip.GzipFile):
    """Gives no more than it is allowed: tarfile would read a header of any size into memory."""

    allowed = BLOCK

    def read(self, size: Any = -1) -> bytes:
        """The next bytes."""
        piece = super().read(size)
        self.allowed -= len(piece)
        if self.allowed < 0:
            raise tarfile.ReadError("a header is far too long")
        return piece


def _tar_members(file: Path) -> Iterator[tuple[str, IO[bytes] | None]]:
    with _Metered(file) as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            stream.allowed = member.size + BLOCK
            if not member.isdir():
                yield member.name, archive.extractfile(member) if member.isreg() else None
        while stream.read1(BLOCK):  # gzip checks its own sum only at the end
            pass

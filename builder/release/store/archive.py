"""A whole release as one ``.tar.gz``, laid out like the site so that its pages open anywhere."""

import gzip
import hashlib
import io
import os
import re
import tarfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

from ideos.builder.release.data.citation import abstract, citation_text, labelled_title
from ideos.builder.release.data.info import SOFTWARE, ReleaseSummary
from ideos.builder.release.store.addresses import redirect
from ideos.builder.release.store.checksums import (
    SUMS,
    hash_file,
    hash_files,
    list_files,
    sums_bytes,
)
from ideos.builder.release.store.history import ReleaseStatus
from ideos.builder.release.store.records import RELEASES, json_bytes, plain
from ideos.builder.release.store.staging import inside
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import IdeosError, InputError

ARCHIVE_RECORD = "archive.json"

_ASSETS = re.compile(rb'"\.\./\.\./(assets/[\w.+-]+)/')
_BLOCK = 1 << 20


def write_archive(site: Path, release: ReleaseSummary, status: ReleaseStatus, file: Path) -> str:
    """Pack the release, read it back, and only then give the file its name. Returns its SHA-256.

    The same release gives the same bytes, so a file that an interrupted run left is recognised.
    """
    folder = f"{RELEASES}/{release.info.version}"
    pages = (page.read_bytes() for page in (site / folder).glob("*.html"))
    assets = {name.decode() for page in pages for name in _ASSETS.findall(page)}
    paths = [
        f"{top}/{path}" for top in (folder, *sorted(assets)) for path in list_files(site / top)
    ]
    extras = _documents(release, status)
    hashes = hash_files(site, paths) | {n: hashlib.sha256(d).hexdigest() for n, d in extras.items()}
    extras[SUMS] = sums_bytes(hashes)
    partial = file.with_name(f".{file.name}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        _pack(partial, release, extras, {path: site / path for path in paths})
        if read_archive(partial, lambda _, pieces: sum(map(len, pieces))) != hashes:
            raise InputError(file, "did not read back as it was written; nothing was removed")
        digest = hash_file(partial)
        if file.exists() and hash_file(file) != digest:
            raise InputError(file, "exists already, and was left as it is; give --to another name")
        partial.replace(file)
        _sync(file.parent)
    except OSError as error:
        cause = f"cannot be written ({error.strerror}); nothing was removed"
        raise InputError(file, cause) from error
    finally:
        with suppress(OSError):
            partial.unlink()
    return digest


def read_archive(file: Path, store: Callable[[str, Iterable[bytes]], object]) -> dict[str, str]:
    """Give each file to ``store``, which must use up its pieces. Returns their hashes by path.

    Raises:
        InputError: If it is not such an archive, or a file in it fails its checksum.
    """
    hashes, listed = {}, None
    try:
        with gzip.open(file) as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
            for member in archive:
                if member.isdir():
                    continue
                path, content = _path(file, member), archive.extractfile(member)
                assert content is not None
                if path == SUMS:
                    listed = content.read()
                    continue
                digest = hashlib.sha256()
                store(path, _hashed(content, digest.update))
                hashes[path] = digest.hexdigest()
            while stream.read(_BLOCK):  # gzip checks its own sum only at the end
                pass
    except (tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise InputError(file, f"is truncated or damaged, or is no .tar.gz ({error})") from error
    if listed is None or ARCHIVE_RECORD not in hashes:
        raise InputError(file, "was not made by `ideos release archive`")
    if listed != sums_bytes(hashes):
        raise InputError(file, f"is damaged: its files do not match its {SUMS}")
    return hashes


def _path(file: Path, member: tarfile.TarInfo) -> str:
    path = member.name.partition("/")[2]
    with suppress(IdeosError):
        inside(Path(), path)
        if member.isreg():
            return path
    raise InputError(file, f"was not made by `ideos release archive`: it holds {member.name!r}")


def _hashed(content: IO[bytes], update: Callable[[bytes], None]) -> Iterator[bytes]:
    while piece := content.read(_BLOCK):
        update(piece)
        yield piece


def _documents(release: ReleaseSummary, status: ReleaseStatus) -> dict[str, bytes]:
    info, folder = replace(release.info, doi=status.doi), f"{RELEASES}/{status.version}"
    gone = status.withdrawn
    paragraphs = [
        citation_text(info),
        *([f"WITHDRAWN on {gone.date}: {gone.text}"] if gone else []),
        abstract(info, release.counts),
        *(f"Erratum of {note.date}: {note.text}" for note in status.notes),
        f"The data are in {folder}/, and index.html opens their pages. To verify the files, run"
        f" `sha256sum --check {SUMS}`. `ideos release restore`, of {SOFTWARE}, puts the release"
        " back in its site.",
    ]
    return {
        ARCHIVE_RECORD: json_bytes(plain(replace(status, settled=None)), simulated=info.simulated),
        "README.txt": ("\n\n".join(paragraphs) + "\n").encode(errors="replace"),
        "index.html": redirect(f"{folder}/index.html", labelled_title(info)),
    }


def _pack(
    file: Path, release: ReleaseSummary, extras: Mapping[str, bytes], paths: Mapping[str, Path]
) -> None:
    day = release.info.date.toordinal() - 719_163  # since 1970

    def member(path: str, size: int) -> tarfile.TarInfo:
        info = tarfile.TarInfo(f"release-{release.info.version}/{path}")
        info.size, info.mtime, info.mode = size, day * 86_400, 0o644
        return info

    with file.open("wb") as raw:
        with (
            gzip.GzipFile("", "wb", 6, raw, mtime=0) as stream,
            tarfile.open(fileobj=stream, mode="w") as archive,
        ):
            for path, content in extras.items():
                archive.addfile(member(path, len(content)), io.BytesIO(content))
            for path in track(paths, "Packing", len(paths)):
                with paths[path].open("rb") as source:
                    archive.addfile(member(path, paths[path].stat().st_size), source)
        raw.flush()
        os.fsync(raw.fileno())


def _sync(folder: Path) -> None:
    """Make a rename in the folder last through a power cut, where the system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

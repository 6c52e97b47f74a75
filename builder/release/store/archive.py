"""A whole release as one file, laid out like the site so that its pages open anywhere."""

import hashlib
import os
import re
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
from ideos.builder.release.store.containers import (
    BLOCK,
    DAMAGE,
    Member,
    read_members,
    write_tar,
    write_zip,
)
from ideos.builder.release.store.history import ReleaseStatus
from ideos.builder.release.store.records import RELEASES, json_bytes, plain
from ideos.builder.release.store.staging import inside
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import IdeosError, InputError

ARCHIVE_RECORD = "archive.json"

_ASSETS = re.compile(rb'"\.\./\.\./(assets/[\w.+-]+)/')
_LONGEST_SUMS = 200 * BLOCK


def write_archive(
    site: Path,
    release: ReleaseSummary,
    status: ReleaseStatus,
    file: Path,
    extras: Mapping[str, bytes],
) -> str:
    """Pack the release, read it back, and only then give the file its name. Returns its SHA-256.

    The same release gives the same bytes, so a file that an interrupted run left is recognised.

    Args:
        extras: Other files to pack, by their paths.
    """
    folder = f"{RELEASES}/{release.info.version}"
    pages = (page.read_bytes() for page in (site / folder).glob("*.html"))
    assets = {name.decode() for page in pages for name in _ASSETS.findall(page)}
    paths = [
        f"{top}/{path}" for top in (folder, *sorted(assets)) for path in list_files(site / top)
    ]
    extras = _documents(release, status) | dict(extras)
    hashes = hash_files(site, paths) | {n: hashlib.sha256(d).hexdigest() for n, d in extras.items()}
    extras[SUMS] = sums_bytes(hashes)
    partial = file.with_name(f".{file.name}.partial")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        members: list[Member] = [*extras.items(), *((path, site / path) for path in paths)]
        with partial.open("wb") as raw:
            write = write_zip if file.suffix.lower() == ".zip" else write_tar
            named = (
                (f"release-{release.info.version}/{path}", content) for path, content in members
            )
            write(raw, track(named, "Packing", len(members)), release.info.date)
            raw.flush()
            os.fsync(raw.fileno())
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
        for name, content in read_members(file):
            path = name.partition("/")[2]
            if content is None or not _is_inside(path):
                raise InputError(
                    file, f"was not made by `ideos release archive`: it holds {name[:200]!r}"
                )
            if path == SUMS:
                listed = content.read(_LONGEST_SUMS)
                continue
            digest = hashlib.sha256()
            store(path, _hashed(content, digest.update))
            hashes[path] = digest.hexdigest()
    except DAMAGE as error:
        raise InputError(
            file, f"is truncated or damaged, or is no .tar.gz or .zip ({error})"
        ) from error
    if listed is None or ARCHIVE_RECORD not in hashes:
        raise InputError(file, "was not made by `ideos release archive`")
    if listed != sums_bytes(hashes):
        raise InputError(file, f"is damaged: its files do not match its {SUMS}")
    return hashes


def _is_inside(path: str) -> bool:
    with suppress(IdeosError):
        return len(inside(Path(), path).name) < 256
    return False


def _hashed(content: IO[bytes], update: Callable[[bytes], None]) -> Iterator[bytes]:
    while piece := content.read(BLOCK):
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
        ARCHIVE_RECORD: json_bytes(
            plain(replace(status, settled=None, deposit=None)), simulated=info.simulated
        ),
        "README.txt": ("\n\n".join(paragraphs) + "\n").encode(errors="replace"),
        "index.html": redirect(f"{folder}/index.html", labelled_title(info)),
    }


def _sync(folder: Path) -> None:
    """Make a rename in the folder last through a power cut, where the system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)

"""A folder of files that are not published yet."""

import errno
import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ideos.builder.release.store.checksums import hash_file
from ideos.pipeline.core.errors import IdeosError

_FORBIDDEN = re.compile(r"[\\:\x00-\x1f]")


def inside(folder: Path, relative: str) -> Path:
    """The path of ``relative`` in the folder. Refuses one that could lead out of it."""
    if _FORBIDDEN.search(relative) or {"", ".", ".."} & set(relative.split("/")):
        raise IdeosError(f"expected a plain relative path inside the site, got {relative!r}")
    return folder / relative


def write_failure(error: OSError) -> IdeosError:
    """What to tell the user when the site cannot be written."""
    full = error.errno in (errno.ENOSPC, errno.EDQUOT)
    cause = "the disk is full" if full else (error.strerror or str(error))
    where = f" ({error.filename})" if error.filename and not full else ""
    remedy = "Free some space" if full else "Put that right"
    return IdeosError(
        f"the command could not finish: {cause}{where}. What was published is intact."
        f" {remedy} and run it again."
    )


class Stamp(NamedTuple):
    """What was written to a file."""

    sha256: str
    size: int


def hashes_of(stamps: Mapping[str, Stamp]) -> dict[str, str]:
    """The SHA-256 of each file."""
    return {path: stamp.sha256 for path, stamp in stamps.items()}


@dataclass(frozen=True)
class Staging:
    """Where files wait for the commit. Paths are relative, with forward slashes."""

    path: Path

    def write(self, files: Mapping[str, bytes]) -> dict[str, Stamp]:
        """Write files."""
        return {relative: self.stream(relative, [content]) for relative, content in files.items()}

    def link(self, relative: str, original: Path) -> None:
        """Stage a published file as it is, without a copy where the file system allows."""
        try:
            os.link(original, inside(self.path, relative))
        except OSError:  # its folder is not there yet, or the file system has no hard links
            self.write({relative: original.read_bytes()})

    def link_all(self, stamps: Mapping[str, Stamp], published: Path) -> bool:
        """Stage these files of a published folder if they all have their hashes; else False."""
        originals = {path: published / path for path in stamps}
        try:
            if any(hash_file(originals[path]) != stamp.sha256 for path, stamp in stamps.items()):
                return False
        except OSError:
            return False
        for path, original in originals.items():
            self.link(path, original)
        return True

    def stream(self, relative: str, pieces: Iterable[bytes]) -> Stamp:
        """Write one file piece by piece."""
        path, digest = inside(self.path, relative), hashlib.sha256()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # Never write through an existing name: it may be a hard link to a published file.
            path.unlink(missing_ok=True)
            with path.open("xb") as file:
                for piece in pieces:
                    file.write(piece)
                    digest.update(piece)
                size = file.tell()
        except OSError as error:
            raise write_failure(error) from error
        return Stamp(digest.hexdigest(), size)

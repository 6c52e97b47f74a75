"""A folder of files that are not published yet."""

import errno
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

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


@dataclass(frozen=True)
class Staging:
    """Where files wait for the commit. Workers may each hold a copy."""

    path: Path

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write files, by their relative paths with forward slashes."""
        for relative, content in files.items():
            self.stream(relative, [content])

    def link(self, relative: str, original: Path | str) -> None:
        """Stage a published file as it is, without a copy where the file system allows."""
        try:
            os.link(original, f"{self.path}/{relative}")
        except OSError:  # its folder is not there yet, or the file system has no hard links
            self.write({relative: Path(original).read_bytes()})

    def stream(self, relative: str, pieces: Iterable[bytes]) -> None:
        """Write one file piece by piece."""
        path = inside(self.path, relative)
        try:
            try:
                file = path.open("xb")
            except (FileNotFoundError, FileExistsError):
                path.parent.mkdir(parents=True, exist_ok=True)
                # Never write through an existing name: it may be a hard link to a published file.
                path.unlink(missing_ok=True)
                file = path.open("xb")
            with file:
                file.writelines(pieces)
        except OSError as error:
            raise write_failure(error) from error

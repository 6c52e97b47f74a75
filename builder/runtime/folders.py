"""The files under a folder, with their sizes and dates."""

import hashlib
import os
from collections.abc import Collection, Iterator
from pathlib import Path


def visible_files(
    folder: Path, *, but: Collection[str] = ()
) -> Iterator[tuple[str, os.stat_result]]:
    """Each file's relative path and status, without hidden ones and the folders in ``but``."""
    due = [""] if folder.is_dir() else []
    while due:
        prefix = due.pop()
        with os.scandir(folder / prefix) as entries:
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                path = prefix + entry.name
                if not entry.is_dir(follow_symlinks=False):
                    yield path, entry.stat(follow_symlinks=False)
                elif path not in but:
                    due.append(f"{path}/")


def folder_state(folder: Path) -> str:
    """A hash of the name, size and date of every visible file."""
    lines = [f"{path} {file.st_size} {file.st_mtime_ns}" for path, file in visible_files(folder)]
    return hashlib.sha256(os.fsencode("\0".join(sorted(lines)))).hexdigest()

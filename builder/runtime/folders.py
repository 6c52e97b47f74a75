"""The files under a folder, with their sizes and dates."""

import hashlib
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

# The size and the date, in nanoseconds, of each file by its relative path.
Files = dict[str, tuple[int, int]]


def visible_files(folder: Path, *, but: Collection[str] = ()) -> Files:
    """All that can be listed, except hidden ones and those in the folders ``but``."""
    found, due = {}, [""] if folder.is_dir() else []
    while due:
        prefix = due.pop()
        with suppress(PermissionError), os.scandir(folder / prefix) as entries:
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                path = prefix + entry.name
                if not entry.is_dir(follow_symlinks=False):
                    status = entry.stat(follow_symlinks=False)
                    found[path] = status.st_size, status.st_mtime_ns
                elif path not in but:
                    due.append(f"{path}/")
    return found


def state_of(files: Files) -> str:
    """A hash that changes with the name, size or date of any of them."""
    lines = [f"{path} {size} {date}" for path, (size, date) in files.items()]
    return hashlib.sha256(os.fsencode("\0".join(sorted(lines)))).hexdigest()

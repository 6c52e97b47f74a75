"""Makes sure that a folder is ours to write, and that only one build writes it."""

import errno
import os
import re
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ideos.builder.release.store.checksums import PAGE_SUMS, SUMS, expected_files, list_files
from ideos.builder.release.store.records import (
    INDEX,
    MANIFEST,
    RELEASES,
    NewerFormatError,
    read_json,
)
from ideos.pipeline.core.errors import IdeosError, InputError

# An empty file that marks the folder as a site, and is the lock.
MARKER = ".ideos-site"
BUSY = ".ideos-work.lock"

# What a fresh clone or volume for hosting holds; a site has no files by these names.
_HOSTING = re.compile(r"\..*|CNAME|lost\+found|(README|LICEN[CS]E)(\.\w+)?|Thumbs\.db")
# The system's lock is per process, so threads need their own.
_THREAD_LOCKS: defaultdict[Path, threading.Lock] = defaultdict(threading.Lock)
_POLL_SECONDS = 0.1


@contextmanager
def own_site(site: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """Hold the site's lock. ``on_wait`` is called if another build holds it first."""
    refuse_foreign(site)
    existed = site.exists()
    with _THREAD_LOCKS[site.resolve()], _lock(site, on_wait):
        try:
            yield
        finally:
            _disown_if_unused(site, remove_folder=not existed)


def refuse_strangers(folder: Path) -> None:
    """Refuse to replace or remove a folder that holds files which no build wrote."""
    present = set(list_files(folder)) - {SUMS, PAGE_SUMS}
    try:
        strangers = sorted(present - expected_files(folder).keys())
    except InputError:
        strangers = [] if _is_ours(folder / MANIFEST) else sorted(present)
    if strangers:
        raise IdeosError(
            f"{folder} is about to be replaced, but holds files that no build wrote"
            f" ({some_of(strangers)}). Move them elsewhere and run the command again."
        )


def some_of(names: list[str]) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def _is_ours(record: Path) -> bool:
    try:
        read_json(record)
    except NewerFormatError:
        raise
    except InputError:
        return False
    return True


def refuse_foreign(site: Path) -> None:
    """Refuse a folder that is neither a site nor free to become one."""
    if site.exists() and not site.is_dir():
        raise IdeosError(f"{site}: expected a folder for the site, got a file")
    for folder in (site.resolve(), *site.resolve().parents):
        if folder.name == RELEASES and _is_ours(folder.parent / INDEX):
            raise IdeosError(
                f"{site} lies among the releases of the site {folder.parent}. Give --out that"
                " site, and --release the version."
            )
    others = sorted(p.name for p in site.glob("*") if not _HOSTING.fullmatch(p.name))
    # Copying a site often drops its hidden files, so the list of releases vouches for it too.
    if not _is_ours(site / INDEX) and others and not (site / MARKER).exists():
        raise IdeosError(
            f"{site} holds files that are not a catalog site ({some_of(others)}), and was left"
            " as it is. Give --out a new or empty folder."
        )


def _disown_if_unused(site: Path, *, remove_folder: bool) -> None:
    """Leave no trace of a first build that failed."""
    if all(_HOSTING.fullmatch(path.name) for path in site.iterdir()):
        with suppress(OSError):
            (site / MARKER).unlink()
            if remove_folder:
                site.rmdir()


@contextmanager
def _lock(site: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    marker, waiting = site / MARKER, False
    while True:
        site.mkdir(parents=True, exist_ok=True)
        try:
            file = marker.open("ab")
        except FileNotFoundError:
            if site.exists():
                raise
            continue  # The last holder failed, and has just removed the empty folder.
        with file:
            locked = _try_lock(file)
            if locked is None:
                with _lock_by_name(site):
                    yield
                return
            if locked and _still_named(file, marker):
                yield
                return
        if not waiting:
            on_wait()
            waiting = True
        time.sleep(_POLL_SECONDS)


@contextmanager
def _lock_by_name(site: Path) -> Iterator[None]:
    """For a file system without locks. Only one command can make a folder, but a kill leaves it."""
    folder = site / BUSY
    try:
        folder.mkdir()
    except FileExistsError:
        cause = "another command is at work here, or was killed; if none is, delete this folder"
        raise InputError(folder, cause) from None
    try:
        yield
    finally:
        with suppress(OSError):
            folder.rmdir()


def _still_named(file: BinaryIO, path: Path) -> bool:
    """Whether the path is still the open file, which the last holder may have removed."""
    return path.exists() and os.path.samestat(os.fstat(file.fileno()), path.stat())


def _try_lock(file: BinaryIO) -> bool | None:
    """Whether the lock was free; None if the file system has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            # Unlike flock, this is not inherited by workers that might outlive a killed build.
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL):
            return None
        if error.errno not in (errno.EACCES, errno.EAGAIN):
            raise
        return False
    return True

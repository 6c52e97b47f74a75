"""Moves staged files into the site, in steps that a later command can finish.

A command stages everything in a work folder laid out like the site. Writing the journal is the
commit: before it the work folder is thrown away, and after it the steps are carried out, by
this command or the next. Each step is one rename, and the site is whole between any two.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ideos.builder.release.store.checksums import hash_file, identity
from ideos.builder.release.store.history import HISTORY
from ideos.builder.release.store.records import INDEX, json_bytes, plain, read_record
from ideos.builder.release.store.staging import inside
from ideos.builder.runtime.saving import new_folder

_WORK_PREFIX = ".ideos-work-"
_JOURNAL = "journal.json"
_RECORDS = (HISTORY, INDEX)


@dataclass(frozen=True)
class Step:
    """Install the staged ``file`` or ``folder`` at ``path``, or ``remove`` what is there.

    Attributes:
        sums: For a folder, its ``checksums.identity``, which tells if it is in place.
    """

    action: Literal["file", "folder", "remove"]
    path: str
    sums: str | None = None


@dataclass(frozen=True)
class _Journal:
    """The steps, and the hashes that the site's records have before and after them."""

    steps: tuple[Step, ...]
    records: Mapping[str, tuple[str | None, ...]] = field(default_factory=dict)


def new_work_folder(site: Path) -> Path:
    """A hidden folder in the site, and so on its file system, that no other command has used."""
    work = new_folder(site, _WORK_PREFIX)
    try:
        (work / ".gitignore").write_text("*\n")
    except OSError:
        discard(work)
        raise
    return work


def staged_site(work: Path) -> Path:
    """The part of a work folder that is laid out like the site."""
    return work / "site"


def is_unfinished(site: Path) -> bool:
    """Whether a command has committed but not yet carried out all its steps."""
    return any(site.glob(f"{_WORK_PREFIX}*/{_JOURNAL}"))


def commit(site: Path, work: Path, steps: Sequence[Step], *, durable: bool) -> None:
    """Record the steps and carry them out. ``durable`` first waits for the files to reach disk."""
    draft = work / f"{_JOURNAL}.new"
    records = {name: (_hash(site / name), _hash(staged_site(work) / name)) for name in _RECORDS}
    draft.write_bytes(json_bytes(plain(_Journal(tuple(steps), records)), simulated=False))
    if durable:
        _flush(work)
    draft.replace(work / _JOURNAL)
    _finish(site, work)


def recover(site: Path) -> bool:
    """Finish what an interrupted command committed, and throw away what it did not.

    Returns:
        False if its steps were dropped instead, because the site has since changed by other hands.
    """
    finished = True
    for work in site.glob(f"{_WORK_PREFIX}*"):
        if (work / _JOURNAL).exists():
            if _is_overtaken(site, work):
                _abandon(site, work)
                finished = False
            else:
                _finish(site, work)
        discard(work)
    return finished


def _hash(file: Path) -> str | None:
    return hash_file(file) if file.is_file() else None


def _is_overtaken(site: Path, work: Path) -> bool:
    """Whether the site's records are neither those that the steps found nor those they leave."""
    records = read_record(work / _JOURNAL, _Journal).records
    if records:
        return any(
            _hash(site / name) not in (old, new or old) for name, (old, new) in records.items()
        )
    # A journal of version 0.2 has no hashes.
    written = (work / _JOURNAL).stat().st_mtime_ns
    return any(
        (site / name).is_file() and (site / name).stat().st_mtime_ns > written for name in _RECORDS
    )


def _abandon(site: Path, work: Path) -> None:
    """Drop the steps that are left, but put back a folder that was caught between two renames."""
    for number, step in enumerate(read_record(work / _JOURNAL, _Journal).steps):
        retired, target = work / f"retired-{number}", inside(site, step.path)
        if step.action == "folder" and retired.exists() and not target.exists():
            retired.rename(target)
    (work / _JOURNAL).unlink()


def discard(work: Path) -> None:
    """Remove a work folder, unless it holds steps that are still to be carried out."""
    if not (work / _JOURNAL).exists():
        shutil.rmtree(work, ignore_errors=True)


def _finish(site: Path, work: Path) -> None:
    for number, step in enumerate(read_record(work / _JOURNAL, _Journal).steps):
        staged, target = inside(staged_site(work), step.path), inside(site, step.path)
        retired = work / f"retired-{number}"
        if step.action == "remove":
            with suppress(FileNotFoundError):
                target.rename(retired)
        elif staged.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            if step.action == "file" or not target.exists():
                staged.replace(target)
            elif identity(target) != step.sums and not _exchange(staged, target):
                target.rename(retired)
                staged.rename(target)
    (work / _JOURNAL).unlink()


def _exchange(a: Path, b: Path) -> bool:
    """Swap two folders in one step; False if this system or file system cannot."""
    here, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS
    first, second = os.fsencode(a), os.fsencode(b)
    with suppress(AttributeError):
        if sys.platform == "linux":
            return ctypes.CDLL(None).renameat2(here, first, here, second, swap) == 0
        if sys.platform == "darwin":
            return ctypes.CDLL(None).renamex_np(first, second, swap) == 0
    return False


def _flush(folder: Path) -> None:
    """Wait until the folder's file system has written everything; one call, not one per file."""
    if sys.platform == "linux":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            if ctypes.CDLL(None, use_errno=True).syncfs(descriptor):
                raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        finally:
            os.close(descriptor)
    elif sys.platform != "win32":
        os.sync()

"""Stages every source's page and data files, reusing those of the last build that still hold."""

import functools
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from ideos.builder.cache import Runner, cache_key
from ideos.builder.progress import track
from ideos.builder.release.info import ReleaseInfo
from ideos.builder.release.source_files import source_files
from ideos.builder.release.staging import Staging
from ideos.builder.release.transaction import Transaction
from ideos.builder.site.source_page import PageContext, source_pages
from ideos.builder.site.theme import Theme
from ideos.builder.workers import parallel_map
from ideos.pipeline.entry import Entry

# The CRC-32 of each of a source's files, by its path in the release.
Receipt = dict[str, int]


@dataclass(frozen=True)
class _Task:
    entry: Entry
    context: PageContext


def stage_sources(
    entries: Sequence[Entry], info: ReleaseInfo, theme: Theme, hold: Transaction, runner: Runner
) -> None:
    """Put the files of every source into the release that ``hold`` is staging."""
    # What a source's files are not given they cannot show, so they outlast a change in it.
    timeless = replace(info, date=date.min, cassis_versions=())
    ids = [None, *(entry.source.id for entry in entries), None]
    tasks = [
        _Task(entry, PageContext(info=timeless, theme=theme, previous=before, next=after))
        for entry, before, after in zip(entries, ids, ids[2:], strict=False)
    ]
    keys = [cache_key(task) for task in tasks]
    ledger_key = cache_key("sources", hold.published.resolve())
    ledger: dict[str, Receipt] = runner.cache.get(ledger_key) or {}

    receipts = {
        key: ledger[key]
        for key in track(keys, "Reusing pages", len(keys))
        if key in ledger and _reuse(ledger[key], hold.published, hold.release)
    }
    due = {key: task for key, task in zip(keys, tasks, strict=True) if key not in receipts}
    write = functools.partial(_write, hold.release)
    written = parallel_map(write, [*due.values()], runner.jobs, "Writing pages", serial_below=150)
    runner.cache.put(ledger_key, receipts | dict(zip(due, written, strict=True)))


def _write(staging: Staging, task: _Task) -> Receipt:
    files = source_files(task.entry, task.context.info) | source_pages(task.entry, task.context)
    staging.write(files)
    return {path: zlib.crc32(content) for path, content in files.items()}


def _reuse(receipt: Receipt, published: Path, staging: Staging) -> bool:
    """Link the published files into the staging folder, if they are still what was written."""
    for path, checksum in receipt.items():
        original = published / path
        try:
            content = original.read_bytes()
        except OSError:
            return False
        if zlib.crc32(content) != checksum:
            return False
        try:
            (staging.path / path).hardlink_to(original)
        except OSError:  # its folder is not there yet, or the file system has no hard links
            staging.write({path: content})
    return True

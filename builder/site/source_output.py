"""Stages every source's page and data files, reusing those of the last build that still hold."""

import functools
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.source_files import source_files
from ideos.builder.release.store.staging import Staging
from ideos.builder.release.store.transaction import Transaction
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.progress import track
from ideos.builder.runtime.workers import parallel_map, start_early
from ideos.builder.site.source_page import PageContext, source_pages
from ideos.builder.site.theme import Theme
from ideos.pipeline.catalog.entry import Entry

# The CRC-32 of each of a source's files, by its path in the release.
Receipt = dict[str, int]

_FEW = 150  # pages that one process writes in the time that workers take to start


@dataclass(frozen=True)
class _Task:
    entry: Entry
    context: PageContext


def prepare_workers(count: int, hold: Transaction, runner: Runner) -> None:
    """If all of about ``count`` pages are sure to be due, start the workers for them now."""
    if not hold.existing and count >= _FEW:
        start_early(__name__, runner.jobs)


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
    ledger_key = cache_key("sources", hold.published.resolve())
    receipts: dict[str, Receipt] = {}
    due = tasks
    if hold.existing and (ledger := runner.cache.get(ledger_key)):
        due = []
        for task in track(tasks, "Reusing pages", len(tasks)):
            key = cache_key(task)
            if key in ledger and _reuse(ledger[key], hold.published, hold.release):
                receipts[key] = ledger[key]
            else:
                due.append(task)
    write = functools.partial(_write, hold.release)
    receipts.update(parallel_map(write, due, runner.jobs, "Writing pages", serial_below=_FEW))
    runner.cache.put(ledger_key, receipts)


def _write(staging: Staging, task: _Task) -> tuple[str, Receipt]:
    files = source_files(task.entry, task.context.info) | source_pages(task.entry, task.context)
    staging.write(files)
    return cache_key(task), {path: zlib.crc32(content) for path, content in files.items()}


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

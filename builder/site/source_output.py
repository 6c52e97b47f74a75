"""Stages every source's data files and page, reusing those of the last build that still hold."""

import functools
import zlib
from collections.abc import Iterable
from pathlib import Path

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.source_files import source_files
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.staging import Staging
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.progress import track
from ideos.builder.runtime.workers import parallel_map, start_early
from ideos.builder.site.documents import source_json, source_json_path
from ideos.builder.site.plot_data import plot_file, plot_path
from ideos.builder.site.source_page import SourcePage

# The CRC-32 of each of a source's files, by its path in the release.
Receipt = dict[str, int]

FEW_PAGES = 150  # that one process writes in the time that workers take to start


def prepare_workers(count: int, hold: Publication, runner: Runner) -> None:
    """If all of about ``count`` pages are sure to be due, start the workers for them now."""
    if not hold.existing and count >= FEW_PAGES:
        start_early(__name__, runner.jobs)


def stage_sources(
    pages: Iterable[SourcePage], info: ReleaseInfo, hold: Publication, runner: Runner
) -> None:
    """Put the files of every source into the release that ``hold`` is staging."""
    ledger_key = cache_key("sources", hold.published.resolve())
    receipts: dict[str, Receipt] = {}
    due = list(pages)
    if hold.existing and (ledger := runner.cache.get(ledger_key)):
        every, due = due, []
        for page in track(every, "Reusing pages", len(every)):
            key = cache_key(info, page)
            if key in ledger and _reuse(ledger[key], hold.published, hold.release):
                receipts[key] = ledger[key]
            else:
                due.append(page)
    write = functools.partial(_write, hold.release, info)
    receipts.update(parallel_map(write, due, runner.jobs, "Writing pages", serial_below=FEW_PAGES))
    runner.cache.put(ledger_key, receipts)


def _write(staging: Staging, info: ReleaseInfo, page: SourcePage) -> tuple[str, Receipt]:
    entry = page.record.entry
    files = source_files(entry, info) | page.draw()
    files[source_json_path(entry.source.id)] = source_json(entry, info)
    files[plot_path(entry.source.id)] = plot_file(entry, info)
    staging.write(files)
    return cache_key(info, page), {path: zlib.crc32(content) for path, content in files.items()}


def _reuse(receipt: Receipt, published: Path, staging: Staging) -> bool:
    """Link the published files into the staging folder, if they are still what was written."""
    for path, checksum in receipt.items():
        try:
            if zlib.crc32((published / path).read_bytes()) != checksum:
                return False
        except OSError:
            return False
        staging.link(path, published / path)
    return True

"""Stages every source's data files and page, reusing those of the last build that still hold."""

import functools
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.source_files import source_files
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.staging import Staging
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.progress import track
from ideos.builder.runtime.workers import parallel_map, start_early
from ideos.builder.site.documents import source_json, source_json_path
from ideos.builder.site.plot_data import plot_file, plot_path
from ideos.builder.site.records import record_line
from ideos.builder.site.source_page import SourcePage


class Receipt(NamedTuple):
    """The CRC-32 of each of a source's files, by its path in the release; and its record's line."""

    checksums: dict[str, int]
    line: bytes


FEW_PAGES = 150  # that one process writes in the time that workers take to start


def prepare_workers(count: int, hold: Publication, runner: Runner) -> None:
    """If all of about ``count`` pages are sure to be due, start the workers for them now."""
    if not hold.existing and count >= FEW_PAGES:
        start_early(__name__, runner.jobs)


def stage_sources(
    pages: Iterable[SourcePage], info: ReleaseInfo, hold: Publication, runner: Runner
) -> list[bytes]:
    """Stage the files of every source in ``hold``'s release. Returns each one's ``record_line``."""
    ledger_key, every = cache_key("sources", hold.published.resolve()), list(pages)
    found: dict[int, tuple[str, Receipt]] = {}
    if hold.existing and (ledger := runner.cache.get(ledger_key)):
        for place, page in enumerate(track(every, "Reusing pages", len(every))):
            key = _key(info, page)
            if key in ledger and _reuse(ledger[key], hold.published, hold.release):
                found[place] = key, ledger[key]
    due = {place: page for place, page in enumerate(every) if place not in found}
    write = functools.partial(_write, hold.release, info)
    written = parallel_map(
        write, list(due.values()), runner.jobs, "Writing pages", serial_below=FEW_PAGES
    )
    found.update(zip(due, written, strict=True))
    runner.cache.put(ledger_key, dict(found.values()))
    return [found[place][1].line for place in range(len(every))]


def _key(info: ReleaseInfo, page: SourcePage) -> str:
    return cache_key(_shared_key(info, page.view), {**vars(page), "view": None})


_shared_key = functools.lru_cache(maxsize=1)(cache_key)


def _write(staging: Staging, info: ReleaseInfo, page: SourcePage) -> tuple[str, Receipt]:
    entry = page.record.entry
    files = source_files(entry, info) | page.draw()
    files[source_json_path(entry.source.id)] = source_json(entry, info)
    files[plot_path(entry.source.id)] = plot_file(entry, info)
    staging.write(files)
    checksums = {path: zlib.crc32(content) for path, content in files.items()}
    return _key(info, page), Receipt(checksums, record_line(page.record))


def _reuse(receipt: Receipt, published: Path, staging: Staging) -> bool:
    """Link the published files into the staging folder, if they are still what was written."""
    for path, checksum in receipt.checksums.items():
        original = f"{published}/{path}"
        try:
            with open(original, "rb", buffering=0) as file:  # noqa: PTH123 (a Path is slow)
                if zlib.crc32(file.read()) != checksum:
                    return False
        except OSError:
            return False
        staging.link(path, original)
    return True

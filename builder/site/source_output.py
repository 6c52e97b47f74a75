"""Stages every source's data files and page, reusing those of the last build that still hold."""

import functools
from collections.abc import Sequence
from dataclasses import replace

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.source_files import source_files
from ideos.builder.release.store.ledger import Stamps
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.staging import Staging
from ideos.builder.runtime.cache import cache_key
from ideos.builder.runtime.workers import parallel_map
from ideos.builder.site.contribution import Contribution
from ideos.builder.site.documents import source_json, source_json_path
from ideos.builder.site.plot_data import plot_file, plot_path
from ideos.builder.site.source_page import SourcePage
from ideos.pipeline.catalog.entry import Entry

FEW_PAGES = 150  # that one process writes in the time that workers take to start


def stage_sources(
    pages: Sequence[SourcePage],
    contributions: Sequence[Contribution],
    entries: Sequence[Entry],
    info: ReleaseInfo,
    hold: Publication,
    jobs: int | None,
) -> None:
    """Stage the files of every source in ``hold``'s release."""
    shared = cache_key(info, pages[0].view) if pages else None
    keys = (
        cache_key(shared, one.digest, page.previous, page.next, *map(tuple, page.similar))
        for page, one in zip(pages, contributions, strict=True)
    )
    due = dict(zip(keys, zip(pages, entries, strict=True), strict=True))
    for key in hold.ledger.reuse(due):
        del due[key]
    write = functools.partial(_write, hold.release, info)
    written = parallel_map(write, [*due.values()], jobs, "Writing pages", serial_below=FEW_PAGES)
    for key, stamps in zip(due, written, strict=True):
        hold.ledger.enter(key, stamps)


def _write(staging: Staging, info: ReleaseInfo, task: tuple[SourcePage, Entry]) -> Stamps:
    page, entry = task
    page = replace(page, record=replace(page.record, entry=entry))
    files = source_files(entry, info) | page.draw()
    files[source_json_path(entry.source.id)] = source_json(entry, page.row, info)
    files[plot_path(entry.source.id)] = plot_file(entry, info)
    return staging.write(files)

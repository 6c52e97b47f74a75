"""Stages a release's pages: with its data for a build, or again from its published data."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.info import Provenance, ReleaseInfo, ReleaseSummary
from ideos.builder.release.publish import write_data
from ideos.builder.release.store.checksums import PAGE_SUMS, read_sums, read_verified
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import CHANGES, read_record
from ideos.builder.release.store.staging import Staging
from ideos.builder.release.store.transaction import Transaction
from ideos.builder.runtime.cache import Runner
from ideos.builder.runtime.progress import activity
from ideos.builder.runtime.workers import parallel_map
from ideos.builder.site.documents import CATALOG_JSON, catalog_json, parse_catalog
from ideos.builder.site.records import RECORDS, parse_records, record_of, records_bytes
from ideos.builder.site.release_pages import ReleasePages
from ideos.builder.site.source_output import FEW_PAGES, stage_sources
from ideos.builder.site.source_page import SourcePage, source_pages
from ideos.builder.site.view import View
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.catalog.observable_columns import observable_rows
from ideos.pipeline.catalog.rows import Rows, catalog_rows


def stage_release(
    hold: Publication,
    catalog: Catalog,
    info: ReleaseInfo,
    provenance: Provenance,
    view: View,
    runner: Runner,
) -> ReleaseSummary:
    """Stage and seal a release's data and pages."""
    with activity("Writing tables"):
        rows, observed = catalog_rows(catalog.entries), _observed(catalog.entries)
        tables = [rows, observed] if observed else [rows]
        summary, changes = write_data(hold, catalog, tables, info, provenance)
        records = [record_of(entry) for entry in catalog.entries]
    sources = source_pages(records, rows, _timeless_view(view))
    lines = stage_sources(sources, _timeless(info), hold, runner)
    with activity("Publishing"):
        hold.release.write(
            {CATALOG_JSON: catalog_json(rows, info), RECORDS: records_bytes(lines, info)}
        )
        pages = ReleasePages(
            view=view, summary=summary, rows=rows, changes=changes, versions=hold.summaries
        )
        hold.release.write(pages.whole(records, observed))
        hold.seal(summary)
    return summary


def redraw(hold: Transaction, view: View, jobs: int | None) -> None:
    """Stage the pages of a release that is whole, and of format 2.

    Raises:
        InputError: If the data that they are drawn from are damaged.
    """
    version = view.info.version
    pages, folder, staging = (
        published_pages(hold, view),
        hold.folder(version),
        hold.staging(version),
    )
    records = parse_records(read_verified(folder, RECORDS, read_sums(folder)), folder / RECORDS)
    sources = list(source_pages(records, pages.rows, _timeless_view(view)))
    write = functools.partial(_write, staging)
    parallel_map(write, sources, jobs, f"Drawing {version}", serial_below=4 * FEW_PAGES)
    staging.write(pages.whole(records, _observed([record.entry for record in records])))
    hold.seal_pages(version)


def redraw_archived(hold: Transaction, view: View) -> None:
    """Stage the pages of an archived release, beside the other files that remain of it."""
    version = view.info.version
    kept = read_sums(hold.folder(version), PAGE_SUMS)
    hold.staging(version).write(published_pages(hold, view).archived(hold.history[version]))
    hold.seal_pages(version, kept)


def published_pages(hold: Transaction, view: View) -> ReleasePages:
    """The pages of a published release, from the files that even an archived one keeps."""
    summary, folder = hold.summaries[view.info.version], hold.folder(view.info.version)
    hashes, changes = read_sums(folder), None
    rows = parse_catalog(read_verified(folder, CATALOG_JSON, hashes))
    if CHANGES in hashes:
        read_verified(folder, CHANGES, hashes)
        changes = read_record(folder / CHANGES, Changes)
    return ReleasePages(
        view=view, summary=summary, rows=rows, changes=changes, versions=hold.summaries
    )


def _observed(entries: Sequence[Entry]) -> Rows | None:
    records = [entry.observables for entry in entries if entry.observables is not None]
    return observable_rows([entry.source.id for entry in entries], records) if records else None


def _timeless(info: ReleaseInfo) -> ReleaseInfo:
    """What a source's files are not given they cannot show, so they outlast a change in it."""
    return replace(info, date=date.min, cassis_versions=())


def _timeless_view(view: View) -> View:
    return replace(view, info=_timeless(view.info))


def _write(staging: Staging, page: SourcePage) -> None:
    staging.write(page.draw())

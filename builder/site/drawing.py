"""Stages a release's pages: with its data for a build, or again from its published data."""

import functools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.info import Provenance, ReleaseInfo, ReleaseSummary
from ideos.builder.release.data.shares import table_of
from ideos.builder.release.publish import write_data
from ideos.builder.release.store.checksums import PAGE_SUMS, read_sums, read_verified
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import CHANGES, read_record
from ideos.builder.release.store.staging import Staging, Stamp, hashes_of
from ideos.builder.release.store.transaction import Transaction
from ideos.builder.runtime.cache import Cache, Runner
from ideos.builder.runtime.progress import activity
from ideos.builder.runtime.workers import parallel_map
from ideos.builder.site.contribution import Contribution
from ideos.builder.site.documents import CATALOG_JSON, catalog_json, parse_catalog
from ideos.builder.site.records import RECORDS, parse_records, records_bytes
from ideos.builder.site.release_pages import ReleasePages
from ideos.builder.site.set_aside import TABLE, read_set_aside, set_aside_in
from ideos.builder.site.source_output import FEW_PAGES, stage_sources
from ideos.builder.site.source_page import SourcePage, source_pages
from ideos.builder.site.view import View
from ideos.pipeline.catalog.columns import CATALOG
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.observable_columns import OBSERVABLES, observable_row
from ideos.pipeline.catalog.rows import Rows


def stage_release(
    hold: Publication,
    contributions: Sequence[Contribution],
    catalog: Catalog,
    info: ReleaseInfo,
    provenance: Provenance,
    view: View,
    runner: Runner,
) -> ReleaseSummary:
    """Stage and seal a release's data and pages."""
    records, shares = [c.record for c in contributions], [c.share for c in contributions]
    rows, observed = table_of(CATALOG, shares), table_of(OBSERVABLES, shares) or None

    with ThreadPoolExecutor(1) as aside:  # zlib lets this thread go on
        packed = aside.submit(records_bytes, [c.line for c in contributions], info)
        sources = source_pages(records, rows, _timeless_view(view), runner.cache)
        stage_sources(sources, contributions, catalog.entries, _timeless(info), hold, runner.jobs)
    with activity("Writing tables"):
        tables = [rows, observed] if observed else [rows]
        summary, changes = write_data(hold, catalog, shares, tables, info, provenance)
        hold.ledger.write({CATALOG_JSON: catalog_json(rows, info), RECORDS: packed.result()})
        pages = ReleasePages(
            view=view, summary=summary, rows=rows, changes=changes, versions=hold.summaries
        )
        set_aside = set_aside_in((hold.release.path / TABLE).read_text(encoding="utf-8-sig"))
        hold.ledger.write(pages.whole(records, observed, set_aside))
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
    sources = source_pages(records, pages.rows, _timeless_view(view), Cache())
    write = functools.partial(_write, staging)
    stamps: dict[str, Stamp] = {}
    for one in parallel_map(write, sources, jobs, f"Drawing {version}", serial_below=4 * FEW_PAGES):
        stamps |= one
    observed = Rows.parsed(OBSERVABLES, (observable_row(record.entry) for record in records))
    stamps |= staging.write(pages.whole(records, observed or None, read_set_aside(folder)))
    hold.seal_pages(version, hashes_of(stamps))


def redraw_archived(hold: Transaction, view: View) -> None:
    """Stage the pages of an archived release, beside the other files that remain of it."""
    version = view.info.version
    kept = read_sums(hold.folder(version), PAGE_SUMS)
    drawn = hold.staging(version).write(published_pages(hold, view).archived(hold.history[version]))
    hold.seal_pages(version, kept | hashes_of(drawn))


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


def _timeless(info: ReleaseInfo) -> ReleaseInfo:
    """What a source's files are not given they cannot show, so they outlast a change in it."""
    return replace(info, date=date.min, cassis_versions=())


def _timeless_view(view: View) -> View:
    return replace(view, info=_timeless(view.info))


def _write(staging: Staging, page: SourcePage) -> dict[str, Stamp]:
    return staging.write(page.draw())

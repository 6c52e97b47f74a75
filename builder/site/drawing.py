"""From a release's data to its pages. A build and ``ideos render`` both draw them so."""

from dataclasses import replace
from functools import partial

from ideos.builder.release.read import ReleaseData
from ideos.builder.release.store.checksums import PAGE_SUMS, read_sums
from ideos.builder.release.store.staging import hashes_of
from ideos.builder.release.store.transaction import Transaction
from ideos.builder.site.release_pages import ReleasePages
from ideos.builder.site.source_page import SourcePage, source_pages
from ideos.builder.site.stack_data import stack_script
from ideos.builder.site.theme import asset_files
from ideos.builder.site.view import View


def draw_release(transaction: Transaction, view: View) -> None:
    """Stage the pages of a release that is whole, and of format 2.

    Raises:
        InputError: If the data that they are drawn from are damaged.
    """
    version, pages = view.info.version, release_pages(transaction, view)
    script = partial(stack_script, pages.data.folder, view.info)
    stacked = transaction.runner.meanwhile(script, pages.summary.counts.sources, "Stacking")
    # All is read first, so that damage is found before anything is staged.
    sources, general = source_pages(pages.data), pages.whole() | stacked()
    draw = partial(_draw_source, replace(view, info=view.info.undated))
    stamps, _ = transaction.stage_each(version, draw, sources, "Drawing pages")
    stamps |= transaction.staging(version).write(general)
    transaction.put(asset_files(view.theme))
    transaction.seal_pages(version, hashes_of(stamps))


def draw_archived(transaction: Transaction, view: View) -> None:
    """Stage the pages of an archived release, beside the other files that remain of it."""
    version = view.info.version
    kept = read_sums(transaction.folder(version), PAGE_SUMS)
    pages = release_pages(transaction, view).archived(transaction.history[version])
    transaction.seal_pages(version, kept | hashes_of(transaction.staging(version).write(pages)))


def release_pages(transaction: Transaction, view: View) -> ReleasePages:
    """The pages of a release, staged or published, ready to be drawn."""
    version = view.info.version
    return ReleasePages(
        view=view,
        summary=transaction.summaries[version],
        data=ReleaseData(transaction.folder(version)),
        versions=transaction.summaries,
    )


def _draw_source(view: View, page: SourcePage) -> tuple[dict[str, bytes], None]:
    return page.draw(view), None

"""Stages a release's data, with its changes since the release before."""

from ideos.builder.release.audit.compare import compare, context
from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.fingerprints import fingerprints
from ideos.builder.release.data.info import Provenance, ReleaseInfo, ReleaseSummary
from ideos.builder.release.data_files import write_data_files
from ideos.builder.release.store.records import CHANGES, plain, read_record
from ideos.builder.release.store.state import ReleaseState
from ideos.builder.release.store.transaction import Transaction
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import catalog_rows


def write_data(
    hold: Transaction, catalog: Catalog, info: ReleaseInfo, provenance: Provenance
) -> tuple[ReleaseSummary, Changes | None]:
    """Stage the catalog-level files. The changes are None for a site's first release."""
    rows = catalog_rows(catalog.entries)
    state = ReleaseState(info, provenance, fingerprints(catalog.entries, rows))
    changes = _changes(hold, state)
    following = hold.earlier[-1].sequence + 1 if hold.earlier else 1
    sequence = hold.frozen.sequence if hold.frozen else following
    summary = write_data_files(
        hold.release, catalog, rows, state=state, changes=changes, sequence=sequence
    )
    if hold.frozen and summary != hold.frozen:
        raise hold.refusal(_explain(ReleaseState.read(hold.published), state))
    hold.summary = summary
    return summary, changes


def _changes(hold: Transaction, state: ReleaseState) -> Changes | None:
    previous = hold.earlier[-1] if hold.earlier else None
    if hold.frozen and hold.frozen.previous != (previous and previous.info.version):
        # The release that it was compared with has since been taken off the site.
        return read_record(hold.published / CHANGES, Changes) if hold.frozen.previous else None
    return compare(ReleaseState.read(hold.folder(previous)), state) if previous else None


def _explain(published: ReleaseState, built: ReleaseState) -> list[str]:
    """Why a build differs from the published release of the same version."""
    was, now = plain(published.info), plain(built.info)
    told = ("cassis_versions", "software_version")
    reasons = [f"{k}: {was[k]} → {now[k]}." for k in was if was[k] != now[k] and k not in told]
    reasons += context(published, built)
    changes = compare(published, built)
    if count := len({item.id for item in changes.items}) + changes.minor:
        reasons.append(f"Sources that differ: {count}.")
    return reasons or ["The catalog is the same, but the inputs' names or a side table differ."]

"""What a curator should hear before a numbered release is written, since it cannot be undone."""

from collections.abc import Iterator, Mapping

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.store.checksums import verify_folder
from ideos.builder.release.store.history import ReleaseStatus
from ideos.builder.release.store.ownership import some_of
from ideos.builder.release.store.publication import Publication
from ideos.builder.runtime.messages import counted
from ideos.pipeline.catalog.entry import Catalog

_CONFLICTS = frozenset({"redshift_conflict", "review_conflict"})


def doi_holder(doi: str | None, history: Mapping[str, ReleaseStatus], version: str) -> str | None:
    """The release of other data than ``version``'s that has or had the DOI, in any letter case."""
    for one in history.values():
        for held, name in (
            (one.dois * (one.version != version), one.version),
            (one.retired_dois, f"{one.version} as it was before it was deleted"),
        ):
            if (doi or "").lower() in map(str.lower, held):
                return name
    return None


def preflight(transaction: Publication, info: ReleaseInfo, catalog: Catalog) -> Iterator[str]:
    """A warning of each thing that cannot be mended once the release is published."""
    name = f"Release {info.version}"
    if transaction.replaces:
        yield (
            f"{name} was published on {transaction.replaces.date}, and its folder has been"
            " deleted. This build takes its name: if the first was ever shared, give --release a"
            " new version."
        )
    if unset := [key for key in ("authors", "licence") if not getattr(info, key)]:
        yield (
            f"{name} names no {' or '.join(unset)}, and its files cannot be given any later: an"
            " archive needs them, from ideos.toml."
        )
    conflicts = [
        entry.source.id
        for entry in catalog.entries
        if entry.verdict.needs_review
        and (entry.verdict.rule == "conflict" or not _CONFLICTS.isdisjoint(entry.flags))
    ]
    if conflicts:
        yield (
            f"{name} has {counted(len(conflicts), 'unreviewed conflict')} over a redshift"
            f" ({some_of(conflicts)}); `ideos review` shows them."
        )
    for earlier in transaction.earlier:
        folder = transaction.folder(earlier.info.version)
        if errors := verify_folder(folder):
            yield (
                f"Release {earlier.info.version} fails its checksums in"
                f" {counted(len(errors), 'file')} ({errors[0]}); see `ideos check`."
            )

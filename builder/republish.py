"""Building what is published already: what counts as no change."""

from dataclasses import replace

from ideos import __version__
from ideos.builder.project.settings import GENERAL_TITLE, Settings
from ideos.builder.release.audit.compare import compare
from ideos.builder.release.audit.losses import differ
from ideos.builder.release.data.info import RELEASE_FORMAT, Provenance, ReleaseInfo, ReleaseSummary
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import read_manifest
from ideos.builder.release.store.state import ReleaseState, flat_settings
from ideos.builder.release.write import WrittenRelease
from ideos.builder.site.branding import Branding, read_branding


def why_left_alone(
    transaction: Publication, settings: Settings, provenance: Provenance
) -> str | None:
    """A sentence, if the release was made from the same but is not this build's to write again.

    Raises:
        IdeosError: If it is archived, and was made from something else.
    """
    if not (transaction.frozen and transaction.existing):
        return None
    info, name = transaction.existing.info, f"Release {transaction.version}"
    if transaction.frozen.archive:
        if not _same_recipe(transaction, info, settings, provenance):
            raise transaction.refusal(
                ["It is archived, and was made from other inputs or settings."]
            )
        return f"{name} is archived, and `ideos release restore` brings it back."
    maker = info.software_version
    is_older = (transaction.existing.format_version, maker) != (RELEASE_FORMAT, __version__)
    if is_older and _same_recipe(transaction, info, settings, provenance):
        return f"{name} was made by version {maker} of the software, and stays as it is."
    return None


def as_published(info: ReleaseInfo, published: ReleaseInfo, branding: Branding) -> ReleaseInfo:
    """A title or address that `ideos render` has already brought to the pages is no change."""
    if info.title == branding.titles.get(info.version):
        info = replace(info, title=published.title)
    return replace(info, site_url=published.site_url) if info.site_url == branding.url else info


def dated_as_before(transaction: Publication, info: ReleaseInfo, now: Provenance) -> ReleaseInfo:
    """A draft keeps its date for as long as it is made from the same."""
    existing = transaction.existing
    if not (info.draft and existing and existing.previous == transaction.previous):
        return info
    was, kept = (
        read_manifest(transaction.published).provenance,
        replace(info, date=existing.info.date),
    )
    same = replace(was, settings=flat_settings(was.settings)) == replace(
        now, settings=flat_settings(now.settings)
    )
    return kept if same and kept == existing.info else info


def nothing_new(
    transaction: Publication, latest: ReleaseSummary | None, written: WrittenRelease
) -> ReleaseSummary | None:
    """The latest release, or a withdrawn one after it, if the staged one would only repeat it."""
    titles = (read_branding(transaction.root) or Branding()).titles
    for release in {r.info.version: r for r in (latest, *transaction.earlier[-1:]) if r}.values():
        version = release.info.version
        if version == transaction.previous:
            differs = written.differs
        else:
            old = ReleaseState.read(transaction.folder(version))
            differs = differ(old, written.state, compare(old, written.state))
        retitled = written.summary.info.title not in (release.info.title, titles.get(version))
        if not (
            differs or retitled or release.counts.exclusions != written.summary.counts.exclusions
        ):
            return release
    return None


def _same_recipe(
    transaction: Publication, info: ReleaseInfo, settings: Settings, now: Provenance
) -> bool:
    """Whether the inputs are the same, allowing for a retrained library and for new settings."""
    was = read_manifest(transaction.published).provenance
    titles = {info.title, (read_branding(transaction.root) or Branding()).titles.get(info.version)}
    titles |= {Settings.title} if GENERAL_TITLE in titles else set()
    defaults = flat_settings(Settings().scientific())
    return (
        (was.inputs, was.evidence, was.library) == (now.inputs, now.evidence, now.library)
        and (was.library_sha256 == now.library_sha256 or not settings.method.library)
        and defaults | flat_settings(was.settings) == flat_settings(now.settings)
        and (info.authors, info.licence) == (settings.authors, settings.licence)
        and settings.title in titles
    )

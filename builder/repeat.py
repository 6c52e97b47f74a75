"""Building a version that is published already: what counts as no change to it."""

from dataclasses import replace

from ideos import __version__
from ideos.builder.project.settings import GENERAL_TITLE, Settings
from ideos.builder.release.data.info import RELEASE_FORMAT, Provenance, ReleaseInfo
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import read_manifest
from ideos.builder.release.store.state import flat_settings
from ideos.builder.site.look import Look, read_look


def why_left_alone(hold: Publication, settings: Settings, provenance: Provenance) -> str | None:
    """A sentence, if the release was made from the same but is not this build's to write again.

    Raises:
        IdeosError: If it is archived, and was made from something else.
    """
    if not (hold.frozen and hold.existing):
        return None
    info, name = hold.existing.info, f"Release {hold.version}"
    if hold.frozen.archive:
        if not _same_recipe(hold, info, settings, provenance):
            raise hold.refusal(["It is archived, and was made from other inputs or settings."])
        return f"{name} is archived, and `ideos release restore` brings it back."
    maker = info.software_version
    is_older = (hold.existing.format_version, maker) != (RELEASE_FORMAT, __version__)
    if is_older and _same_recipe(hold, info, settings, provenance):
        return f"{name} was made by version {maker} of the software, and stays as it is."
    return None


def as_published(info: ReleaseInfo, published: ReleaseInfo, look: Look) -> ReleaseInfo:
    """A title or address that `ideos render` has already brought to the pages is no change."""
    if info.title == look.titles.get(info.version):
        info = replace(info, title=published.title)
    return replace(info, site_url=published.site_url) if info.site_url == look.url else info


def _same_recipe(hold: Publication, info: ReleaseInfo, settings: Settings, now: Provenance) -> bool:
    """The built-in library may have been retrained since, and new settings take their defaults."""
    was = read_manifest(hold.published).provenance
    titles = {info.title, (read_look(hold.root) or Look()).titles.get(info.version)}
    titles |= {Settings.title} if GENERAL_TITLE in titles else set()
    defaults = flat_settings(Settings().scientific())
    return (
        (was.inputs, was.evidence, was.library) == (now.inputs, now.evidence, now.library)
        and (was.library_sha256 == now.library_sha256 or not settings.method.library)
        and defaults | flat_settings(was.settings) == flat_settings(now.settings)
        and (info.authors, info.licence) == (settings.authors, settings.licence)
        and settings.title in titles
    )

"""What a release says of itself: its title, authors, DOI and provenance."""

from collections.abc import Callable

from ideos.builder.project.settings import GENERAL_TITLE, Settings
from ideos.builder.release.data.info import DRAFT, ReleaseInfo
from ideos.builder.release.preflight import doi_holder
from ideos.builder.release.store.publication import Publication
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.instrument import IRS


def release_info(
    settings: Settings, catalog: Catalog, transaction: Publication, doi: str | None
) -> ReleaseInfo:
    """The description of the release that is being built."""
    sources = [entry.source for entry in catalog.entries]
    headers = [header for source in sources for header in source.observations]
    only_irs = all(source.spectrum.instrument.name == IRS.name for source in sources)
    is_untitled = settings.title == Settings.title
    return ReleaseInfo(
        version=transaction.version,
        date=transaction.date,
        title=GENERAL_TITLE if is_untitled and not only_irs else settings.title,
        authors=settings.authors,
        licence=settings.licence,
        site_url=settings.site.url,
        doi=doi,
        simulated=catalog.simulated,
        cassis_versions=tuple(sorted({h.cassis_version for h in headers if h.cassis_version})),
    )


def doi_to_publish(
    doi: str | None, transaction: Publication, notify: Callable[[str], None], *, strict: bool
) -> str | None:
    """The settings' DOI; but none in a draft, and none that another release has."""
    frozen, existing, version = transaction.frozen, transaction.existing, transaction.version
    if frozen and existing and doi in (frozen.doi, existing.info.doi):
        return existing.info.doi
    if holder := doi_holder(doi, transaction.history, version):
        clash = f"doi: {doi} is that of release {holder}; reserve a new one"
        if version == DRAFT:
            notify(f"{clash}.")
        elif not frozen:
            if strict:
                raise IdeosError(f"--strict: nothing was published: {clash}")
            notify(f"{clash}. It is left out, and `ideos release amend` adds another.")
        return None
    return None if version == DRAFT else doi

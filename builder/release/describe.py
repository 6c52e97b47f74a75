"""What a release says of itself: its title, authors, DOI and provenance."""

from ideos.builder.project.settings import Settings
from ideos.builder.release.data.info import DRAFT, ReleaseInfo
from ideos.builder.release.preflight import doi_holder
from ideos.builder.release.store.publication import Publication
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.instrument import IRS


def release_info(
    settings: Settings, catalog: Catalog, transaction: Publication, doi: str | None
) -> ReleaseInfo:
    """The description of the release that is being built."""
    sources = [entry.source for entry in catalog.entries]
    headers = [header for source in sources for header in source.observations]
    only_irs = all(source.spectrum.instrument.name == IRS.name for source in sources)
    return ReleaseInfo(
        version=transaction.version,
        date=transaction.date,
        title=settings.title_for(only_irs=only_irs),
        authors=settings.authors,
        licence=settings.licence,
        site_url=settings.site.url,
        doi=doi,
        simulated=catalog.simulated,
        cassis_versions=tuple(sorted({h.cassis_version for h in headers if h.cassis_version})),
    )


def doi_to_publish(doi: str | None, transaction: Publication) -> tuple[str | None, str | None]:
    """The settings' DOI, but none in a draft; or else the words for whose DOI it is."""
    frozen, existing, version = transaction.frozen, transaction.existing, transaction.version
    if frozen and existing and doi in (frozen.doi, *frozen.former_dois, existing.info.doi):
        return existing.info.doi, None
    if holder := doi_holder(doi, transaction.history, version):
        return None, f"doi: {doi} is that of release {holder}; reserve a new one"
    return None if version == DRAFT else doi, None

"""A whole build: from a project's files to a published release and its site."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.project.inventory import Inventory, take_inventory
from ideos.builder.project.project import Project
from ideos.builder.project.settings import Settings
from ideos.builder.project.stages import Sample, make_catalog, make_sample, unasked
from ideos.builder.release.data.info import DRAFT, Provenance, ReleaseInfo, ReleaseSummary
from ideos.builder.release.publish import write_data
from ideos.builder.release.store.listing import newest
from ideos.builder.release.store.records import RELEASES
from ideos.builder.release.store.transaction import Outcome, Transaction, transaction
from ideos.builder.runtime.cache import Runner, cache_key, folder_state
from ideos.builder.runtime.messages import counted, exclusion_lines
from ideos.builder.runtime.progress import activity
from ideos.builder.site.manual import manual_digest
from ideos.builder.site.release_pages import release_pages
from ideos.builder.site.site_pages import site_pages
from ideos.builder.site.source_output import prepare_workers, stage_sources
from ideos.builder.site.theme import Theme, load_theme
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.inputs.records import Exclusion


@dataclass(frozen=True, kw_only=True)
class BuildReport:
    """What a build did.

    Attributes:
        fitted: How many spectra were fitted, the rest being in the cache.
        to_review: How many sources need an eye.
        home: The home page of what was built, relative to the site.
    """

    outcome: Outcome
    summary: ReleaseSummary
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]
    fitted: int
    to_review: int
    home: str


@dataclass(frozen=True, kw_only=True)
class _Ingredients:
    """All that a release is made from, besides the code and the releases before it."""

    project: Project
    inventory: Inventory
    evidence: Evidence
    provenance: Provenance
    theme: Theme

    def key(self) -> str:
        offers = [offer.identity for offer in self.inventory.offers]
        listing = offers, self.inventory.exclusions, self.inventory.warnings
        look = self.theme.digest, manual_digest()
        return cache_key(self.project.settings, listing, self.provenance, look)


def build_site(
    project: Project,
    site: Path,
    *,
    version: str | None = None,
    jobs: int | None = None,
    strict: bool = False,
    on_wait: Callable[[], None] = lambda: None,
) -> BuildReport:
    """Publish the project in ``site`` as release ``version``, or as the draft.

    Args:
        strict: Publish nothing if an input is left out that the settings do not exclude by name.
        on_wait: Called if another build holds the site, before waiting for it.
    """
    if project.input.resolve().is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: expected a folder for the site alone, got one with the input")
    runner = Runner(jobs)
    if runner.cache.folder.is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: the cache would be published; move it with IDEOS_CACHE_DIR")
    with transaction(site, version, on_wait=on_wait) as hold:
        ingredients = _gather(project, site)
        key = cache_key("build", ingredients.key(), site.resolve(), hold.version, hold.date)
        state, report = runner.cache.get(key) or (None, None)
        if report and state == folder_state(site):
            _enforce(report.exclusions, strict=strict)
            return replace(report, outcome="unchanged", fitted=0)
        report = _build(ingredients, hold, runner, strict=strict)
        runner.cache.put(key, (folder_state(site), report))
    runner.cache.prune()
    return report


def _gather(project: Project, site: Path) -> _Ingredients:
    settings = project.settings
    theme = load_theme(
        logo=project.optional_path(settings.site.logo),
        templates=project.optional_path(settings.site.templates),
    )
    library, evidence = load_library(project.library_path), project.evidence()
    inventory = take_inventory([project], ignore=[site.resolve()])
    provenance = Provenance(
        settings=settings.scientific(),
        inputs=inventory.digests,
        library=library.name,
        library_sha256=library.digest,
        evidence=evidence.digests,
    )
    return _Ingredients(
        project=project, inventory=inventory, evidence=evidence, provenance=provenance, theme=theme
    )


def _build(parts: _Ingredients, hold: Transaction, runner: Runner, *, strict: bool) -> BuildReport:
    project, theme = parts.project, parts.theme
    prepare_workers(len(parts.inventory.offers), hold, runner)
    sample = make_sample(parts.inventory, project.settings, runner, known_ids=hold.known_ids)
    _enforce(sample.exclusions, strict=strict)
    result = make_catalog(sample, project, parts.evidence, runner)
    catalog = result.catalog

    info = _release_info(project, sample, hold)
    with activity("Writing tables"):
        summary, changes = write_data(hold, catalog, info, parts.provenance)
    stage_sources(catalog.entries, info, theme, hold, runner)
    with activity("Publishing"):
        hold.release.write(
            release_pages(catalog, info=info, theme=theme, files=summary.files, changes=changes)
        )
        hold.site.write(site_pages(hold.releases, hold.folders, theme=theme, cache=runner.cache))
        outcome = hold.commit()

    shown = (newest(hold.releases) or summary).info.version
    return BuildReport(
        outcome=outcome,
        summary=summary,
        exclusions=catalog.exclusions,
        warnings=(*result.warnings, *_warnings(summary, project.settings, hold, runner)),
        fitted=result.fitted,
        to_review=sum(entry.verdict.needs_review for entry in catalog.entries),
        home="index.html" if shown == info.version else f"{RELEASES}/{info.version}/index.html",
    )


def _warnings(
    summary: ReleaseSummary, settings: Settings, hold: Transaction, runner: Runner
) -> Iterator[str]:
    if len(summary.info.cassis_versions) > 1:
        counts = summary.counts.cassis_version.items()
        versions = ", ".join(f"{name} ({counted(count, 'source')})" for name, count in counts)
        yield f"The spectra come from several CASSIS versions: {versions}."
    for other in hold.releases:
        if settings.doi and other.info.doi == settings.doi and other.sequence < summary.sequence:
            yield f"doi: {settings.doi} is that of release {other.info.version}; reserve a new one."
    if not runner.cache.is_writable():
        yield (
            f"Nothing can be cached in {runner.cache.folder}, so every build starts afresh;"
            " set IDEOS_CACHE_DIR to another folder."
        )


def _enforce(exclusions: tuple[Exclusion, ...], *, strict: bool) -> None:
    if strict and (lost := unasked(exclusions)):
        causes = "".join(f"\n  {line}" for line in exclusion_lines(lost))
        raise IdeosError(
            f"--strict: nothing was published, with {counted(len(lost), 'input')} left out:{causes}"
        )


def _release_info(project: Project, sample: Sample, hold: Transaction) -> ReleaseInfo:
    settings = project.settings
    headers = [header for source in sample.sources for header in source.observations]
    return ReleaseInfo(
        version=hold.version,
        date=hold.date,
        title=settings.title,
        authors=settings.authors,
        licence=settings.licence,
        site_url=settings.site.url,
        doi=None if hold.version == DRAFT else settings.doi,
        simulated=sample.simulated,
        cassis_versions=tuple(sorted({h.cassis_version for h in headers if h.cassis_version})),
    )

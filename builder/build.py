"""A whole build: from a project's files to a published release and its site."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.process.catalog import make_catalog, with_observables
from ideos.builder.process.inventory import Inventory, take_inventory
from ideos.builder.process.measuring import FITTING
from ideos.builder.process.sample import make_sample
from ideos.builder.project.project import Project
from ideos.builder.project.settings import GENERAL_TITLE, Settings
from ideos.builder.release.data.info import (
    DRAFT,
    Provenance,
    ReleaseInfo,
    ReleaseSummary,
)
from ideos.builder.release.preflight import doi_holder, preflight
from ideos.builder.release.store.ledger import Stamps
from ideos.builder.release.store.publication import Outcome, Publication, publication
from ideos.builder.release.store.records import RELEASES
from ideos.builder.release.store.sizes import size_warnings
from ideos.builder.repeat import as_published, why_left_alone
from ideos.builder.runtime.cache import Cache, Runner, cache_key
from ideos.builder.runtime.folders import Files, state_of
from ideos.builder.runtime.messages import counted, exclusion_lines
from ideos.builder.runtime.progress import activity
from ideos.builder.runtime.workers import start_early
from ideos.builder.site.contribution import contribution_of
from ideos.builder.site.drawing import stage_release
from ideos.builder.site.look import Look, look_files, project_theme, read_look
from ideos.builder.site.manual import manual_digest
from ideos.builder.site.site_pages import stage_site_pages
from ideos.builder.site.source_output import FEW_PAGES
from ideos.builder.site.theme import Theme
from ideos.builder.site.view import view_of
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.inputs.records import Exclusion


@dataclass(frozen=True, kw_only=True)
class BuildReport:
    """What a build did or, in a dry run, would do.

    Attributes:
        exclusions: The inputs left out, other than the sources that were ``set_aside``.
        warnings: Those that were not given to ``on_notice``.
        fitted: How many spectra were fitted, the rest being in the cache.
        to_review: How many sources need an eye.
        home: The home page of what was built, relative to the site.
    """

    outcome: Outcome
    summary: ReleaseSummary
    exclusions: tuple[Exclusion, ...] = ()
    warnings: tuple[str, ...] = ()
    set_aside: int = 0
    fitted: int = 0
    to_review: int = 0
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
        look = self.theme.digest, manual_digest()
        return cache_key(
            self.project.settings,
            (self.inventory.keys, self.inventory.exclusions, self.inventory.warnings),
            self.provenance,
            look,
        )


@dataclass(frozen=True)
class _Left:
    """How the last build of a version left its site: ``state`` is of all the site's files."""

    made_from: str
    state: str
    report: BuildReport
    groups: Mapping[str, Stamps]


@dataclass(frozen=True)
class _Options:
    strict: bool
    dry_run: bool
    notify: Callable[[str], None]


def build_site(
    project: Project,
    site: Path,
    *,
    version: str | None = None,
    jobs: int | None = None,
    strict: bool = False,
    dry_run: bool = False,
    on_wait: Callable[[], None] = lambda: None,
    on_notice: Callable[[str], None] | None = None,
) -> BuildReport:
    """Publish the project in ``site`` as release ``version``, or as the draft.

    Args:
        strict: Publish nothing if an input is left out that the settings do not exclude by name,
            or if the DOI is another release's.
        dry_run: Do all but change the site.
        on_wait: Called if another command holds the site, before waiting for it.
        on_notice: Given each warning that is of use only before the release is written.
    """
    if project.input.resolve().is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: expected a folder for the site alone, got one with the input")
    runner = Runner(jobs)
    if runner.cache.folder.is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: the cache would be published; move it with IDEOS_CACHE_DIR")
    notices: list[str] = []
    options = _Options(strict, dry_run, on_notice or notices.append)
    with publication(site, version, on_wait=on_wait, dry_run=dry_run) as hold:
        ingredients = _gather(project, site)
        key = cache_key("build", site.resolve(), hold.version)
        made_from, last = cache_key(ingredients.key(), hold.date), runner.cache.get(key)
        if last:
            is_intact = last.state == state_of(hold.found) and (site / ".gitattributes").exists()
            if is_intact and last.made_from == made_from:
                _enforce(last.report.exclusions, strict=strict)
                return replace(last.report, outcome="unchanged", fitted=0)
            # A numbered release is built again to repair it, so there every file is hashed.
            hold.ledger.last, hold.ledger.trusted = last.groups, is_intact and not hold.frozen
        report, files = _build_if_due(ingredients, hold, runner, options)
        if not dry_run:
            runner.cache.put(key, _Left(made_from, state_of(files), report, hold.ledger.groups))
    runner.cache.prune()
    return replace(report, warnings=(*notices, *report.warnings))


def _gather(project: Project, site: Path) -> _Ingredients:
    theme = project_theme(project)
    library, evidence = load_library(project.library_path), project.evidence()
    inventory = take_inventory([project], ignore=[site.resolve()])
    provenance = Provenance(
        settings=project.settings.scientific(),
        inputs=inventory.digests,
        library=library.name,
        library_sha256=library.digest,
        evidence=evidence.digests,
    )
    return _Ingredients(
        project=project, inventory=inventory, evidence=evidence, provenance=provenance, theme=theme
    )


def _build_if_due(
    parts: _Ingredients, hold: Publication, runner: Runner, options: _Options
) -> tuple[BuildReport, Files]:
    """The report, and the site's files as they then are."""
    if hold.existing and (why := why_left_alone(hold, parts.project.settings, parts.provenance)):
        report = BuildReport(
            outcome="unchanged", summary=hold.existing, warnings=(why,), home=_home(hold)
        )
        return report, hold.found
    if runner.cache.is_writable():
        return _build(parts, hold, runner, options)
    # The stages hand their arrays on through a cache, so there has to be one.
    report, files = _build(parts, hold, replace(runner, cache=Cache(hold.work / "cache")), options)
    uncached = (
        f"Nothing can be cached in {runner.cache.folder}, so every build starts afresh;"
        " set IDEOS_CACHE_DIR to another folder."
    )
    return replace(report, warnings=(*report.warnings, uncached)), files


def _build(
    parts: _Ingredients, hold: Publication, runner: Runner, options: _Options
) -> tuple[BuildReport, Files]:
    project, settings = parts.project, parts.project.settings
    doi = _doi(settings.doi, hold, options)
    if not hold.existing and len(parts.inventory.files) >= FEW_PAGES:
        start_early("ideos.builder.site.source_output", runner.jobs)  # every page is due
    sample = make_sample(parts.inventory, settings, runner, known_ids=hold.known_ids)
    _enforce(sample.exclusions, strict=options.strict)
    catalog = with_observables(
        make_catalog(sample, project, parts.evidence, runner), project, runner
    )
    contributions = runner.map(
        contribution_of, catalog.entries, description="Tabulating", serial_below=FEW_PAGES
    )
    info = _release_info(settings, catalog, hold, doi)
    if not (info.draft or hold.frozen):
        for sentence in preflight(hold, info, catalog):
            options.notify(sentence)
    look, theme = _look(parts, hold, options)
    if hold.frozen and hold.existing:
        info = as_published(info, hold.existing.info, look)
    view = view_of(info, hold.frozen, look, theme)
    summary = stage_release(hold, contributions, catalog, info, parts.provenance, view, runner)
    with activity("Publishing"):
        stage_site_pages(hold, look, theme, runner.cache)
        steps = hold.plan()
    files = hold.files_after(steps)
    for sentence in size_warnings(hold, files):
        options.notify(sentence)
    if not options.dry_run:
        hold.commit(steps, durable=not info.draft)
    report = BuildReport(
        outcome=hold.outcome(steps),
        summary=summary,
        exclusions=sample.exclusions,
        set_aside=len(catalog.set_aside),
        warnings=(
            *catalog.warnings,
            *_warnings(summary),
        ),
        fitted=runner.computed[FITTING],
        to_review=sum(entry.verdict.needs_review for entry in catalog.entries),
        home=_home(hold),
    )
    return report, files


def _doi(doi: str | None, hold: Publication, options: _Options) -> str | None:
    """The DOI to publish: none in a draft, and none that another release has."""
    if hold.frozen and hold.existing and doi in (hold.frozen.doi, hold.existing.info.doi):
        return hold.existing.info.doi
    if holder := doi_holder(doi, hold.history, hold.version):
        clash = f"doi: {doi} is that of release {holder}; reserve a new one"
        if hold.version == DRAFT:
            options.notify(f"{clash}.")
        elif not hold.frozen:
            if options.strict:
                raise IdeosError(f"--strict: nothing was published: {clash}")
            options.notify(f"{clash}. It is left out, and `ideos release amend` adds another.")
        return None
    return None if hold.version == DRAFT else doi


def _look(parts: _Ingredients, hold: Publication, options: _Options) -> tuple[Look, Theme]:
    """The project's look, unless the build only repeats a published release."""
    stored = read_look(hold.root)
    titles = {
        v: title for v, title in (stored.titles if stored else {}).items() if v in hold.history
    }
    look = Look(url=parts.project.settings.site.url, titles=titles, files=look_files(parts.theme))
    if not (stored and hold.frozen):
        return look, parts.theme
    if stored.files == look.files:
        return stored, parts.theme
    options.notify("The site keeps its logo and templates; `ideos render --project` brings yours.")
    return stored, stored.theme(hold.work)


def _home(hold: Publication) -> str:
    is_shown = hold.shown.info.version == hold.version
    return "index.html" if is_shown else f"{RELEASES}/{hold.version}/index.html"


def _warnings(summary: ReleaseSummary) -> Iterator[str]:
    if len(summary.info.cassis_versions) > 1:
        counts = summary.counts.cassis_version.items()
        versions = ", ".join(f"{name} ({counted(count, 'source')})" for name, count in counts)
        yield f"The spectra come from several CASSIS versions: {versions}."


def _enforce(exclusions: tuple[Exclusion, ...], *, strict: bool) -> None:
    if strict and (lost := [one for one in exclusions if one.reason != "user"]):
        causes = "".join(f"\n  {line}" for line in exclusion_lines(lost))
        raise IdeosError(
            f"--strict: nothing was published, with {counted(len(lost), 'input')} left out:{causes}"
        )


def _release_info(
    settings: Settings, catalog: Catalog, hold: Publication, doi: str | None
) -> ReleaseInfo:
    sources = [entry.source for entry in catalog.entries]
    headers = [header for source in sources for header in source.observations]
    only_irs = all(source.spectrum.instrument.name == IRS.name for source in sources)
    return ReleaseInfo(
        version=hold.version,
        date=hold.date,
        title=GENERAL_TITLE
        if settings.title == Settings.title and not only_irs
        else settings.title,
        authors=settings.authors,
        licence=settings.licence,
        site_url=settings.site.url,
        doi=doi,
        simulated=catalog.simulated,
        cassis_versions=tuple(sorted({h.cassis_version for h in headers if h.cassis_version})),
    )

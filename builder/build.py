"""A whole build, from top to bottom: process the spectra, write the release, draw the site."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ideos.builder.built_manual import built_manual
from ideos.builder.guards import Guards, change_sentence, loss_warnings
from ideos.builder.process.catalog import make_catalog, with_observables
from ideos.builder.process.inventory import Inventory, take_inventory
from ideos.builder.process.measuring import FITTING
from ideos.builder.process.sample import make_sample
from ideos.builder.project.project import Project
from ideos.builder.release.audit.losses import Loss
from ideos.builder.release.data.info import DRAFT, LATEST, Provenance, ReleaseSummary
from ideos.builder.release.describe import doi_to_publish, release_info
from ideos.builder.release.preflight import preflight
from ideos.builder.release.store.checksums import stat_files
from ideos.builder.release.store.publication import (
    OtherDataError,
    Outcome,
    Publication,
    publication,
)
from ideos.builder.release.store.records import RELEASES
from ideos.builder.release.store.sizes import size_warnings
from ideos.builder.release.store.transaction import GIT_LINES
from ideos.builder.release.store.versions import NEXT
from ideos.builder.release.write import WrittenRelease, write_release
from ideos.builder.republish import as_published, dated_as_before, nothing_new, why_left_alone
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.memory import return_freed_memory
from ideos.builder.runtime.messages import counted
from ideos.builder.runtime.progress import activity
from ideos.builder.site.branding import branding_for, project_theme, site_branding
from ideos.builder.site.drawing import draw_release
from ideos.builder.site.manual import manual_digest
from ideos.builder.site.site_pages import draw_site
from ideos.builder.site.theme import Theme
from ideos.builder.site.view import view_of
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.inputs.records import Exclusion


@dataclass(frozen=True, kw_only=True)
class BuildReport:
    """What a build did or, in a dry run, would do.

    Attributes:
        exclusions: The inputs left out, other than the sources that were ``set_aside``.
        warnings: Those that were not given to ``on_notice``.
        losses: What it loses of the release before.
        fitted: How many spectra were fitted, the rest being in the cache.
        to_review: How many sources wait for inspection.
        home: The home page of what was built, relative to the site.
    """

    outcome: Outcome
    summary: ReleaseSummary
    exclusions: tuple[Exclusion, ...] = ()
    warnings: tuple[str, ...] = ()
    losses: tuple[Loss, ...] = ()
    set_aside: int = 0
    fitted: int = 0
    to_review: int = 0
    home: str


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    """All that a release is made from, besides the code and the releases before it."""

    project: Project
    inventory: Inventory
    evidence: Evidence
    provenance: Provenance
    theme: Theme


@dataclass(frozen=True, kw_only=True)
class _Run:
    """How a build is to go."""

    guards: Guards
    only_if_new: bool
    dry_run: bool
    warn: Callable[[str], None]
    tell: Callable[[str], None]


def build_site(
    project: Project,
    site: Path,
    *,
    version: str | None = None,
    jobs: int | None = None,
    guards: Guards | None = None,
    dry_run: bool = False,
    on_status: Callable[[str], None] = lambda _: None,
    on_notice: Callable[[str], None] | None = None,
) -> BuildReport:
    """Publish the project in ``site`` as release ``version``, or as the draft.

    Args:
        version: ``NEXT`` takes the next number, and publishes nothing if nothing has changed.
        dry_run: Do all but change the site.
        on_status: Told of a wait for another command, and of the changes before they are made.
        on_notice: Given each warning that is of use only before the release is written.
    """
    runner = Runner(jobs)
    if project.input.resolve().is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: expected a folder for the site alone, got one with the input")
    if runner.cache.folder.is_relative_to(site.resolve()):
        raise IdeosError(f"{site}: the cache would be published; move it with IDEOS_CACHE_DIR")
    notices: list[str] = []
    run = _Run(
        guards=guards or Guards(),
        only_if_new=version == NEXT,
        dry_run=dry_run,
        warn=on_notice or notices.append,
        tell=on_status,
    )

    def attempt(*, as_deleted: bool) -> BuildReport:
        with publication(
            site,
            version,
            runner=runner,
            on_status=on_status,
            dry_run=dry_run,
            as_deleted=as_deleted,
        ) as transaction:
            run.guards.check_site(transaction)
            inputs = _read_inputs(project, site)
            if last := runner.cache.get(_state_key(inputs, transaction, run)):
                return replace(last, outcome="unchanged", fitted=0)
            report = _build(inputs, transaction, run)
            if not dry_run:
                runner.cache.put(_state_key(inputs, transaction, run), report)
            return report

    try:
        report = attempt(as_deleted=True)
    except OtherDataError:  # so it may take the name of the deleted release, but not its DOI
        report = attempt(as_deleted=False)
    runner.cache.prune()
    if not runner.cache.is_writable():
        cause = f"Nothing can be cached in {runner.cache.folder}, so every build starts afresh"
        notices.append(f"{cause}; set IDEOS_CACHE_DIR to another folder.")
    return replace(report, warnings=(*report.warnings, *notices))


def _build(inputs: _Inputs, transaction: Publication, run: _Run) -> BuildReport:
    project, settings, runner = inputs.project, inputs.project.settings, transaction.runner
    existing = transaction.existing
    if existing and (why := why_left_alone(transaction, settings, inputs.provenance)):
        home = _home(transaction)
        return BuildReport(outcome="unchanged", summary=existing, warnings=(why,), home=home)
    doi, clash = doi_to_publish(settings.doi, transaction)
    size = len(inputs.inventory.files)
    manual = runner.meanwhile(partial(built_manual, runner.cache), size, "Building the manual")

    # Process: from the project's files to a result for each source.
    sample = make_sample(inputs.inventory, settings, runner, known_ids=transaction.known_ids)
    run.guards.check_inputs(sample.exclusions)
    catalog = make_catalog(sample, project, inputs.evidence, runner)
    run.guards.check_decisions(catalog)
    left_out, set_aside = sample.exclusions, len(catalog.set_aside)
    catalog = replace(catalog, set_aside=())
    del sample  # most of an archive is set aside, and the memory is needed
    return_freed_memory()
    catalog = with_observables(catalog, project, runner)

    # Release: from the results to the release's data.
    info = dated_as_before(
        transaction, release_info(settings, catalog, transaction, doi), inputs.provenance
    )
    branding, theme = branding_for(transaction, settings.site.url, inputs.theme, run.warn)
    if transaction.frozen and existing:
        info = as_published(info, existing.info, branding)
    latest = transaction.latest
    written = write_release(transaction, catalog, info, inputs.provenance)
    report = BuildReport(
        outcome="unchanged",
        summary=written.summary,
        exclusions=left_out,
        warnings=(*catalog.warnings, *_mixed_versions(written.summary)),
        losses=written.losses,
        set_aside=set_aside,
        fitted=runner.computed[FITTING],
        to_review=sum(entry.verdict.needs_review for entry in catalog.entries),
        home=_home(transaction),
    )
    if run.only_if_new and (same := nothing_new(transaction, latest, written)):
        return replace(report, summary=same, losses=(), home="index.html")
    _before_writing(transaction, catalog, written, run, clash)
    del catalog, written
    return_freed_memory()

    # Site: from the release's data to its pages.
    draw_release(transaction, view_of(info, transaction.frozen, branding, theme))
    draw_site(transaction, *site_branding(transaction, branding, theme), manual())

    with activity("Publishing"):
        steps = transaction.plan()
        sizes = transaction.sizes_after(steps)
    for sentence in size_warnings(transaction, sizes):
        run.warn(sentence)
    if not run.dry_run:
        transaction.commit(steps, durable=not info.draft)
    return replace(report, outcome=transaction.outcome(steps))


def _before_writing(
    transaction: Publication,
    catalog: Catalog,
    written: WrittenRelease,
    run: _Run,
    doi_clash: str | None,
) -> None:
    """Say what a numbered release changes and loses, and stop if a guard objects."""
    info, previous = written.summary.info, transaction.previous
    if doi_clash and info.draft:
        run.warn(f"{doi_clash}.")
    if not (info.draft or transaction.frozen):
        if doi_clash and run.guards.strict:
            raise IdeosError(f"--strict: nothing was published: {doi_clash}")
        if doi_clash:
            run.warn(f"{doi_clash}. It is left out, and `ideos release amend` adds another.")
        if previous:
            run.tell(change_sentence(written.summary))
        for sentence in (
            *preflight(transaction, info, catalog),
            *loss_warnings(previous or "", written.losses),
        ):
            run.warn(sentence)
    run.guards.check_losses(previous or "", written.losses)


def _read_inputs(project: Project, site: Path) -> _Inputs:
    theme = project_theme(project)
    library, evidence = load_library(project.library_path), project.evidence()
    inventory = take_inventory([project], ignore=[site.resolve()])
    replaced = tuple((site / RELEASES / name).resolve() for name in (DRAFT, LATEST))
    for folder in {file.path.parent for file, _ in inventory.files} | {*project.own_paths}:
        if any(map(folder.resolve().is_relative_to, replaced)):
            raise InputError(folder, "holds inputs, but a build replaces it; copy them elsewhere")
    provenance = Provenance(
        settings=project.settings.scientific(),
        inputs=inventory.digests,
        library=library.name,
        library_sha256=library.digest,
        evidence=evidence.digests,
    )
    return _Inputs(
        project=project, inventory=inventory, evidence=evidence, provenance=provenance, theme=theme
    )


def _state_key(inputs: _Inputs, transaction: Publication, run: _Run) -> str:
    """A hash of the inputs and of the site's files, under which a build leaves its report.

    A build that finds a report there has nothing to do.
    """
    site, inventory = transaction.root, inputs.inventory
    files = sorted((path, s.st_size, s.st_mtime_ns) for path, s in stat_files(site).items())
    return cache_key(
        (site.resolve(), files, [(site / name).exists() for name in GIT_LINES]),
        (transaction.version, run.guards, run.only_if_new),
        (inputs.project.settings, inputs.provenance),
        (inventory.keys, inventory.exclusions, inventory.warnings),
        (inputs.theme.digest, manual_digest(), load_library().digest),
    )


def _home(transaction: Publication) -> str:
    is_shown = transaction.shown.info.version == transaction.version
    return "index.html" if is_shown else f"{RELEASES}/{transaction.version}/index.html"


def _mixed_versions(summary: ReleaseSummary) -> list[str]:
    counts = summary.counts.cassis_version
    versions = ", ".join(f"{name} ({counted(count, 'source')})" for name, count in counts.items())
    return [f"The spectra come from several CASSIS versions: {versions}."] * (len(counts) > 1)

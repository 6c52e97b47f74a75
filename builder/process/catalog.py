"""From stitched sources to the catalog: the stages that every command shares, in order."""

from dataclasses import replace

from ideos.builder.process.measuring import adopted_models, measure_redshifts, observe_sources
from ideos.builder.process.sample import Sample
from ideos.builder.project.project import Project
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.catalog.adopted import final_redshift
from ideos.pipeline.catalog.assess import assess, assessment_warnings, known_ids
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.fit.library import load_library


def make_catalog(sample: Sample, project: Project, evidence: Evidence, runner: Runner) -> Catalog:
    """Measure each redshift; identify, screen and verify each source."""
    settings, library = project.settings, load_library(project.library_path)
    redshifts = measure_redshifts(sample.sources, project.library_path, project.fit_options, runner)
    entries = assess(sample.sources, redshifts, evidence, settings.verification, settings.selection)
    set_aside = [entry for entry in entries if entry.is_set_aside]
    exclusions = [*sample.exclusions, *(row for entry in set_aside for row in entry.exclusions())]
    return Catalog(
        entries=tuple(
            replace(entry, in_training=library.trained_on(entry.source))
            for entry in entries
            if not entry.is_set_aside
        ),
        exclusions=tuple(sorted(exclusions, key=lambda exclusion: exclusion.file)),
        set_aside=tuple(set_aside),
        unmatched_decisions=tuple(
            sorted(evidence.decisions.keys() - known_ids(entries) - {e.id for e in exclusions})
        ),
        warnings=(*sample.warnings, *assessment_warnings(entries, evidence, settings.selection)),
    )


def with_observables(catalog: Catalog, project: Project, runner: Runner) -> Catalog:
    """Add what is measured at each source's adopted redshift."""
    entries = catalog.entries
    models = adopted_models(entries, project.library_path, project.fit_options, runner)
    entries = tuple(
        replace(e, adopted_model=model) for e, model in zip(entries, models, strict=True)
    )
    if project.settings.observables.enabled:
        sources, adopted = [e.source for e in entries], list(map(final_redshift, entries))
        records = observe_sources(sources, adopted, runner)
        entries = tuple(
            replace(e, observables=one) for e, one in zip(entries, records, strict=True)
        )
    return replace(catalog, entries=entries)

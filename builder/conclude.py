"""Each source's contribution to a release: from the cache, or by way of every stage."""

from collections.abc import Sequence
from dataclasses import replace

from ideos.builder.project.plan import Recipe
from ideos.builder.project.project import Project
from ideos.builder.project.stages import FEW_FITS, assessed
from ideos.builder.project.workup import Workup
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.workers import parallel_map
from ideos.builder.site.contribution import Contribution, abridged, contribution_of, without_pixels
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.sample.source import Source

BATCH = 5000  # sources whose Q(z) is in memory at once


def conclude(
    workups: Sequence[Workup], project: Project, evidence: Evidence, runner: Runner
) -> tuple[list[Contribution], int]:
    """Each source's contribution, and how many spectra had to be fitted."""
    shared = cache_key(workups[0].method, project.settings.verification, evidence.shared_digests)
    grounds = [cache_key(shared, w.recipe.key, _decisions(w.recipe, evidence)) for w in workups]
    # A contribution is kept under a hash of its assessed entry, so that a new snapshot or table
    # renews only the sources that it bears on. ``keys`` spares the assessment if nothing changed.
    last_build = cache_key("contributions", project.input.resolve())
    keys: dict[str, str] = runner.cache.get(last_build) or {}
    found = runner.stored([keys.get(ground, "none") for ground in grounds])
    missing, fitted = [place for place, one in enumerate(found) if one is None], 0
    for start in range(0, len(missing), BATCH):
        places = missing[start : start + BATCH]
        due = [workups[place] for place in places]
        fits = parallel_map(_fit, due, runner.jobs, "Measuring redshifts", serial_below=FEW_FITS)
        sources, redshifts, measured = zip(*fits, strict=True)
        entries = map(abridged, assessed(sources, redshifts, project, evidence))
        tasks = list(zip(due, entries, strict=True))
        del fits, redshifts
        new = [cache_key("contribution", w.recipe.key, w.method, entry) for w, entry in tasks]
        made, _ = runner.map(
            _contribute, tasks, new, description="Measuring observables", serial_below=FEW_FITS
        )
        for place, key, contribution in zip(places, new, made, strict=True):
            found[place], keys[grounds[place]] = contribution, key
        fitted += sum(measured)
    runner.cache.put(last_build, {ground: keys[ground] for ground in grounds})
    return found, fitted


def _decisions(recipe: Recipe, evidence: Evidence) -> list[object]:
    ids = (recipe.id, *(header.id for _, header in recipe.parts))
    return [evidence.decisions.get(source_id) for source_id in ids]


def _fit(workup: Workup) -> tuple[Source, Redshift, bool]:
    source, redshift, measured = workup.fitted()
    return without_pixels(source), replace(redshift, models=()), measured


def _contribute(task: tuple[Workup, Entry]) -> Contribution:
    workup, entry = task
    return contribution_of(workup.measured(entry), (workup.recipe.key, workup.method))

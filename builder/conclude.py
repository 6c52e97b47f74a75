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
    keys = [cache_key(shared, w.recipe.key, _decisions(w.recipe, evidence)) for w in workups]
    found, fitted = runner.stored(keys), 0
    missing = [place for place, one in enumerate(found) if one is None]
    for start in range(0, len(missing), BATCH):
        places = missing[start : start + BATCH]
        due = [workups[place] for place in places]
        fits = parallel_map(_fit, due, runner.jobs, "Measuring redshifts", serial_below=FEW_FITS)
        sources, redshifts, measured = zip(*fits, strict=True)
        entries = map(abridged, assessed(sources, redshifts, project, evidence))
        tasks = list(zip((keys[place] for place in places), due, entries, strict=True))
        del fits, redshifts
        made = parallel_map(
            _contribute, tasks, runner.jobs, "Measuring observables", serial_below=FEW_FITS
        )
        for place, contribution in zip(places, made, strict=True):
            found[place] = contribution
        fitted += sum(measured)
    return found, fitted


def _decisions(recipe: Recipe, evidence: Evidence) -> list[object]:
    ids = (recipe.id, *(header.id for _, header in recipe.parts))
    return [evidence.decisions.get(source_id) for source_id in ids]


def _fit(workup: Workup) -> tuple[Source, Redshift, bool]:
    source, redshift, measured = workup.fitted()
    return without_pixels(source), replace(redshift, models=()), measured


def _contribute(task: tuple[str, Workup, Entry]) -> Contribution:
    key, workup, entry = task
    made_from = workup.recipe.key, workup.method
    workup.cache.put(key, contribution := contribution_of(workup.measured(entry), made_from))
    return contribution

"""From files to catalog entries that hold their arrays, with each costly stage cached."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.project.inventory import Inventory, take_inventory
from ideos.builder.project.plan import Recipe, make_plan, naming
from ideos.builder.project.project import Project
from ideos.builder.project.settings import Settings
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.pipeline.catalog.assess import assess, assessment_warnings
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import Library, load_library
from ideos.pipeline.fit.result import FitOptions, Redshift
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.sample.source import Source

FEW_FITS = 60  # that one process makes in the time that workers take to start


@dataclass(frozen=True)
class Sample:
    """The stitched sources in id order, what was left out, and what the curator should hear."""

    sources: tuple[Source, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Fitter:
    """A library, by its file and its digest, and the options of the fit. Small, for workers."""

    path: Path | None
    digest: str
    options: FitOptions

    @classmethod
    def of(cls, path: Path | None, options: FitOptions) -> "Fitter":
        """With the library as it is now."""
        return cls(path, load_library(path).digest, options)

    @property
    def library(self) -> Library:
        """The library itself."""
        library = load_library(self.path)
        if library.digest != self.digest:
            raise InputError(self.path, "the library changed during the run; run the command again")
        return library

    def key(self, spectrum: Spectrum) -> str:
        """That of the spectrum's fit in the cache."""
        return cache_key("fit", spectrum, self.digest, self.options)

    def fit(self, source: Source) -> Redshift:
        """The source's redshift. The fit sees only the arrays."""
        from ideos.pipeline.fit.measure import measure  # a draft seldom needs it, and it is slow

        library = self.library
        with naming(source.id):
            return measure(source.spectrum, library, self.options)


def make_sample(
    inventory: Inventory, settings: Settings, runner: Runner, *, blind: bool = False
) -> Sample:
    """Read, select, merge and stitch; ``blind`` is as in ``make_plan``."""
    plan = make_plan(inventory, settings, runner, blind=blind)
    sources, _ = runner.map(
        functools.partial(Recipe.stitch, cache=runner.cache),
        plan.recipes,
        [recipe.key for recipe in plan.recipes],
        description="Stitching",
        serial_below=400,
    )
    return Sample(tuple(sources), plan.exclusions, plan.warnings)


def load_sample(project: Project, runner: Runner) -> Sample:
    """A project's own sample."""
    return make_sample(take_inventory([project]), project.settings, runner)


def measure_sources(
    sources: Sequence[Source], library_path: Path | None, options: FitOptions, runner: Runner
) -> list[Redshift]:
    """Each source's redshift."""
    fitter = Fitter.of(library_path, options)
    keys = [fitter.key(source.spectrum) for source in sources]
    return runner.map(
        fitter.fit, sources, keys, description="Measuring redshifts", serial_below=FEW_FITS
    )[0]


def assessed(
    sources: Sequence[Source], redshifts: Sequence[Redshift], project: Project, evidence: Evidence
) -> Iterator[Entry]:
    """Each source, identified and verified."""
    library = load_library(project.library_path)
    for entry in assess(sources, redshifts, evidence, project.settings.verification):
        yield replace(entry, in_training=library.trained_on(entry.source))


def compute_catalog(
    project: Project, evidence: Evidence, jobs: int | None = None
) -> tuple[Catalog, list[str]]:
    """A project's catalog, published nowhere, and what the curator should hear of it."""
    runner = Runner(jobs)
    sample = load_sample(project, runner)
    redshifts = measure_sources(sample.sources, project.library_path, project.fit_options, runner)
    entries = tuple(assessed(sample.sources, redshifts, project, evidence))
    warnings = [*sample.warnings, *assessment_warnings(entries, evidence)]
    return Catalog(entries, sample.exclusions), warnings

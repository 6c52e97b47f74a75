"""The costly measurements of many sources, cached and made in workers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ideos.builder.process.sample import naming
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.pipeline.catalog.adopted import AdoptedRedshift
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import Library, load_library
from ideos.pipeline.fit.measure import adopted_model, measure
from ideos.pipeline.fit.result import FitOptions, Model, Redshift
from ideos.pipeline.observables.measure import measure as measure_observables
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.observables.tables import curves_digest
from ideos.pipeline.sample.source import Source

FEW_FITS = 60  # that one process makes in the time that workers take to start
FITTING = "Measuring redshifts"


@dataclass(frozen=True)
class LibraryFile:
    """A library by its path and digest, which is all that a worker is sent of it."""

    path: Path | None
    digest: str

    @classmethod
    def at(cls, path: Path | None) -> "LibraryFile":
        """The library as it is now; the built-in one for None."""
        return cls(path, load_library(path).digest)

    def load(self) -> Library:
        """The library itself."""
        library = load_library(self.path)
        if library.digest != self.digest:
            raise InputError(self.path, "the library changed during the run; run the command again")
        return library

    def key(self, *parts: object) -> str:
        """The cache key of a result from this library, which may borrow built-in models."""
        return cache_key(self.digest, load_library().digest, *parts)


def measure_redshifts(
    sources: Sequence[Source], library_path: Path | None, options: FitOptions, runner: Runner
) -> list[Redshift]:
    """Each source's redshift. The fit sees only the arrays."""
    library = LibraryFile.at(library_path)
    return runner.map(
        partial(_fit, library, options),
        [(source.id, source.spectrum) for source in sources],
        keys=[library.key("fit", source.spectrum, options) for source in sources],
        description=FITTING,
        serial_below=FEW_FITS,
    )


def observe_sources(
    sources: Sequence[Source], adopted: Sequence[AdoptedRedshift], runner: Runner
) -> list[Observables]:
    """Each source's observables, at the redshift that goes with it."""
    tasks = [
        (source.id, source.spectrum, one.z) for source, one in zip(sources, adopted, strict=True)
    ]
    records = runner.map(
        _observe,
        tasks,
        keys=[cache_key("observables", task[1:], curves_digest()) for task in tasks],
        description="Measuring observables",
        serial_below=2 * FEW_FITS,
    )
    return [record.flagged(*one.flags) for record, one in zip(records, adopted, strict=True)]


def adopted_models(
    entries: Sequence[Entry], library_path: Path | None, options: FitOptions, runner: Runner
) -> list[Model | None]:
    """Each source's best template at its adopted redshift, if it has both.

    Args:
        options: Those that the entries' redshifts were measured with.
    """
    library = LibraryFile.at(library_path)
    tasks = [(e.source.spectrum, e.verdict.z_final, e.redshift.models) for e in entries]
    found = runner.map(
        partial(_fit_adopted, library),
        tasks,
        keys=[library.key("adopted", task[:2], options) for task in tasks],
        description="Fitting at the adopted redshifts",
        serial_below=10 * FEW_FITS,
    )
    return [model for (model,) in found]


def _fit(library: LibraryFile, options: FitOptions, task: tuple[str, Spectrum]) -> Redshift:
    templates = library.load()
    with naming(task[0]):
        return measure(task[1], templates, options)


def _observe(task: tuple[str, Spectrum, float | None]) -> Observables:
    source_id, spectrum, z = task
    with naming(source_id):
        return measure_observables(spectrum, z)


def _fit_adopted(
    library: LibraryFile, task: tuple[Spectrum, float | None, tuple[Model, ...]]
) -> tuple[Model | None]:
    """The model, in a tuple, since the cache takes None for a miss."""
    spectrum, z, searched = task
    return (None if z is None else adopted_model(spectrum, library.load(), z, searched),)

"""The template fitted at each source's adopted redshift, which the search may never have liked."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ideos.builder.runtime.cache import Runner, cache_key
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import model_at
from ideos.pipeline.fit.result import Model


def with_adopted_models(
    entries: Sequence[Entry], library: Path | None, runner: Runner
) -> list[Entry]:
    """The entries, each with its ``adopted_model`` if it has a redshift."""
    digest = load_library(library).digest
    tasks = [(entry.source.spectrum, entry.verdict.z_final) for entry in entries]
    models, _ = runner.map(
        functools.partial(_fit, library),
        tasks,
        [cache_key("adopted", task, digest) for task in tasks],
        description="Fitting at the adopted redshifts",
        serial_below=300,
    )
    return [replace(e, adopted_model=model) for e, (model,) in zip(entries, models, strict=True)]


def _fit(library: Path | None, task: tuple[Spectrum, float | None]) -> tuple[Model | None]:
    """In a tuple, since the cache takes None for a miss."""
    spectrum, z = task
    return (None if z is None else model_at(spectrum, load_library(library), z),)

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
from ideos.pipeline.fit.templates import PHASES, SCAN_STEP


def with_adopted_models(
    entries: Sequence[Entry], library: Path | None, runner: Runner
) -> list[Entry]:
    """The entries, each with its ``adopted_model`` if it has a redshift."""
    digest = load_library(library).digest
    found = list(map(_from_search, entries))
    tasks = [
        (entry.source.spectrum, z)
        for entry, model in zip(entries, found, strict=True)
        if model is None and (z := entry.verdict.z_final) is not None
    ]
    models, _ = runner.map(
        functools.partial(_fit, library),
        tasks,
        [cache_key("adopted", task, digest) for task in tasks],
        description="Fitting at the adopted redshifts",
        serial_below=300,
    )
    fitted = (model for (model,) in models)
    return [
        e if e.verdict.z_final is None else replace(e, adopted_model=model or next(fitted))
        for e, model in zip(entries, found, strict=True)
    ]


def _from_search(entry: Entry) -> Model | None:
    """The search's own fit, if it is as close to the adopted redshift as templates are sampled."""
    if (z := entry.verdict.z_final) is None:
        return None
    near = (m for m in entry.redshift.models if abs(m.z - z) < SCAN_STEP / PHASES * (1 + z))
    return next((replace(model, z=z) for model in near), None)


def _fit(library: Path | None, task: tuple[Spectrum, float]) -> tuple[Model | None]:
    """In a tuple, since the cache takes None for a miss."""
    spectrum, z = task
    return (model_at(spectrum, load_library(library), z),)

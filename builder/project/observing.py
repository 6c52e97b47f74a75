"""The observables of many sources, cached and measured in workers."""

from collections.abc import Sequence

from ideos.builder.project.stages import naming
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import row
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.observables.tables import curves_digest
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.codes import QF


def observe_entries(entries: Sequence[Entry], runner: Runner) -> tuple[list[Observables], int]:
    """Each entry's observables at its published ``z_final``, and how many were not in the cache."""
    redshifts = [
        None if e.verdict.z_final is None else float(row(e)["z_final"] or 0) for e in entries
    ]
    records, measured = observe_sources([entry.source for entry in entries], redshifts, runner)
    return [
        record.flagged("uncertain_redshift") if entry.verdict.qf == QF["UNCERTAIN"] else record
        for entry, record in zip(entries, records, strict=True)
    ], measured


def observe_sources(
    sources: Sequence[Source], redshifts: Sequence[float | None], runner: Runner
) -> tuple[list[Observables], int]:
    """Each source's observables at its redshift, and how many were not in the cache."""
    tasks = [
        (source.id, source.spectrum, z, "flux_unit_unknown" not in source.flags)
        for source, z in zip(sources, redshifts, strict=True)
    ]
    return runner.map(
        _measure,
        tasks,
        [cache_key("observables", task[1:], curves_digest()) for task in tasks],
        description="Measuring observables",
        serial_below=120,
    )


def _measure(task: tuple[str, Spectrum, float | None, bool]) -> Observables:
    source_id, spectrum, z, unit_known = task
    with naming(source_id):
        return measure(spectrum, z, unit_known=unit_known)

"""The observables of many sources, cached and measured in workers."""

from collections.abc import Sequence
from dataclasses import dataclass

from ideos.builder.project.project import Project
from ideos.builder.project.stages import measure_sources, naming
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.pipeline.catalog.assess import assess
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.catalog.rows import row
from ideos.pipeline.core.redshifts import parse_type
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.observables.tables import curves_digest
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.codes import QF


@dataclass(frozen=True)
class Adopted:
    """The redshift at which a source is measured; None for photometry only."""

    z: float | None
    uncertain: bool = False
    from_spectrum: bool = False

    @property
    def origin(self) -> str | None:
        """``given`` or ``measured``."""
        return None if self.z is None else "measured" if self.from_spectrum else "given"


def observe_entries(entries: Sequence[Entry], runner: Runner) -> tuple[list[Observables], int]:
    """Each entry's observables at its published ``z_final``, and how many were not in the cache."""
    return observe_sources([e.source for e in entries], [_final(e) for e in entries], runner)


def observe_sources(
    sources: Sequence[Source], adopted: Sequence[Adopted], runner: Runner
) -> tuple[list[Observables], int]:
    """Each source's observables, and how many were not in the cache."""
    tasks = [
        (source.id, source.spectrum, one.z, "flux_unit_unknown" not in source.flags)
        for source, one in zip(sources, adopted, strict=True)
    ]
    records, measured = runner.map(
        _measure,
        tasks,
        [cache_key("observables", task[1:], curves_digest()) for task in tasks],
        description="Measuring observables",
        serial_below=120,
    )
    return [
        record.flagged("uncertain_redshift") if one.uncertain else record
        for record, one in zip(records, adopted, strict=True)
    ], measured


def adopt_redshifts(sources: Sequence[Source], project: Project, runner: Runner) -> list[Adopted]:
    """Each source's given redshift, or else one that a build without literature calls reliable."""
    adopted = {source.id: given for source in sources if (given := _given(source))}
    if others := [source for source in sources if source.id not in adopted]:
        redshifts, _ = measure_sources(others, project.library_path, project.fit_options, runner)
        for entry in assess(others, redshifts, Evidence(), project.settings.verification):
            final = _final(entry)
            adopted[entry.source.id] = Adopted(None) if final.uncertain else final
    return [adopted[source.id] for source in sources]


def _final(entry: Entry) -> Adopted:
    if (z := row(entry)["z_final"]) is None:
        return Adopted(None)
    verdict = entry.verdict
    return Adopted(float(z), verdict.qf <= QF["UNCERTAIN"], verdict.z_origin == "spectrum")


def _given(source: Source) -> Adopted | None:
    """A source table's redshift, or else a header's, unless that may be a neighbour's."""
    for header in sorted(source.observations, key=lambda header: "z" not in header.from_table):
        if header.z is not None and ("z" in header.from_table or not header.several_matches):
            kind, doubtful = parse_type(header.z_type or "")
            return Adopted(header.z, uncertain=doubtful or kind == "PHOT")
    return None


def _measure(task: tuple[str, Spectrum, float | None, bool]) -> Observables:
    source_id, spectrum, z, unit_known = task
    with naming(source_id):
        return measure(spectrum, z, unit_known=unit_known)

"""The observables of many sources, cached and measured in workers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ideos.builder.project.plan import naming
from ideos.builder.project.project import Project
from ideos.builder.project.stages import measure_sources
from ideos.builder.runtime.cache import Cache, Runner, cache_key
from ideos.builder.runtime.workers import parallel_map
from ideos.pipeline.catalog.assess import assess
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.catalog.rows import published_redshift
from ideos.pipeline.core.redshifts import parse_type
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


def observe(source: Source, adopted: Adopted, cache: Cache) -> Observables:
    """The source's observables, from the cache if they are there."""
    from ideos.pipeline.observables.measure import measure  # slow to import

    spectrum, z, unit_known = source.spectrum, adopted.z, "flux_unit_unknown" not in source.flags
    key = cache_key("observables", spectrum, z, unit_known, curves_digest())
    with naming(source.id):
        record = cache.memo(key, lambda: measure(spectrum, z, unit_known=unit_known))
    return record.flagged("uncertain_redshift") if adopted.uncertain else record


def observe_sources(
    sources: Sequence[Source], adopted: Sequence[Adopted], runner: Runner
) -> list[Observables]:
    """Each source's observables."""
    tasks = list(zip(sources, adopted, strict=True))
    work = partial(_observe, runner.cache)
    return parallel_map(work, tasks, runner.jobs, "Measuring observables", serial_below=120)


def adopt_redshifts(sources: Sequence[Source], project: Project, runner: Runner) -> list[Adopted]:
    """Each source's given redshift, or else one that a build without literature calls reliable."""
    adopted = {source.id: given for source in sources if (given := _given(source))}
    if others := [source for source in sources if source.id not in adopted]:
        redshifts = measure_sources(others, project.library_path, project.fit_options, runner)
        for entry in assess(others, redshifts, Evidence(), project.settings.verification):
            final = final_redshift(entry)
            adopted[entry.source.id] = Adopted(None) if final.uncertain else final
    return [adopted[source.id] for source in sources]


def final_redshift(entry: Entry) -> Adopted:
    """The entry's ``z_final``, to the digits that the catalog gives."""
    if (z := published_redshift(entry)) is None:
        return Adopted(None)
    verdict = entry.verdict
    return Adopted(z, verdict.qf <= QF["UNCERTAIN"], verdict.z_origin == "spectrum")


def _given(source: Source) -> Adopted | None:
    """A source table's redshift, or else a header's, unless that may be a neighbour's."""
    for header in sorted(source.observations, key=lambda header: "z" not in header.from_table):
        if header.z is not None and ("z" in header.from_table or not header.several_matches):
            kind, doubtful = parse_type(header.z_type or "")
            return Adopted(header.z, uncertain=doubtful or kind == "PHOT")
    return None


def _observe(cache: Cache, task: tuple[Source, Adopted]) -> Observables:
    return observe(*task, cache)

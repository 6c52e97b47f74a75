"""The sources of a project whose redshifts can be trusted for training and validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ideos.builder.project.project import Project
from ideos.builder.project.stages import load_sample
from ideos.builder.runtime.cache import Runner
from ideos.builder.runtime.messages import counted, exclusion_lines
from ideos.builder.runtime.workers import parallel_map
from ideos.pipeline.catalog.assess import control_redshifts
from ideos.pipeline.core.redshifts import parse_type
from ideos.pipeline.library.training.examples import Example, Mapper, is_irs, make_examples
from ideos.pipeline.sample.source import Source


@dataclass(frozen=True)
class KnownSample:
    """The examples, and lines that account for every other input."""

    examples: list[Example]
    notes: list[str]


def load_known_sample(project: Project, *, control: bool, jobs: int | None) -> KnownSample:
    """The project's control sample, or else the redshifts that came with its spectra."""
    sample = load_sample(project, Runner(jobs))
    sources = sample.sources
    if control:
        redshifts = control_redshifts(sources, project.evidence(), project.settings.verification)
    else:
        redshifts = {s.id: z for s in sources if (z := _own_redshift(s)) is not None}
    examples = make_examples(sources, redshifts)
    notes = [f"Left out: {line}" for line in exclusion_lines(sample.exclusions)]
    if unknown := len(sources) - len(redshifts):
        cause = "outside the control sample" if control else "without a spectroscopic redshift"
        notes.append(f"Left out: {counted(unknown, 'source')} {cause}.")
    if foreign := sum(source.id in redshifts and not is_irs(source) for source in sources):
        cause = "from another instrument: only IRS spectra are trained and validated on"
        notes.append(f"Left out: {counted(foreign, 'source')} {cause}.")
    if unusable := len(redshifts) - foreign - len(examples):
        cause = "with too few pixels, or a redshift outside 0 to 7"
        notes.append(f"Left out: {counted(unusable, 'source')} {cause}.")
    return KnownSample(examples, notes)


def in_workers(jobs: int | None) -> Mapper:
    """A mapper that uses ``jobs`` processes and shows progress."""

    def mapper(function: Callable[[Any], Any], items: Sequence[Any], description: str) -> list[Any]:
        return parallel_map(function, items, jobs, description)

    return mapper


def _own_redshift(source: Source) -> float | None:
    """A source table's or header's redshift, unless it is photometric, from the IRS or doubtful."""
    for header in source.observations:
        kind, doubtful = parse_type(header.z_type or "")
        doubtful |= header.several_matches and "z" not in header.from_table  # maybe a neighbour's
        if header.z is not None and kind in ("SPEC", "UNKNOWN") and not doubtful:
            return header.z
    return None

"""The sources of a project whose redshifts can be trusted for training and validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ideos.builder.process.inventory import take_inventory
from ideos.builder.process.sample import Sample, load_sample, make_sample
from ideos.builder.project.project import Project, load_project
from ideos.builder.project.settings import Settings
from ideos.builder.runtime.cache import Runner
from ideos.builder.runtime.messages import counted, exclusion_lines
from ideos.builder.runtime.workers import parallel_map
from ideos.pipeline.catalog.assess import control_redshifts
from ideos.pipeline.core.redshifts import parse_type
from ideos.pipeline.fit.kinds import GALAXY, KINDS
from ideos.pipeline.library.training.examples import (
    Example,
    Mapper,
    galactic_examples,
    is_irs,
    make_examples,
)
from ideos.pipeline.sample.source import Source


@dataclass(frozen=True)
class KnownSample:
    """The galaxies, the Galactic objects, and lines that account for every other input."""

    examples: list[Example]
    galactic: list[Example]
    notes: list[str]


def load_known_sample(
    project: Project, *, control: bool, jobs: int | None, galactic: Sequence[Path] = ()
) -> KnownSample:
    """The project's control sample, or else the redshifts that came with its spectra.

    Its rows of a Galactic ``kind``, and all the sources of ``galactic``, are Galactic objects.
    """
    sample = load_sample(project, Runner(jobs))
    more = Sample((), (), ())
    if galactic:
        inventory = take_inventory([load_project(path) for path in dict.fromkeys(galactic)])
        more = make_sample(inventory, Settings(), Runner(jobs))
    kinds = {s.id: kind for s in sample.sources if (kind := _galactic_kind(s))}
    sources = [source for source in sample.sources if source.id not in kinds]
    foreground = [*(s for s in sample.sources if s.id in kinds), *more.sources]
    kinds |= {source.id: _galactic_kind(source) or "other" for source in more.sources}
    if control:
        redshifts = control_redshifts(sources, project.evidence(), project.settings.verification)
    else:
        redshifts = {s.id: z for s in sources if (z := _own_redshift(s)) is not None}
    examples = make_examples(sources, redshifts)
    notes = [f"Left out: {line}" for line in exclusion_lines(sample.exclusions + more.exclusions)]
    objects = galactic_examples(foreground, kinds)
    if unfit := len(foreground) - len(objects):
        cause = "with too few pixels, or from another instrument than the IRS"
        notes.append(f"Left out: {counted(unfit, 'Galactic object')} {cause}.")
    if unknown := len(sources) - len(redshifts):
        cause = "outside the control sample" if control else "without a spectroscopic redshift"
        notes.append(f"Left out: {counted(unknown, 'source')} {cause}.")
    if foreign := sum(source.id in redshifts and not is_irs(source) for source in sources):
        cause = "from another instrument: only IRS spectra are trained and validated on"
        notes.append(f"Left out: {counted(foreign, 'source')} {cause}.")
    if unusable := len(redshifts) - foreign - len(examples):
        cause = "with too few pixels, or a redshift outside 0 to 7"
        notes.append(f"Left out: {counted(unusable, 'source')} {cause}.")
    return KnownSample(examples, objects, notes)


def in_workers(jobs: int | None) -> Mapper:
    """A mapper that uses ``jobs`` processes and shows progress."""

    def mapper(function: Callable[[Any], Any], items: Sequence[Any], description: str) -> list[Any]:
        return parallel_map(function, items, jobs, description)

    return mapper


def _galactic_kind(source: Source) -> str | None:
    """The source table's ``kind``, if it is a Galactic one."""
    words = (source.observations[0].kind or "").casefold().replace("disk", "disc")
    kind = "_".join(words.replace("-", " ").split())
    return kind if kind in KINDS and kind != GALAXY else None


def _own_redshift(source: Source) -> float | None:
    """A source table's or header's redshift, unless it is photometric, from the IRS or doubtful."""
    for header in source.observations:
        kind, doubtful = parse_type(header.z_type or "")
        doubtful |= header.several_matches and "z" not in header.from_table  # maybe a neighbour's
        if header.z is not None and kind in ("SPEC", "UNKNOWN") and not doubtful:
            return header.z
    return None

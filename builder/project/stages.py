"""The road from files to catalog entries, with each costly stage cached and run in workers."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.project.inventory import Inventory, Offer, take_inventory
from ideos.builder.project.project import Project
from ideos.builder.project.settings import Settings
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.messages import exclusion_lines, printable
from ideos.pipeline.catalog.assess import assess, assessment_warnings
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.fit.result import FitOptions, Redshift
from ideos.pipeline.inputs.listing import read_input
from ideos.pipeline.inputs.records import Exclusion, Observation
from ideos.pipeline.sample import merge, select
from ideos.pipeline.sample.joining import joining_warnings
from ideos.pipeline.sample.source import Source
from ideos.pipeline.stitch.levelling import StitchOverride


@dataclass(frozen=True)
class Sample:
    """The stitched sources in id order, what was left out, and what the curator should hear."""

    sources: tuple[Source, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]

    @property
    def simulated(self) -> bool:
        """Whether any spectrum is simulated."""
        return any(header.simulated for source in self.sources for header in source.observations)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A catalog, what the curator should hear of it, and how many fits were not in the cache."""

    catalog: Catalog
    simulated: bool
    warnings: tuple[str, ...]
    fitted: int


def load_sources(
    project: Project, jobs: int | None = None
) -> tuple[tuple[Source, ...], tuple[Exclusion, ...]]:
    """A project's stitched sources, and the inputs that were left out."""
    sample = make_sample(take_inventory([project]), project.settings, Runner(jobs))
    return sample.sources, sample.exclusions


def compute_catalog(project: Project, evidence: Evidence, jobs: int | None = None) -> Result:
    """A project's catalog, published nowhere."""
    runner = Runner(jobs)
    sample = make_sample(take_inventory([project]), project.settings, runner)
    return make_catalog(sample, project, evidence, runner)


def make_sample(
    inventory: Inventory,
    settings: Settings,
    runner: Runner,
    *,
    known_ids: Mapping[str, str] | None = None,
    blind: bool = False,
) -> Sample:
    """Read, select, merge and stitch.

    Args:
        known_ids: The source id that each observation was published under.
        blind: Forget every redshift that came with the inputs as soon as they are read.

    Raises:
        IdeosError: If no source is left.
    """
    results, _ = runner.map(
        _read,
        inventory.offers,
        [cache_key("read", offer.identity) for offer in inventory.offers],
        description="Reading",
        serial_below=400,
        keep=_was_read_as_offered,
    )
    observations = [result for result in results if isinstance(result, Observation)]
    unread = [result for result in results if isinstance(result, Exclusion)]
    if blind:
        observations = [
            replace(o, header=replace(o.header, z=None, z_type=None)) for o in observations
        ]
    kept, deselected = select.select(observations, settings.selection)
    groups, unmerged = merge.group(kept, settings.selection, known_ids or {})
    exclusions = (*inventory.exclusions, *unread, *deselected, *unmerged)
    if not groups:
        causes = "".join(f"\n  {line}" for line in exclusion_lines(exclusions))
        raise IdeosError(f"the input holds no usable spectrum:{causes}")

    tasks = [(group, _override(group, settings)) for group in groups]
    keys = [cache_key("stitch", task) for task in tasks]
    sources, _ = runner.map(_stitch, tasks, keys, description="Stitching", serial_below=400)
    warnings = [*inventory.warnings, *_notes(groups)]
    seniors = [(group.id, group.observations[0].header) for group in groups]
    warnings += _first_few(list(joining_warnings(seniors, settings.selection)))
    for rule in select.unmatched_exclusions(observations, settings.selection):
        warnings.append(f"[selection] exclude: {rule!r} matches no input.")
    for source_id in sorted(settings.stitching.keys() - {key for g in groups for key in _ids(g)}):
        warnings.append(f'[stitching."{source_id}"]: no source has this id.')
    return Sample(
        tuple(sorted(sources, key=lambda source: source.id)),
        tuple(sorted(exclusions, key=lambda exclusion: exclusion.file)),
        tuple(warnings),
    )


def measure_sources(
    sources: Sequence[Source], library_path: Path | None, options: FitOptions, runner: Runner
) -> tuple[list[Redshift], int]:
    """Each source's redshift, and how many were not in the cache. The fit sees only the arrays."""
    digest = load_library(library_path).digest
    return runner.map(
        functools.partial(_measure, library_path, digest, options),
        [(source.id, source.spectrum) for source in sources],
        [cache_key("fit", source.spectrum, digest, options) for source in sources],
        description="Measuring redshifts",
        serial_below=60,
    )


def make_catalog(sample: Sample, project: Project, evidence: Evidence, runner: Runner) -> Result:
    """Measure, identify and verify."""
    redshifts, fitted = measure_sources(
        sample.sources, project.library_path, project.fit_options, runner
    )
    library = load_library(project.library_path)
    entries = tuple(
        replace(entry, in_training=library.trained_on(entry.source))
        for entry in assess(sample.sources, redshifts, evidence, project.settings.verification)
    )
    return Result(
        catalog=Catalog(entries, sample.exclusions),
        simulated=sample.simulated,
        warnings=(*sample.warnings, *assessment_warnings(entries, evidence)),
        fitted=fitted,
    )


def unasked(exclusions: Sequence[Exclusion]) -> list[Exclusion]:
    """The exclusions that ``--strict`` objects to: all but those that the settings name."""
    return [exclusion for exclusion in exclusions if exclusion.reason != "user"]


def _read(offer: Offer) -> Observation | Exclusion:
    return read_input(offer.file)


def _was_read_as_offered(offer: Offer, result: Observation | Exclusion) -> bool:
    """False for a failure, which may pass, and for a file that changed after it was hashed."""
    return isinstance(result, Observation) and result.header.sha256 == offer.sha256


def _notes(groups: Sequence[merge.Group]) -> list[str]:
    """What the readers dropped or assumed, each said once for all the files that it is true of."""
    files = defaultdict(list)
    for header in (file.header for group in groups for file in group.observations):
        for note in header.notes:
            files[note].append(header.file)
    return _first_few(
        [
            printable(f"{first}{f' and {len(others)} more' * bool(others)}: {note}.")
            for note, (first, *others) in files.items()
        ]
    )


def _first_few(sentences: list[str], most: int = 20) -> list[str]:
    more = [f"{len(sentences) - most} more such notes."] if len(sentences) > most else []
    return sentences[:most] + more


def _ids(group: merge.Group) -> list[str]:
    return [group.id, *(observation.header.id for observation in group.observations)]


def _override(group: merge.Group, settings: Settings) -> StitchOverride | None:
    """Any observation's id will do, since only a build knows which id was published."""
    return next((settings.stitching[key] for key in _ids(group) if key in settings.stitching), None)


def _stitch(task: tuple[merge.Group, StitchOverride | None]) -> Source:
    with naming(task[0].id):
        return merge.make_source(*task)


def _measure(
    path: Path | None, digest: str, options: FitOptions, task: tuple[str, Spectrum]
) -> Redshift:
    source_id, spectrum = task
    library = load_library(path)
    if library.digest != digest:
        raise InputError(path, "the library changed during the run; run the command again")
    with naming(source_id):
        return measure(spectrum, library, options)


@contextmanager
def naming(source_id: str) -> Iterator[None]:
    """Say which of thousands of sources met a fault, so that it can be set aside."""
    try:
        yield
    except Exception as error:
        error.add_note(f"It came from source {source_id}, which [selection] exclude can leave out.")
        raise

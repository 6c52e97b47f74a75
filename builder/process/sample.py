"""From files to stitched sources: reading, selection, merging and stitching."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ideos.builder.process.inventory import Inventory, take_inventory
from ideos.builder.project.project import Project
from ideos.builder.project.settings import Settings
from ideos.builder.runtime.cache import Runner
from ideos.builder.runtime.messages import exclusion_lines, printable
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.inputs.files import InputFile
from ideos.pipeline.inputs.listing import read_input
from ideos.pipeline.inputs.records import Exclusion, Observation
from ideos.pipeline.sample import merge, select
from ideos.pipeline.sample.joining import joining_warnings
from ideos.pipeline.sample.source import Source
from ideos.pipeline.stitch.levelling import StitchOverride

FEW_FILES = 400  # that one process reads or stitches in the time that workers take to start


@dataclass(frozen=True)
class Sample:
    """The stitched sources in id order, what was left out, and what the curator should hear."""

    sources: tuple[Source, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def lost_inputs(exclusions: Sequence[Exclusion]) -> list[Exclusion]:
    """The exclusions that ``--strict`` objects to: all but those that the settings name."""
    return [exclusion for exclusion in exclusions if exclusion.reason != "user"]


def load_sample(project: Project, runner: Runner) -> Sample:
    """A project's own sample."""
    return make_sample(take_inventory([project]), project.settings, runner)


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
    observations, unread = _read_files(inventory, runner)
    if blind:
        observations = [
            replace(o, header=replace(o.header, z=None, z_type=None)) for o in observations
        ]
    kept, deselected = select.select(observations, settings.selection)
    groups, unmerged = merge.group(kept, settings.selection, known_ids)
    exclusions = (*inventory.exclusions, *unread, *deselected, *unmerged)
    if not groups:
        causes = "".join(f"\n  {line}" for line in exclusion_lines(exclusions))
        raise IdeosError(f"the input holds no usable spectrum:{causes}")

    tasks = [(group, _override(group, settings)) for group in groups]
    sources = runner.map(_stitch, tasks, description="Stitching", serial_below=FEW_FILES)
    fields = [f"{source.id}: {note}." for source in sources if (note := merge.field_note(source))]
    return Sample(
        tuple(sources),
        tuple(sorted(exclusions, key=lambda exclusion: exclusion.file)),
        (*inventory.warnings, *_warnings(observations, groups, settings), *_first_few(fields)),
    )


@contextmanager
def naming(source_id: str) -> Iterator[None]:
    """Say which of thousands of sources met a fault, so that it can be left out."""
    try:
        yield
    except Exception as error:
        error.add_note(f"It came from source {source_id}, which [selection] exclude can leave out.")
        raise


def _read_files(inventory: Inventory, runner: Runner) -> tuple[list[Observation], list[Exclusion]]:
    results = runner.map(
        _read,
        inventory.files,
        keys=inventory.keys,
        description="Reading",
        serial_below=FEW_FILES,
        keep=_is_as_listed,
    )
    return (
        [result for result in results if isinstance(result, Observation)],
        [result for result in results if isinstance(result, Exclusion)],
    )


def _read(listed: tuple[InputFile, str | None]) -> Observation | Exclusion:
    return read_input(listed[0])


def _is_as_listed(listed: tuple[InputFile, str | None], result: Observation | Exclusion) -> bool:
    """Whether a reading can be cached: not a failure, nor of a file changed since its hash."""
    return isinstance(result, Observation) and result.header.sha256 == listed[1]


def _override(group: merge.Group, settings: Settings) -> StitchOverride | None:
    # Any observation's id will do, since only a build knows which id was published.
    return next((settings.stitching[i] for i in _ids(group) if i in settings.stitching), None)


def _stitch(task: tuple[merge.Group, StitchOverride | None]) -> Source:
    with naming(task[0].id):
        return merge.make_source(*task)


def _warnings(
    observations: Sequence[Observation], groups: Sequence[merge.Group], settings: Settings
) -> Iterator[str]:
    yield from _notes(groups)
    seniors = [(group.id, group.observations[0].header) for group in groups]
    yield from _first_few(list(joining_warnings(seniors, settings.selection)))
    for rule in select.unmatched_exclusions(observations, settings.selection):
        yield f"[selection] exclude: {rule!r} matches no input."
    for source_id in sorted(settings.stitching.keys() - {key for g in groups for key in _ids(g)}):
        yield f'[stitching."{source_id}"]: no source has this id.'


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

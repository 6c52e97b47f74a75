"""Which files make which source: reading, selection and merging, with the outcome cached."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ideos.builder.project.inventory import Inventory, Offer
from ideos.builder.project.settings import Settings
from ideos.builder.runtime.cache import Cache, Runner, cache_key
from ideos.builder.runtime.messages import exclusion_lines, printable
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.inputs.listing import read_input
from ideos.pipeline.inputs.records import Exclusion, Header, Observation
from ideos.pipeline.sample import merge, select
from ideos.pipeline.sample.joining import joining_warnings
from ideos.pipeline.sample.source import Source
from ideos.pipeline.stitch.levelling import StitchOverride


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How one source is made. It holds no pixels, so any process may be given it.

    Attributes:
        parts: Each file, with its header as the selection left it.
        key: That of the stitched source in the cache.
    """

    id: str
    parts: tuple[tuple[Offer, Header], ...]
    override: StitchOverride | None
    key: str

    def stitch(self, cache: Cache) -> Source:
        """The source, from the files as the cache has them, or else as they are read again."""
        group = merge.Group(self.id, tuple(_observation(*part, cache) for part in self.parts))
        with naming(self.id):
            return merge.make_source(group, self.override)


@dataclass(frozen=True)
class Plan:
    """The sources' recipes in id order, what was left out, and what the curator should hear."""

    recipes: tuple[Recipe, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]


def make_plan(
    inventory: Inventory,
    settings: Settings,
    runner: Runner,
    *,
    known_ids: Mapping[str, str] | None = None,
    blind: bool = False,
) -> Plan:
    """Read, select and merge.

    Args:
        known_ids: The source id that each observation was published under.
        blind: Forget every redshift that came with the inputs as soon as they are read.

    Raises:
        IdeosError: If no source is left.
    """
    offers, known_ids = inventory.offers, known_ids or {}
    places = [str(offer.file.path) for offer in offers], [offer.file.member for offer in offers]
    key = cache_key(
        "plan", inventory.key, places, settings.selection, settings.stitching, known_ids, blind
    )
    plan, unkept = runner.cache.get(key) or (None, [])
    if plan and all(_read(offer) == result for offer, result in unkept):
        return plan
    results, _ = runner.map(
        _read,
        offers,
        list(map(_read_key, offers)),
        description="Reading",
        serial_below=400,
        keep=_was_read_as_offered,
    )
    read = list(zip(offers, results, strict=True))
    plan = _plan(read, inventory, settings, known_ids, blind=blind)
    runner.cache.put(key, (plan, [pair for pair in read if not _was_read_as_offered(*pair)]))
    return plan


def unasked(exclusions: Sequence[Exclusion]) -> list[Exclusion]:
    """The exclusions that ``--strict`` objects to: all but those that the settings name."""
    return [exclusion for exclusion in exclusions if exclusion.reason != "user"]


@contextmanager
def naming(source_id: str) -> Iterator[None]:
    """Say which of thousands of sources met a fault, so that it can be set aside."""
    try:
        yield
    except Exception as error:
        error.add_note(f"It came from source {source_id}, which [selection] exclude can leave out.")
        raise


def _plan(
    read: Sequence[tuple[Offer, Observation | Exclusion]],
    inventory: Inventory,
    settings: Settings,
    known_ids: Mapping[str, str],
    *,
    blind: bool,
) -> Plan:
    observations = [result for _, result in read if isinstance(result, Observation)]
    unread = [result for _, result in read if isinstance(result, Exclusion)]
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

    warnings = [*inventory.warnings, *_notes(groups)]
    seniors = [(group.id, group.observations[0].header) for group in groups]
    warnings += _first_few(list(joining_warnings(seniors, settings.selection)))
    for rule in select.unmatched_exclusions(observations, settings.selection):
        warnings.append(f"[selection] exclude: {rule!r} matches no input.")
    for source_id in sorted(settings.stitching.keys() - {key for g in groups for key in _ids(g)}):
        warnings.append(f'[stitching."{source_id}"]: no source has this id.')

    offers = {_origin(r.header): offer for offer, r in read if isinstance(r, Observation)}
    return Plan(
        tuple(_recipe(group, offers, settings) for group in groups),
        tuple(sorted(exclusions, key=lambda exclusion: exclusion.file)),
        tuple(warnings),
    )


def _origin(header: Header) -> tuple[str, ...]:
    """What tells which offer an observation came from, whatever was dropped from it since."""
    return header.file, header.id, header.sha256, header.instrument


def _recipe(
    group: merge.Group, offers: Mapping[tuple[str, ...], Offer], settings: Settings
) -> Recipe:
    parts = tuple((offers[_origin(file.header)], file.header) for file in group.observations)
    # Any observation's id will do, since only a build knows which id was published.
    override = next((settings.stitching[i] for i in _ids(group) if i in settings.stitching), None)
    key = cache_key("stitch", group.id, [(o.identity, header) for o, header in parts], override)
    return Recipe(id=group.id, parts=parts, override=override, key=key)


def _read(offer: Offer) -> Observation | Exclusion:
    return read_input(offer.file)


def _read_key(offer: Offer) -> str:
    return cache_key("read", offer.identity)


def _was_read_as_offered(offer: Offer, result: Observation | Exclusion) -> bool:
    """False for a failure, which may pass, and for a file that changed after it was hashed."""
    return isinstance(result, Observation) and result.header.sha256 == offer.sha256


def _observation(offer: Offer, header: Header, cache: Cache) -> Observation:
    whole = (header.sha256 == offer.sha256 and cache.get(_read_key(offer))) or _read(offer)
    if not isinstance(whole, Observation) or whole.header.sha256 != header.sha256:
        raise InputError(offer.file.name, "changed during the run; run the command again")
    if whole.header.segments == header.segments:
        return Observation(header, whole.spectrum)
    return Observation(header, select.only(whole.spectrum, header.segments))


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

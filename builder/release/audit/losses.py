"""What a release loses of the one before, and whether it differs from it at all."""

from collections.abc import Iterator
from dataclasses import dataclass

from ideos.builder.release.audit.details import table_context
from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.store.state import ReleaseState


@dataclass(frozen=True)
class Loss:
    """How many of the older release's sources, reliable redshifts or applied reviews are gone."""

    what: str
    lost: int
    of: int

    @property
    def percent(self) -> float:
        """The share that is lost."""
        return 100 * self.lost / max(self.of, 1)

    def __str__(self) -> str:
        return f"{self.lost} of the {self.of} {self.what} ({self.percent:.3g}%)"


def losses(old: ReleaseState, new: ReleaseState) -> Iterator[Loss]:
    """Source by source, so that gains hide nothing. One that was merged into another is kept."""

    def heirs(source: Fingerprint) -> list[Fingerprint]:
        ids = {source.id, *(new.owners.get(name) for name in source.observations)}
        return [new.by_id[key] for key in ids if key in new.by_id]

    for what, has in {
        "sources": lambda _: True,
        "reliable redshifts": lambda source: source.is_reliable,
        "applied reviews": lambda source: source.is_reviewed,
    }.items():
        had = list(filter(has, old.sources))
        yield Loss(what, sum(not any(map(has, heirs(source))) for source in had), len(had))


def differ(old: ReleaseState, new: ReleaseState, changes: Changes) -> bool:
    """Whether any source, column or credit does. A date, a DOI or an idle input is no change."""
    credits = [(state.info.authors, state.info.licence) for state in (old, new)]
    return bool(
        changes.items or changes.minor or any(table_context(old, new)) or credits[0] != credits[1]
    )

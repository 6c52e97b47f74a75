"""What differs between two releases, and why."""

from collections import Counter
from dataclasses import dataclass

KINDS = {
    "added": "Sources added",
    "removed": "Sources removed",
    "merged": "Sources merged",
    "redshift": "Redshifts moved",
    "status": "Status changes",
    "counterpart": "Counterpart changes",
    "name": "Sources renamed",
    "position": "Positions moved",
    "class": "Class changes",
    "measurement": "Measurements moved (z_irs or z_post)",
}

CAUSES = {
    "spectrum": "the spectrum",
    "literature": "the literature",
    "review": "a review",
    "selection": "the selection of galaxies from Galactic objects",
    "input": "the source table or the file's header",
    "settings": "the settings",
    "library": "the template library",
    "software": "the software",
}


@dataclass(frozen=True, kw_only=True)
class Change:
    """One difference in one source.

    Attributes:
        kind: A key of ``KINDS``.
        id: The source. For ``removed`` and ``merged`` it exists only in the older release.
        before, after: The value that changed; None where there was none.
            For ``merged``, ``after`` is the id of the source that it joined.
        causes: Keys of ``CAUSES``.
        text: The change in a few plain words, without the id or the causes.
    """

    kind: str
    id: str
    name: str | None
    before: str | float | None = None
    after: str | float | None = None
    causes: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Detail:
    """What else differs in one source, in a few words."""

    id: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The differences from release ``old`` to release ``new``.

    Attributes:
        items: In the order of ``KINDS``; moves largest first, the rest by id.
        context: Sentences on what differs for the release as a whole.
        minor: Sources that have no item, but differ in some detail.
        unchanged: Sources that are identical.
        details: By id, for every source that differs in more than its items say.
    """

    old: str
    new: str
    items: tuple[Change, ...] = ()
    context: tuple[str, ...] = ()
    minor: int = 0
    unchanged: int = 0
    details: tuple[Detail, ...] = ()

    def of_kind(self, kind: str) -> tuple[Change, ...]:
        """The items of one kind."""
        return tuple(item for item in self.items if item.kind == kind)

    @property
    def counts(self) -> dict[str, int]:
        """The number of items of each kind that occurs."""
        return dict(Counter(item.kind for item in self.items))

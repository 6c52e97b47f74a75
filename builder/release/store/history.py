"""What has become of each release since it was published, and of those that were deleted.

``releases/history.json`` holds this, outside the frozen files. ``releases/index.json`` repeats it,
so either can stand in for the other.
"""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.release.data.info import DRAFT, ReleaseSummary
from ideos.builder.release.store.checksums import SUMS, hash_file
from ideos.builder.release.store.records import (
    INDEX,
    RELEASES,
    NewerFormatError,
    json_bytes,
    plain,
    read_json,
    read_record,
    validated,
)
from ideos.pipeline.core.errors import InputError

HISTORY = "releases/history.json"


@dataclass(frozen=True)
class Note:
    """A curator's dated words."""

    date: datetime.date
    text: str


@dataclass(frozen=True, kw_only=True)
class Deposit:
    """The archive that holds a release. ``file`` is its name, and ``size`` is in bytes.

    Attributes:
        outdated: Whether the release's pages have been redrawn since they were packed.
    """

    date: datetime.date
    file: str
    size: int
    sha256: str
    outdated: bool = False


@dataclass(frozen=True)
class LiftedWithdrawal:
    """A withdrawal that was a mistake, and the words that lifted it."""

    withdrawn: Note
    reinstated: Note


@dataclass(frozen=True, kw_only=True)
class ReleaseStatus:
    """A numbered release, whether or not its folder is still there.

    Attributes:
        sha256sums: The hash of its ``SHA256SUMS``, and so of all its data.
        doi: The one that it was published with, or was given later.
        notes: Its errata.
        settled: Why its name can never go to other data: it was withdrawn, archived or built upon.
        deposit: The archive that it was last restored from, which may have been deposited.
        former_dois: Those that ``doi`` has replaced.
        retired_dois: Those of other data that had this version, until their folder was deleted.
    """

    version: str
    sequence: int = 0
    date: datetime.date | None = None
    previous: str | None = None
    sha256sums: str | None = None
    doi: str | None = None
    notes: tuple[Note, ...] = ()
    withdrawn: Note | None = None
    archive: Deposit | None = None
    settled: str | None = None
    deposit: Deposit | None = None
    lifted: tuple[LiftedWithdrawal, ...] = ()
    former_dois: tuple[str, ...] = ()
    retired_dois: tuple[str, ...] = ()

    @property
    def dois(self) -> tuple[str, ...]:
        """Every DOI that its data have had."""
        return (*self.former_dois, *([self.doi] if self.doi else []))

    def with_doi(self, doi: str) -> "ReleaseStatus":
        """The status with a new DOI, and the memory of the old."""
        return replace(self, doi=doi, former_dois=tuple(old for old in self.dois if old != doi))

    def restored(self) -> "ReleaseStatus":
        """The status once the release is whole in the site again."""
        return replace(self, archive=None, deposit=self.archive or self.deposit)


@dataclass(frozen=True)
class _Stored:
    releases: tuple[ReleaseStatus, ...]


def new_status(release: ReleaseSummary, folder: Path) -> ReleaseStatus:
    """The status of a release as it is published."""
    return ReleaseStatus(
        version=release.info.version,
        sequence=release.sequence,
        date=release.info.date,
        previous=release.previous,
        sha256sums=hash_file(folder / SUMS) if (folder / SUMS).is_file() else None,
        doi=release.info.doi,
    )


def read_history(site: Path, releases: Sequence[ReleaseSummary]) -> dict[str, ReleaseStatus]:
    """Every numbered release that the site has had, by version. ``releases`` are those there."""
    history = {one.version: one for one in _stored(site) if one.version != DRAFT}
    for release in releases:
        version = release.info.version
        if not release.info.draft:
            history.setdefault(version, new_status(release, site / RELEASES / version))
            if (first := release.info.doi) and first not in history[version].dois:
                former = (first, *history[version].former_dois)
                history[version] = replace(history[version], former_dois=former)
            settle_before(history, version, releases)
    return history


def settle_before(
    history: dict[str, ReleaseStatus], version: str, releases: Sequence[ReleaseSummary]
) -> None:
    """Record that ``version`` builds upon the ``releases`` before it, whose ids it keeps."""
    later = history[version]
    earlier = [r.info.version for r in releases if r.sequence < later.sequence and not r.info.draft]
    for name in filter(None, (*earlier, later.previous)):
        known = history.get(name, ReleaseStatus(version=name))
        history[name] = replace(known, settled=known.settled or "built upon")


def history_bytes(history: Mapping[str, ReleaseStatus], *, simulated: bool) -> bytes:
    """``history.json``."""
    ordered = sorted(history.values(), key=lambda one: (one.sequence, one.version))
    return json_bytes(plain(_Stored(tuple(ordered))), simulated=simulated)


def newest(
    releases: Sequence[ReleaseSummary], history: Mapping[str, ReleaseStatus]
) -> ReleaseSummary | None:
    """The last numbered release that is not withdrawn."""
    numbered = (release for release in reversed(releases) if not release.info.draft)
    return next((r for r in numbered if not history[r.info.version].withdrawn), None)


def _stored(site: Path) -> tuple[ReleaseStatus, ...]:
    damage = None
    try:
        if (site / HISTORY).exists():
            return read_record(site / HISTORY, _Stored).releases
    except NewerFormatError:
        raise
    except InputError as error:
        damage = error
    try:
        fields = read_json(site / INDEX)
        listed = {"releases": [*fields["releases"], *fields.get("deleted", ())]}
        return validated(site / INDEX, _Stored, listed).releases
    except NewerFormatError:
        raise
    except (InputError, KeyError, TypeError):
        if damage:
            raise damage from None
        return ()

"""Publishes one version of the data, and never over a different one."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from ideos.builder.release.data.info import DRAFT, ReleaseSummary
from ideos.builder.release.store.checksums import (
    SUMS,
    hash_file,
    read_sums,
    sums_bytes,
)
from ideos.builder.release.store.history import ReleaseStatus, new_status, settle_before
from ideos.builder.release.store.journal import Step
from ideos.builder.release.store.ownership import refuse_strangers, some_of
from ideos.builder.release.store.records import RELEASES
from ideos.builder.release.store.transaction import Transaction, work_folder
from ideos.builder.release.store.versions import NEXT, build_date, check_version, next_version
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.core.errors import IdeosError

Outcome = Literal["published", "unchanged", "repaired"]


@contextmanager
def publication(
    site: Path,
    version: str | None,
    *,
    runner: Runner | None = None,
    on_status: Callable[[str], None] = lambda _: None,
    dry_run: bool = False,
    as_deleted: bool = False,
) -> Iterator["Publication"]:
    """Lock a site in order to publish ``version`` in it; None is the draft, and ``NEXT`` the next.

    Args:
        as_deleted: If the version was deleted and has a DOI, accept only the data that it had.
    """
    if version not in (None, NEXT):
        check_version(version or "")
    with work_folder(site, on_status, dry_run=dry_run) as work:
        yield Publication(site, work, runner or Runner(), version or DRAFT, as_deleted=as_deleted)


class OtherDataError(IdeosError):
    """The data are not those of the deleted release whose name and DOI they would take."""


class Publication(Transaction):
    """A build's transaction: stage the release, ``seal`` it, and commit the plan.

    Attributes:
        release: Where its files are staged.
        published: The folder that it is published in.
        existing: This version as it is there now, if it is.
        frozen: Set if the name is bound to data already; the build is then as of that time.
        replaces: Set if the name was that of a deleted release, and is free again.
        earlier: The numbered releases before this one.
        previous: The version that its changes are measured against.
    """

    def __init__(
        self, root: Path, work: Path, runner: Runner, version: str, *, as_deleted: bool = False
    ) -> None:
        super().__init__(root, work, runner)
        if version == NEXT:
            version = next_version(
                [one.version for one in sorted(self.history.values(), key=lambda one: one.sequence)]
            )
        self.version = version
        self.published = root / RELEASES / version
        self.release = self.staging(version)
        self.release.path.mkdir(parents=True)
        self.existing = self.summaries.get(version)
        known = self.history.get(version)
        self.frozen = (
            known
            if known and (self.existing or known.settled or (as_deleted and known.doi))
            else None
        )
        self.replaces = None if self.frozen else known
        if self.replaces:
            retired = (*self.replaces.retired_dois, *self.replaces.dois)
            self.history[version] = ReleaseStatus(version=version, retired_dois=retired)
        self.earlier = [release for release in self.releases if not release.info.draft]
        if self.frozen:
            if self.frozen.date is None:
                raise self.refusal([])
            self.date, self.sequence = self.frozen.date, self.frozen.sequence
            self.earlier = [r for r in self.earlier if r.sequence < self.sequence]
            self.previous = self.frozen.previous
        else:
            taken = (h for h in self.history.values() if h.settled or h.version in self.summaries)
            self.date = build_date()
            self.sequence = 1 + max((status.sequence for status in taken), default=0)
            before = self.latest or (self.earlier[-1] if self.earlier else None)
            self.previous = before.info.version if before else None
        if not (self.frozen and self.existing):
            self._refuse_clashes()

    @cached_property
    def known_ids(self) -> dict[str, str]:
        """The source id of every observation that an earlier release published."""
        return {
            observation: source.id
            for release in self.earlier
            for source in self.sources(release.info.version)
            for observation in source.observations
        }

    def seal(self, summary: ReleaseSummary, hashes: Mapping[str, str]) -> None:
        """List the staged data by their hashes, and enter the release in the site's records."""
        staged = self.release.path
        self.release.write({SUMS: sums_bytes(hashes)})
        if self.frozen and self.frozen.sha256sums != hash_file(staged / SUMS):
            listed = read_sums(self.published) if self.existing else {}
            if differing := sorted(p for p in {*hashes, *listed} if hashes.get(p) != listed.get(p)):
                raise self.refusal([f"The catalog is the same, but not {some_of(differing)}."])
        if not (self.frozen and self.existing):
            self.swap(self.version)
        self.summaries[self.version] = summary
        if self.frozen:
            self.history[self.version] = self.frozen.restored()
        elif self.version != DRAFT:
            retired = self.history[self.version].retired_dois if self.replaces else ()
            self.history[self.version] = replace(new_status(summary, staged), retired_dois=retired)
            settle_before(self.history, self.version, self.releases)
            self.drop_draft()

    def outcome(self, steps: list[Step]) -> Outcome:
        """Whether the plan adds the release, renews only other files of the site, or neither."""
        if any(step.path == f"{RELEASES}/{self.version}" for step in steps):
            return "published"
        return "repaired" if steps else "unchanged"

    def refusal(self, reasons: list[str]) -> IdeosError:
        """The error for a build that would give a published name to other data."""
        advice = "Give --release a new version, or leave it out to build a draft."
        if self.frozen and not self.existing and not self.frozen.settled:
            return OtherDataError(f"release {self.version} had other data")
        if self.frozen and not self.existing:
            return IdeosError(
                f"release {self.version} of {self.root} was {self.frozen.settled} before its folder"
                f" was deleted, so its name cannot be used for other data. {advice}"
            )
        return IdeosError(
            f"release {self.version} is already published in {self.root}, and this build"
            " would change it:\n"
            + "".join(f"  {reason}\n" for reason in reasons)
            + f"A published release's data never change. {advice} For a new title or logo, use"
            " `ideos render --project`; for a DOI, `ideos release amend`."
        )

    def _refuse_clashes(self) -> None:
        names = {path.name for path in (self.root / RELEASES).glob("*")}
        names |= {status.version for status in self.history.values() if status.settled}
        for name in sorted(names - {self.version}):
            if name.lower() == self.version.lower():
                raise IdeosError(
                    f"release version: {self.version!r} differs only in case from {name!r},"
                    " and they would be one folder on macOS and Windows"
                )
        if self.published.is_file():
            raise IdeosError(f"{self.published}: expected a release's folder, got a file")
        for name in {self.version, DRAFT}:
            refuse_strangers(self.root / RELEASES / name)

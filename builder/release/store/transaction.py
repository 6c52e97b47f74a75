"""Publishes a release: all of it or none, and never over a different one."""

import filecmp
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Literal

from ideos.builder.release.data.info import DRAFT, LATEST, ReleaseSummary
from ideos.builder.release.store import journal
from ideos.builder.release.store.checksums import (
    SUMS,
    hash_file,
    hash_files,
    list_files,
    read_sums,
    sums_bytes,
)
from ideos.builder.release.store.journal import Step
from ideos.builder.release.store.listing import index_bytes, latest_files, newest, read_seals
from ideos.builder.release.store.ownership import own_site, refuse_strangers, some_of
from ideos.builder.release.store.records import (
    INDEX,
    RELEASES,
    read_fingerprints,
    read_releases,
)
from ideos.builder.release.store.staging import Staging, write_failure
from ideos.builder.release.store.versions import build_date, check_version
from ideos.pipeline.core.errors import IdeosError, InputError

Outcome = Literal["published", "unchanged", "repaired"]


@contextmanager
def transaction(
    site: Path, version: str | None, *, on_wait: Callable[[], None] = lambda: None
) -> Iterator["Transaction"]:
    """Lock a site in order to publish ``version`` in it, or the draft if that is None.

    Nothing in the site changes until ``Transaction.commit``. If another build holds the site,
    ``on_wait`` is called and this one waits its turn.
    """
    if version is not None:
        check_version(version)
    try:
        with own_site(site, on_wait):
            journal.recover(site)
            work = journal.new_work_folder(site)
            try:
                yield Transaction(site, version or DRAFT, work)
            finally:
                journal.discard(work)
    except OSError as error:
        raise write_failure(error) from error


class Transaction:
    """One build's hold on a site. Stage the files, set ``summary``, then ``commit``.

    Attributes:
        date: The release's date; for a version that exists, the date it already has.
        existing: This version as it is published now, if it is.
        frozen: The same, unless it is the draft.
        earlier: The numbered releases before this one.
        published: The folder that this version is published in.
        release: Where the release's files are staged.
        site: Where site-level files are staged. They replace their namesakes and remove nothing.
    """

    def __init__(self, root: Path, version: str, work: Path) -> None:
        self._root, self._work = root, work
        self.version = version
        self.published = root / RELEASES / version
        self.site = Staging(journal.staged_site(work))
        self.release = Staging(self.site.path / RELEASES / version)
        self.release.path.mkdir(parents=True)

        self._found = read_releases(root)
        self._numbered = [release for release in self._found if not release.info.draft]
        self.existing = next((r for r in self._found if r.info.version == version), None)
        # A published version is rebuilt as of its own time, whatever has been released since.
        self.frozen = self.existing if version != DRAFT else None
        self.earlier = self._numbered[: self._numbered.index(self.frozen) if self.frozen else None]
        self.date = self.frozen.info.date if self.frozen else build_date()
        self.summary: ReleaseSummary | None = None
        if not self.frozen:
            self._refuse_clashes()

    @cached_property
    def known_ids(self) -> dict[str, str]:
        """The source id of every observation that an earlier release published."""
        return {
            observation: source.id
            for release in self.earlier
            for source in read_fingerprints(self.folder(release))
            for observation in source.observations
        }

    @property
    def releases(self) -> tuple[ReleaseSummary, ...]:
        """The site's releases as the commit will leave them: oldest first, the draft last."""
        if self.frozen or self.summary is None:
            return self._found
        return (*self._numbered, self.summary)

    @property
    def folders(self) -> dict[str, Path]:
        """Where the files of each of ``releases`` are now, staged or published."""
        staged = {self.version: self.release.path} if self.summary else {}
        return {release.info.version: self.folder(release) for release in self.releases} | staged

    def commit(self) -> Outcome:
        """Publish what was staged.

        Returns:
            ``published`` for a new release or draft; ``unchanged`` if nothing had to be written;
            ``repaired`` if the release was there, but some files of the site had to be renewed.
        """
        if self.summary is None:
            raise RuntimeError("expected a summary before commit")
        hashes = hash_files(self.release.path, list_files(self.release.path))
        self.release.write({SUMS: sums_bytes(hashes)})
        if self.frozen:
            self._refuse_other_bytes(hashes)
        self._stage_listings()
        steps = self._steps()
        if not steps:
            return "unchanged"
        journal.commit(self._root, self._work, steps, durable=self.version != DRAFT)
        is_new = any(s.action == "folder" and s.path == f"{RELEASES}/{self.version}" for s in steps)
        return "published" if is_new else "repaired"

    def folder(self, release: ReleaseSummary) -> Path:
        """Where a release is published."""
        return self._root / RELEASES / release.info.version

    def _refuse_clashes(self) -> None:
        for path in (self._root / RELEASES).glob("*"):
            if path.name.lower() == self.version.lower() and path.name != self.version:
                raise IdeosError(
                    f"release version: {self.version!r} differs only in case from {path.name!r},"
                    " and they would be one folder on macOS and Windows"
                )
        if self.published.is_file():
            raise IdeosError(f"{self.published}: expected a release's folder, got a file")
        for name in {self.version, DRAFT}:
            refuse_strangers(self._root / RELEASES / name)

    def refusal(self, reasons: list[str]) -> IdeosError:
        """The error for a build that would change a published release."""
        return IdeosError(
            f"release {self.version} is already published in {self._root}, and this build"
            " would change it:\n"
            + "".join(f"  {reason}\n" for reason in reasons)
            + "A published release never changes. Give --release a new version, or leave it out"
            " to build a draft."
        )

    def _refuse_other_bytes(self, hashes: dict[str, str]) -> None:
        if self._listed_seals.get(self.version) == hash_file(self.release.path / SUMS):
            return
        listed = read_sums(self.published)
        if differing := sorted(p for p in {*hashes, *listed} if hashes.get(p) != listed.get(p)):
            raise self.refusal([f"The data are the same, but not {some_of(differing)}."])

    @cached_property
    def _listed_seals(self) -> dict[str, str | None]:
        try:
            return read_seals(self._root)
        except InputError:
            return {}

    def _stage_listings(self) -> None:
        seals = {}
        for version, folder in self.folders.items():
            # Keeping the listed hash means that a rebuild never blesses a tampered release.
            kept = self._listed_seals.get(version) if version != self.version else None
            seals[version] = kept or (
                hash_file(folder / SUMS) if (folder / SUMS).exists() else None
            )
        self.site.write({INDEX: index_bytes(self.releases, seals)})
        if latest := newest(self.releases):
            files = latest_files(latest, self.folders[latest.info.version])
            Staging(self.site.path / RELEASES / LATEST).write(files)

    def _steps(self) -> list[Step]:
        """What to rename, ordered so that no page appears before what it links to."""
        own, latest = f"{RELEASES}/{self.version}", f"{RELEASES}/{LATEST}"
        loose = [
            p for p in list_files(self.site.path) if not p.startswith((f"{own}/", f"{latest}/"))
        ]
        # A rerun of a published version restores site-level files, but does not restyle them.
        keep = self.frozen is not None and not self._differs(INDEX)
        due = [p for p in loose if (self._is_absent(p) if keep else self._differs(p))]
        early = [p for p in due if self._is_absent(p) and "/" in p and not p.startswith(RELEASES)]
        late = sorted(set(due) - set(early), key=lambda path: (path == INDEX, path))
        steps = [Step("file", path) for path in early] + self._folder_steps(own)
        if (self.site.path / latest).exists():
            steps += self._folder_steps(latest)
        elif not newest(self.releases) and (self._root / latest).exists():
            refuse_strangers(self._root / latest)
            steps.append(Step("remove", latest))
        steps += [Step("file", path) for path in late]
        if self.version != DRAFT and not self.frozen:
            steps.append(Step("remove", f"{RELEASES}/{DRAFT}"))
        return steps

    def _folder_steps(self, folder: str) -> list[Step]:
        """Swap the folder if its contents are new; else restore its damaged files."""
        staged = self.site.path / folder
        in_place = self.frozen is not None and staged == self.release.path
        if not in_place and self._differs(f"{folder}/{SUMS}"):
            refuse_strangers(self._root / folder)
            return [Step("folder", folder, hash_file(staged / SUMS))]
        paths = (f"{folder}/{path}" for path in list_files(staged))
        return [Step("file", path) for path in paths if self._differs(path)]

    def _is_absent(self, path: str) -> bool:
        return not (self._root / path).exists()

    def _differs(self, path: str) -> bool:
        staged, published = self.site.path / path, self._root / path
        if self._is_absent(path):
            return True
        return not (staged.samefile(published) or filecmp.cmp(staged, published, shallow=False))

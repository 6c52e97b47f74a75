"""What a curator does to a site between builds: redraw, amend, withdraw, archive, and undo."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ideos.builder.built_manual import built_manual
from ideos.builder.project.project import Project
from ideos.builder.release.data.info import DRAFT
from ideos.builder.release.preflight import doi_holder
from ideos.builder.release.store.archive import ARCHIVE_RECORD, read_archive, write_archive
from ideos.builder.release.store.checksums import (
    SUMS,
    expected_files,
    hash_file,
    list_files,
    verify_folder,
)
from ideos.builder.release.store.history import (
    Deposit,
    LiftedWithdrawal,
    Note,
    ReleaseStatus,
    settle_before,
)
from ideos.builder.release.store.listing import outlasts_archiving
from ideos.builder.release.store.records import RELEASES, read_manifest, read_record
from ideos.builder.release.store.staging import Staging, hashes_of
from ideos.builder.release.store.transaction import Transaction, work_folder
from ideos.builder.release.store.versions import build_date, check_version
from ideos.builder.runtime.cache import Runner
from ideos.builder.runtime.messages import quoted
from ideos.builder.site.branding import (
    BRANDING_FILE,
    Branding,
    branding_files,
    project_theme,
    read_branding,
    salvaged_branding,
)
from ideos.builder.site.drawing import draw_archived, draw_release, release_pages
from ideos.builder.site.site_pages import draw_site
from ideos.builder.site.view import View, view_of
from ideos.pipeline.catalog.columns import one_line
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.core.instrument import IRS

_DOI = re.compile(r"(?:(?:https?://)?(?:dx\.)?doi\.org/|doi:\s*)?(10\.\d{4,9}/\S+)", re.IGNORECASE)
# What the search and other releases' pages load.
_KEPT_SCRIPTS = ("scripts/catalog.js", "scripts/previews.js", "scripts/lookup/")


@contextmanager
def curating(
    site: Path,
    *,
    project: Project | None = None,
    jobs: int | None = None,
    may_be_new: bool = False,
    on_status: Callable[[str], None] = lambda _: None,
) -> Iterator["Curator"]:
    """Lock a site for one of ``Curator``'s changes, and commit it if the block ends well.

    Args:
        project: Its title, address, logo and templates replace the site's.
    """
    if not may_be_new and not (site / RELEASES).is_dir():
        raise InputError(site, "expected a site that `ideos build` wrote, but it has no releases")
    with work_folder(site, on_status) as work:
        transaction = Transaction(site, work, Runner(jobs))
        if not transaction.summaries and not may_be_new:
            raise InputError(site, "has no release and no draft; make one with `ideos build`")
        curator = Curator(transaction, project)
        yield curator
        draw_site(
            transaction, curator.branding, curator.theme, built_manual(transaction.runner.cache)
        )
        steps = transaction.plan()
        transaction.commit(steps)
        curator.changed = bool(steps)


class Curator:
    """Stages changes to a site, from the site alone.

    Attributes:
        damaged: Why some release's pages could not be redrawn.
        changed: Whether the commit changed any file.
    """

    def __init__(self, transaction: Transaction, project: Project | None) -> None:
        self.transaction = transaction
        self.damaged: list[InputError] = []
        self.changed = False
        if project:
            self.theme, settings = project_theme(project), project.settings
            titles = {
                version: settings.title_for(only_irs=set(release.counts.instrument) <= {IRS.label})
                for version, release in transaction.summaries.items()
            }
            self.branding = Branding(
                url=settings.site.url, titles=titles, files=branding_files(self.theme)
            )
        else:
            self.branding = read_branding(transaction.root) or salvaged_branding(transaction.root)
            self.theme = self.branding.theme(transaction.work)

    def render(self) -> list[str]:
        """Redraw every release that can be; returns their versions."""
        return [version for version in self.transaction.summaries if self._redraw(version)]

    def amend(self, version: str, *, doi: str | None, note: str | None) -> ReleaseStatus:
        """Give a release a DOI, a dated erratum, or both."""
        status = self._status(version)
        if doi is not None:
            if not (match := _DOI.fullmatch(doi.strip())):
                raise IdeosError(f"--doi: expected one such as 10.1234/abcd, got {doi!r}")
            if holder := doi_holder(match[1], self.transaction.history, version):
                raise IdeosError(
                    f"--doi: {match[1]} is that of release {holder}; reserve a new one"
                )
            status = status.with_doi(match[1])
        if note is not None:
            new = _note(note, "--note")
            if all(new.text != old.text for old in status.notes):
                status = replace(status, notes=(*status.notes, new))
        return self._record(status)

    def withdraw(self, version: str, reason: str) -> ReleaseStatus:
        """Mark a release as not to be used. Given again, the reason replaces the first."""
        status, note = self._status(version), _note(reason, "--reason")
        if status.withdrawn:
            note = replace(note, date=status.withdrawn.date)
        return self._record(replace(status, withdrawn=note, settled="withdrawn"))

    def reinstate(self, version: str, reason: str) -> ReleaseStatus:
        """Lift a withdrawal. The history keeps both."""
        status, note = self._status(version), _note(reason, "--reason")
        if not status.withdrawn:
            if status.lifted and status.lifted[-1].reinstated.text == note.text:
                return status
            raise IdeosError(f"{self.transaction.root}: release {version} is not withdrawn")
        lifted = (*status.lifted, LiftedWithdrawal(status.withdrawn, note))
        return self._record(replace(status, withdrawn=None, lifted=lifted))

    def archive(self, version: str, file: Path, *, new_deposit: bool = False) -> ReleaseStatus:
        """Pack a release into ``file``, and leave what finds and compares its sources.

        A release with a DOI that was restored goes on naming the file that was deposited, unless
        a ``new_deposit`` is to be made.
        """
        transaction, status = self.transaction, self._status(version)
        if status.archive:
            if file.is_file() and hash_file(file) == status.archive.sha256:
                return status
            raise IdeosError(
                f"release {version} is archived already, in {status.archive.file}; to pack it"
                f" again, first run `ideos release restore {quoted(transaction.root)} FILE`"
            )
        if file.resolve().is_relative_to(transaction.root.resolve()):
            raise InputError(
                file, "lies in the site, which would not shrink; give --to another place"
            )
        folder = transaction.folder(version)
        problems = verify_folder(folder)
        if not problems and hash_file(folder / SUMS) != status.sha256sums:
            problems = [InputError(folder / SUMS, "is not the one published")]
        if problems:
            raise IdeosError(f"{problems[0]}. Nothing was archived: mend what `ideos check` lists.")
        pages = release_pages(transaction, self._view(version))
        deposit = None if new_deposit else status.deposit
        digest = hash_file(file) if deposit and file.is_file() else ""
        if not (deposit and digest == deposit.sha256):
            release, branding = transaction.summaries[version], self.branding.of_release(version)
            digest = write_archive(
                transaction.root, release, status, file, {BRANDING_FILE: branding.to_bytes()}
            )
        if deposit and (status.doi or digest == deposit.sha256):
            deposit = replace(deposit, outdated=True)
        else:
            deposit = _deposit(file, digest)
        status = replace(
            status, archive=deposit, deposit=None, settled=status.settled or "archived"
        )
        transaction.history[version] = status
        kept = {
            path: sha256
            for path, sha256 in expected_files(folder).items()
            if outlasts_archiving(path) or path.startswith(_KEPT_SCRIPTS)
        }
        for path in (*kept, SUMS):
            transaction.staging(version).link(path, folder / path)
        drawn = transaction.staging(version).write(pages.archived(status))
        transaction.swap(version)
        transaction.seal_pages(version, kept | hashes_of(drawn))
        return status

    def restore(self, file: Path) -> ReleaseStatus:
        """Put back the release in an archive."""
        transaction, unpacked = self.transaction, Staging(self.transaction.work / file.name)
        is_new_site = not transaction.summaries and read_branding(transaction.root) is None
        read_archive(file, unpacked.stream)
        packed = read_record(unpacked.path / ARCHIVE_RECORD, ReleaseStatus)
        version = packed.version
        check_version(version)
        folder = unpacked.path / RELEASES / version
        if problems := verify_folder(folder):
            raise InputError(
                file, f"is damaged: {problems[0].cause} ({Path(problems[0].file).name})"
            )
        summary = read_manifest(folder).release
        status = transaction.history.get(version)
        clash = status is None and any(
            o.sequence == packed.sequence for o in transaction.history.values()
        )
        if clash or (status and status.sha256sums not in (None, hash_file(folder / SUMS))):
            raise InputError(
                file, f"holds a release {version} that {transaction.root} did not publish"
            )
        if status is None or status.sha256sums is None:
            status = replace(packed, settled="archived")

        transaction.staging(version).path.parent.mkdir(parents=True, exist_ok=True)
        folder.rename(transaction.staging(version).path)
        assets = (f"assets/{path}" for path in list_files(unpacked.path / "assets"))
        absent = (path for path in assets if not (transaction.root / path).exists())
        transaction.put({path: (unpacked.path / path).read_bytes() for path in absent})
        transaction.swap(version)
        transaction.summaries[version] = summary
        digest = hash_file(file)
        status = replace(status, deposit=status.deposit or _deposit(file, digest))
        transaction.history[version] = status.restored()
        settle_before(transaction.history, version, transaction.releases)
        if is_new_site:
            self.branding = read_branding(unpacked.path) or salvaged_branding(
                unpacked.path, transaction.staging(version).path
            )
            self.theme = self.branding.theme(transaction.work)
        said = [(one.doi, one.notes, one.withdrawn) for one in (status, packed)]
        is_as_left = (
            status.archive and not status.archive.outdated and status.archive.sha256 == digest
        )
        if said[0] != said[1] or not (is_as_left or is_new_site):
            self._redraw(version)
        return transaction.history[version]

    def _status(self, version: str) -> ReleaseStatus:
        numbered = [r.info.version for r in self.transaction.releases if not r.info.draft]
        if version not in numbered:
            hint = (
                "a draft is simply built again" if version == DRAFT else "there is no such release"
            )
            raise IdeosError(
                f"{self.transaction.root}: release {version!r}: {hint}; the site has"
                f" {', '.join(numbered) or 'only a draft'}"
            )
        return self.transaction.history[version]

    def _view(self, version: str) -> View:
        info = self.transaction.summaries[version].info
        return view_of(info, self.transaction.history.get(version), self.branding, self.theme)

    def _record(self, status: ReleaseStatus) -> ReleaseStatus:
        self.transaction.history[status.version] = status
        self._redraw(status.version)
        return status

    def _redraw(self, version: str) -> bool:
        transaction, status = self.transaction, self.transaction.history.get(version)
        try:
            if status and status.archive:
                draw_archived(transaction, self._view(version))
                if transaction.pages_change(version):
                    outdated = replace(status.archive, outdated=True)
                    transaction.history[version] = replace(status, archive=outdated)
            elif transaction.summaries[version].format_version > 1:
                draw_release(transaction, self._view(version))
            else:
                return False
        except InputError as error:
            if not Path(error.file).is_relative_to(transaction.root / RELEASES):
                raise  # a template is at fault, and not the release
            self.damaged.append(error)
            return False
        return True


def _deposit(file: Path, digest: str) -> Deposit:
    return Deposit(date=build_date(), file=file.name, size=file.stat().st_size, sha256=digest)


def _note(text: str, option: str) -> Note:
    if not (words := " ".join(one_line(text).split())):
        raise IdeosError(f"{option}: expected some text, got none")
    return Note(build_date(), words)

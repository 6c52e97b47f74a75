"""What a curator does to a site between builds: redraw, amend, withdraw, archive and restore."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ideos.builder.project.project import Project
from ideos.builder.release.data.info import DRAFT
from ideos.builder.release.preflight import doi_holder
from ideos.builder.release.store.archive import STANDING, read_archive, write_archive
from ideos.builder.release.store.checksums import (
    SUMS,
    expected_files,
    hash_file,
    list_files,
    verify_folder,
)
from ideos.builder.release.store.history import Deposit, Note, Standing, settle_before
from ideos.builder.release.store.listing import outlasts_archiving
from ideos.builder.release.store.records import RELEASES, read_manifest, read_record
from ideos.builder.release.store.staging import Staging, hashes_of
from ideos.builder.release.store.transaction import Transaction, work_folder
from ideos.builder.release.store.versions import build_date, check_version
from ideos.builder.runtime.cache import Cache
from ideos.builder.runtime.messages import quoted
from ideos.builder.site.drawing import published_pages, redraw, redraw_archived
from ideos.builder.site.look import Look, look_files, project_theme, read_look, salvaged_look
from ideos.builder.site.site_pages import stage_site_pages
from ideos.builder.site.view import View, view_of
from ideos.pipeline.catalog.columns import one_line
from ideos.pipeline.core.errors import IdeosError, InputError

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
    on_wait: Callable[[], None] = lambda: None,
) -> Iterator["Curator"]:
    """Lock a site for one of ``Curator``'s changes, and commit it if the block ends well.

    Args:
        project: Its title, address, logo and templates replace the site's.
    """
    if not may_be_new and not (site / RELEASES).is_dir():
        raise InputError(site, "expected a site that `ideos build` wrote, but it has no releases")
    with work_folder(site, on_wait) as work:
        hold = Transaction(site, work)
        if not hold.summaries and not may_be_new:
            raise InputError(site, "has no release and no draft; make one with `ideos build`")
        curator = Curator(hold, project, jobs)
        yield curator
        stage_site_pages(hold, curator.look, curator.theme, Cache())
        steps = hold.plan()
        hold.commit(steps)
        curator.changed = bool(steps)


class Curator:
    """Stages changes to a site, from the site alone.

    Attributes:
        damaged: Why some release's pages could not be redrawn.
        changed: Whether the commit changed any file.
    """

    def __init__(self, hold: Transaction, project: Project | None, jobs: int | None) -> None:
        self.hold, self._jobs = hold, jobs
        self.damaged: list[InputError] = []
        self.changed = False
        if project:
            self.theme, settings = project_theme(project), project.settings
            titles = dict.fromkeys(hold.summaries, settings.title)
            self.look = Look(url=settings.site.url, titles=titles, files=look_files(self.theme))
        else:
            self.look = read_look(hold.root) or salvaged_look(hold.root)
            self.theme = self.look.theme(hold.work)

    def render(self) -> list[str]:
        """Redraw every release that can be; returns their versions."""
        return [version for version in self.hold.summaries if self._redraw(version)]

    def amend(self, version: str, *, doi: str | None, note: str | None) -> Standing:
        """Give a release a DOI, a dated erratum, or both."""
        standing = self._standing(version)
        if doi is not None:
            if not (match := _DOI.fullmatch(doi.strip())):
                raise IdeosError(f"--doi: expected one such as 10.1234/abcd, got {doi!r}")
            if holder := doi_holder(match[1], self.hold.history, version):
                raise IdeosError(
                    f"--doi: {match[1]} is that of release {holder}; reserve a new one"
                )
            standing = replace(standing, doi=match[1])
        if note is not None:
            new = _note(note, "--note")
            if all(new.text != old.text for old in standing.notes):
                standing = replace(standing, notes=(*standing.notes, new))
        return self._record(standing)

    def withdraw(self, version: str, reason: str) -> Standing:
        """Mark a release as not to be used. Given again, the reason replaces the first."""
        standing, note = self._standing(version), _note(reason, "--reason")
        if standing.withdrawn:
            note = replace(note, date=standing.withdrawn.date)
        return self._record(replace(standing, withdrawn=note, settled="withdrawn"))

    def archive(self, version: str, file: Path) -> Standing:
        """Pack a release into ``file``, and leave what finds and compares its sources."""
        hold, standing = self.hold, self._standing(version)
        if standing.archive:
            if file.is_file() and hash_file(file) == standing.archive.sha256:
                return standing
            raise IdeosError(
                f"release {version} is archived already, in {standing.archive.file}; to pack it"
                f" again, first run `ideos release restore {quoted(hold.root)} FILE`"
            )
        if file.resolve().is_relative_to(hold.root.resolve()):
            raise InputError(
                file, "lies in the site, which would not shrink; give --to another place"
            )
        folder = hold.folder(version)
        problems = verify_folder(folder)
        if not problems and hash_file(folder / SUMS) != standing.sha256sums:
            problems = [InputError(folder / SUMS, "is not the one published")]
        if problems:
            raise IdeosError(f"{problems[0]}. Nothing was archived: mend what `ideos check` lists.")
        pages = published_pages(hold, self._view(version))
        digest = write_archive(hold.root, hold.summaries[version], standing, file)

        deposit = Deposit(
            date=build_date(), file=file.name, size=file.stat().st_size, sha256=digest
        )
        standing = replace(standing, archive=deposit, settled=standing.settled or "archived")
        hold.history[version] = standing
        kept = {
            path: sha256
            for path, sha256 in expected_files(folder).items()
            if outlasts_archiving(path) or path.startswith(_KEPT_SCRIPTS)
        }
        for path in (*kept, SUMS):
            hold.staging(version).link(path, folder / path)
        drawn = hold.staging(version).write(pages.archived(standing))
        hold.swap(version)
        hold.seal_pages(version, kept | hashes_of(drawn))
        return standing

    def restore(self, file: Path) -> Standing:
        """Put back the release in an archive."""
        hold, unpacked = self.hold, Staging(self.hold.work / file.name)
        read_archive(file, unpacked.stream)
        packed = read_record(unpacked.path / STANDING, Standing)
        version = packed.version
        check_version(version)
        folder = unpacked.path / RELEASES / version
        if problems := verify_folder(folder):
            raise InputError(
                file, f"is damaged: {problems[0].cause} ({Path(problems[0].file).name})"
            )
        summary = read_manifest(folder).release
        standing = hold.history.get(version)
        clash = standing is None and any(
            o.sequence == packed.sequence for o in hold.history.values()
        )
        if clash or (standing and standing.sha256sums not in (None, hash_file(folder / SUMS))):
            raise InputError(file, f"holds a release {version} that {hold.root} did not publish")
        if standing is None or standing.sha256sums is None:
            standing = replace(packed, settled="archived")

        hold.staging(version).path.parent.mkdir(parents=True, exist_ok=True)
        folder.rename(hold.staging(version).path)
        assets = (f"assets/{path}" for path in list_files(unpacked.path / "assets"))
        absent = (path for path in assets if not (hold.root / path).exists())
        hold.put({path: (unpacked.path / path).read_bytes() for path in absent})
        hold.swap(version)
        hold.summaries[version] = summary
        hold.history[version] = replace(standing, archive=None)
        settle_before(hold.history, version, hold.releases)
        said = [(one.doi, one.notes, one.withdrawn) for one in (standing, packed)]
        if said[0] != said[1] or (standing.archive and standing.archive.outdated):
            self._redraw(version)
        return hold.history[version]

    def _standing(self, version: str) -> Standing:
        numbered = [r.info.version for r in self.hold.releases if not r.info.draft]
        if version not in numbered:
            hint = (
                "a draft is simply built again" if version == DRAFT else "there is no such release"
            )
            raise IdeosError(
                f"{self.hold.root}: release {version!r}: {hint}; the site has"
                f" {', '.join(numbered) or 'only a draft'}"
            )
        return self.hold.history[version]

    def _view(self, version: str) -> View:
        info = self.hold.summaries[version].info
        return view_of(info, self.hold.history.get(version), self.look, self.theme)

    def _record(self, standing: Standing) -> Standing:
        self.hold.history[standing.version] = standing
        self._redraw(standing.version)
        return standing

    def _redraw(self, version: str) -> bool:
        hold, standing = self.hold, self.hold.history.get(version)
        try:
            if standing and standing.archive:
                redraw_archived(hold, self._view(version))
                if hold.pages_change(version):
                    outdated = replace(standing.archive, outdated=True)
                    hold.history[version] = replace(standing, archive=outdated)
            elif hold.summaries[version].format_version > 1:
                redraw(hold, self._view(version), self._jobs)
            else:
                return False
        except InputError as error:
            if not Path(error.file).is_relative_to(hold.root / RELEASES):
                raise  # a template is at fault, and not the release
            self.damaged.append(error)
            return False
        return True


def _note(text: str, option: str) -> Note:
    if not (words := " ".join(one_line(text).split())):
        raise IdeosError(f"{option}: expected some text, got none")
    return Note(build_date(), words)

"""Verifies a site, or one release: checksums, agreement between formats, and links."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ideos.builder.release.audit.agreement import disagreements
from ideos.builder.release.audit.links import broken_links
from ideos.builder.release.data.info import LATEST, ReleaseSummary
from ideos.builder.release.store.checksums import (
    ARCHIVED,
    LINE_ENDINGS,
    PAGE_SUMS,
    SUMS,
    hash_file,
    mismatch,
    read_sums,
    verify_folder,
)
from ideos.builder.release.store.history import HISTORY, ReleaseStatus, newest, read_history
from ideos.builder.release.store.journal import is_unfinished
from ideos.builder.release.store.listing import files_in_site, latest_copies, read_seals
from ideos.builder.release.store.records import (
    INDEX,
    MANIFEST,
    RELEASES,
    in_order,
    read_json,
    read_manifest,
    release_folders,
)
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import IdeosError, InputError

_REMEDY = (
    "Git converted the line endings in this copy. Commit the site's .gitattributes, which any build"
    " or `ideos render` writes, from the original, and clone it again."
)


@dataclass(frozen=True)
class CheckReport:
    """What a check found.

    Attributes:
        releases: Those whose manifests could be read, in the order of publication.
        problems: Each as ``"<file>: <cause>"``.
        unfinished: A command was stopped while it updated the site's pages and listings.
        history: What has become of each numbered release.
        advice: What to do, if the problems have one cause.
    """

    releases: tuple[ReleaseSummary, ...]
    problems: tuple[str, ...]
    unfinished: bool
    history: Mapping[str, ReleaseStatus]
    advice: str | None


def check(path: Path) -> CheckReport:
    """Check a site, or the folder of a single release."""
    whole_site = (path / RELEASES).is_dir()
    if not whole_site and not (path / MANIFEST).exists() and not (path / SUMS).exists():
        raise IdeosError(
            f"{path}: expected a site (with {INDEX}) or a release (with {MANIFEST}), got neither"
        )
    problems: list[InputError] = []
    releases, unfinished = [], is_unfinished(path)
    folders = release_folders(path) if whole_site else [path]
    for folder in track(folders, "Checking releases", len(folders)):
        problems += verify_folder(folder, pages=not unfinished)
        try:
            release = read_manifest(folder).release
        except InputError as error:
            problems += [error] if (folder / MANIFEST).exists() else []
            continue
        releases.append(release)
        # latest/ repeats only some of its release's files.
        if whole_site or folder.resolve().name != LATEST:
            problems += _against_manifest(folder, release)
        problems += disagreements(folder, release)
        if whole_site and release.info.version != folder.name:
            problems.append(InputError(folder, f"holds release {release.info.version}"))
    ordered, history = in_order(releases), {}
    try:
        history = read_history(path, ordered) if whole_site else {}
        if (path / HISTORY).exists():
            read_json(path / HISTORY)
    except InputError as error:
        problems.append(error)
    if whole_site and not unfinished:
        problems += _index(path, folders)
        if all(r.info.draft or r.info.version in history for r in ordered):
            problems += _archives(path, ordered, history)
            problems += _latest(path, newest(ordered, history), history)
        if not (path / "index.html").is_file():
            problems.append(InputError(path / "index.html", "is missing"))
    # Frozen pages go on linking to a release that has been deleted.
    gone = [f"{RELEASES}/{name}/" for name in history.keys() - {f.name for f in folders}]
    problems += broken_links(path, whole_site=whole_site, excused=tuple(gone))
    advice = _REMEDY if any(problem.cause == LINE_ENDINGS for problem in problems) else None
    return CheckReport(
        ordered, tuple(dict.fromkeys(map(str, problems))), unfinished, history, advice
    )


def _against_manifest(folder: Path, release: ReleaseSummary) -> Iterator[InputError]:
    try:
        listed = read_sums(folder)
        if release.format_version > 1:
            read_sums(folder, PAGE_SUMS)
        for file in release.files:
            if listed.get(file.path) != file.sha256 and file.path != MANIFEST:
                yield InputError(folder / file.path, f"{SUMS} and {MANIFEST} disagree about it")
    except InputError as error:
        yield error


def _index(site: Path, folders: list[Path]) -> Iterator[InputError]:
    try:
        seals = read_seals(site)
    except InputError as error:
        yield error
        return
    for version in sorted(seals.keys() - {folder.name for folder in folders}):
        yield InputError(
            site / INDEX,
            f"lists release {version}, which is not in the site; if it was deleted on purpose,"
            " run `ideos render`",
        )
    for folder in folders:
        if folder.name not in seals:
            yield InputError(site / INDEX, f"does not list release {folder.name}")
        elif (folder / SUMS).exists() and hash_file(folder / SUMS) != seals[folder.name]:
            cause = f"is not the one published, according to {INDEX}"
            yield mismatch(folder / SUMS, seals[folder.name] or "", cause)


def _archives(
    site: Path, releases: Sequence[ReleaseSummary], history: Mapping[str, ReleaseStatus]
) -> Iterator[InputError]:
    """A folder may lack its files only if the site's records say that it was archived."""
    for release in releases:
        folder, status = site / RELEASES / release.info.version, history.get(release.info.version)
        if status and status.archive:
            kept = (folder / file.path for file in files_in_site(release, status))
            yield from (InputError(path, "is missing") for path in kept if not path.exists())
        elif (folder / ARCHIVED).exists():
            yield InputError(folder, f"is marked as archived, but {HISTORY} does not say so")


def _latest(
    site: Path, release: ReleaseSummary | None, history: Mapping[str, ReleaseStatus]
) -> Iterator[InputError]:
    folder = site / RELEASES / LATEST
    if release is None:
        if history and folder.exists():
            yield InputError(folder, "is there, though no release is the latest")
        return
    yield from verify_folder(folder)
    for name, expected in latest_copies(release, history[release.info.version]).items():
        if (folder / name).is_file() and hash_file(folder / name) != expected:
            yield mismatch(
                folder / name, expected, f"is not that of release {release.info.version}"
            )

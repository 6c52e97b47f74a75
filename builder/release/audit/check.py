"""Verifies a site, or one release: checksums, agreement between formats, and links."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ideos.builder.release.audit.agreement import disagreements
from ideos.builder.release.audit.links import broken_links
from ideos.builder.release.data.info import LATEST, ReleaseSummary
from ideos.builder.release.store.checksums import SUMS, hash_file, read_sums, verify_folder
from ideos.builder.release.store.journal import is_unfinished
from ideos.builder.release.store.listing import latest_copies, newest, read_seals
from ideos.builder.release.store.records import (
    INDEX,
    MANIFEST,
    RELEASES,
    read_manifest,
    release_folders,
)
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import IdeosError, InputError


@dataclass(frozen=True)
class Report:
    """What a check found.

    Attributes:
        releases: Those whose manifests could be read, in the order of publication.
        problems: Each as ``"<file>: <cause>"``.
        unfinished: A build was stopped while it updated the site's listings.
    """

    releases: tuple[ReleaseSummary, ...]
    problems: tuple[str, ...]
    unfinished: bool


def check(path: Path) -> Report:
    """Check a site, or the folder of a single release."""
    whole_site = (path / RELEASES).is_dir()
    if not whole_site and not (path / MANIFEST).exists() and not (path / SUMS).exists():
        raise IdeosError(
            f"{path}: expected a site (with {INDEX}) or a release (with {MANIFEST}), got neither"
        )
    problems: list[InputError] = []
    releases = []
    folders = release_folders(path) if whole_site else [path]
    for folder in track(folders, "Checking releases", len(folders)):
        problems += verify_folder(folder)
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
    releases.sort(key=lambda release: (release.info.draft, release.sequence))
    unfinished = is_unfinished(path)
    if whole_site and not unfinished:
        problems += _index(path, folders)
        problems += _latest(path, newest(releases))
        if not (path / "index.html").is_file():
            problems.append(InputError(path / "index.html", "is missing"))
    problems += broken_links(path, whole_site=whole_site)
    return Report(tuple(releases), tuple(dict.fromkeys(map(str, problems))), unfinished)


def _against_manifest(folder: Path, release: ReleaseSummary) -> Iterator[InputError]:
    try:
        listed = read_sums(folder)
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
        yield InputError(site / INDEX, f"lists release {version}, which is not in the site")
    for folder in folders:
        if folder.name not in seals:
            yield InputError(site / INDEX, f"does not list release {folder.name}")
        elif (folder / SUMS).exists() and hash_file(folder / SUMS) != seals[folder.name]:
            yield InputError(folder / SUMS, f"is not the one published, according to {INDEX}")


def _latest(site: Path, release: ReleaseSummary | None) -> Iterator[InputError]:
    if release is None:
        return
    folder = site / RELEASES / LATEST
    yield from verify_folder(folder)
    expected = {file.path: file.sha256 for file in release.files}
    for name in latest_copies(release):
        if (folder / name).is_file() and hash_file(folder / name) != expected[name]:
            yield InputError(folder / name, f"is not that of release {release.info.version}")

"""Finds the release that a user means by a path or a version."""

from dataclasses import replace
from pathlib import Path

from ideos.builder.release.data.info import LATEST
from ideos.builder.release.store.history import newest, read_history
from ideos.builder.release.store.records import MANIFEST, RELEASES, read_releases
from ideos.builder.release.store.state import ReleaseState
from ideos.pipeline.core.errors import IdeosError


def locate_release(name: str, site: Path | None) -> Path:
    """The folder of a release, given it, a file in it, its site, or its version.

    A version is looked for in ``site``, or else in the current folder and ``./site``.
    """
    path = Path(name)
    sites = [site] if site else [Path(), Path("site")]
    as_path = [path.parent if path.is_file() else path]
    as_version = [candidate / RELEASES / name for candidate in sites]
    for folder in as_version + as_path if site else as_path + as_version:
        if found := _at(folder):
            return found
    if path.parent.name == RELEASES:
        sites = [path.parent.parent]
    versions = [r.info.version for candidate in sites for r in read_releases(candidate)]
    hint = f"the site has {', '.join(versions)}" if versions else "to give a version, add --site"
    raise IdeosError(f"{name}: expected a release's folder, a site or a version; {hint}")


def amended_state(folder: Path) -> ReleaseState:
    """The state of a release, with the DOI that its site may have given it since."""
    state, site = ReleaseState.read(folder), folder.resolve().parent.parent
    status = read_history(site, ()).get(state.info.version)
    return replace(state, info=replace(state.info, doi=status.doi)) if status else state


def _at(folder: Path) -> Path | None:
    if folder.name == LATEST and folder.parent.name == RELEASES:
        folder = folder.parent.parent
    if (folder / MANIFEST).is_file():
        return folder
    if releases := read_releases(folder):
        latest = newest(releases, read_history(folder, releases))
        if latest is None and not releases[0].info.draft:
            names = ", ".join(release.info.version for release in releases)
            raise IdeosError(
                f"{folder}: no release is the latest, since all are withdrawn; name one of {names}"
            )
        return folder / RELEASES / (latest or releases[-1]).info.version
    return None

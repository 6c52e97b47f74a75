"""Which files a project offers, and a hash of each: all that is needed to tell what changed."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from ideos.builder.project.project import Project
from ideos.builder.project.settings import SETTINGS_FILE
from ideos.builder.runtime.cache import cache_key
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.limits import TABLE_BYTES, read_file
from ideos.pipeline.inputs.files import InputFile, printable
from ideos.pipeline.inputs.listing import list_inputs
from ideos.pipeline.inputs.records import Exclusion


@dataclass(frozen=True)
class Inventory:
    """The files to read, and what was left out or doubted in listing them.

    Attributes:
        files: Each with its SHA-256, which is None if it is missing, empty or too large.
        digests: The SHA-256 of each file, and of a source table, by its name within the input.
    """

    files: tuple[tuple[InputFile, str | None], ...]
    digests: Mapping[str, str]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]

    @cached_property
    def keys(self) -> list[str]:
        """For each file, a hash of all that reading it depends on: not where the input lies."""
        return [
            cache_key("read", file.name, file.row, file.is_part, file.instrument, sha256)
            for file, sha256 in self.files
        ]


def take_inventory(projects: Sequence[Project], *, ignore: Sequence[Path] = ()) -> Inventory:
    """The inputs of the projects together, without any that lie in ``ignore``.

    With several projects, a file is named by its path as given, which tells namesakes apart.
    """
    files: list[InputFile] = []
    exclusions: list[Exclusion] = []
    warnings: list[str] = []
    digests: dict[str, str | None] = {}
    for project in projects:
        instrument = project.settings.inputs.instrument
        for path in project.chosen or [project.input]:
            listing = list_inputs(path, ignore=[*project.own_paths, *ignore])
            prefix = _prefix(path, project.input) if project.chosen else ""
            files += [
                replace(f, name=prefix + f.name, instrument=instrument or f.instrument)
                for f in listing.files
            ]
            exclusions += listing.exclusions
            warnings += listing.warnings
            if any(file.row for file in listing.files):
                digests[prefix + path.name] = _sha256(partial(read_file, path, limit=TABLE_BYTES))

    if not (files or exclusions):
        raise InputError(projects[0].input, "holds no spectra")
    if len(projects) > 1:
        files = [*dict.fromkeys(replace(file, name=_as_given(file)) for file in files)]
    elif (beside := projects[0].input.parent / SETTINGS_FILE).exists() and not projects[0].file:
        warnings.append(f"{beside} is not used; give it as INPUT to apply its settings.")
    hashed = [(f, _sha256(f.read)) for f in track(files, "Listing", len(files))]
    digests |= {file.name: sha256 for file, sha256 in hashed}
    known = {name: digest for name, digest in digests.items() if digest}
    return Inventory(tuple(hashed), known, tuple(exclusions), tuple(warnings))


def _prefix(path: Path, top: Path) -> str:
    """The way from ``top`` to the folder that the path's files are named from."""
    folder = path if path.is_dir() else path.parent
    return "".join(f"{printable(part)}/" for part in folder.relative_to(top).parts)


def _as_given(file: InputFile) -> str:
    return file.path.as_posix() + (f"/{printable(file.member.name)}" if file.member else "")


def _sha256(read: Callable[[], bytes]) -> str | None:
    try:
        return hashlib.sha256(read()).hexdigest()
    except InputError:
        return None

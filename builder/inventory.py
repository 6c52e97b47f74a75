"""Which files a project offers, and a hash of each: all that is needed to tell what changed."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ideos.builder.progress import track
from ideos.builder.project import Project
from ideos.builder.settings import SETTINGS_FILE
from ideos.pipeline.errors import InputError
from ideos.pipeline.inputs import InputFile, list_inputs
from ideos.pipeline.limits import SPECTRUM_BYTES, read_file
from ideos.pipeline.source import Exclusion


@dataclass(frozen=True)
class Offer:
    """An input file and its SHA-256, which is None if it is missing, empty or too large."""

    file: InputFile
    sha256: str | None

    @property
    def identity(self) -> tuple[object, ...]:
        """All that reading it depends on: not where the input lies."""
        return self.file.name, self.file.row, self.sha256


@dataclass(frozen=True)
class Inventory:
    """The files to read, and what was left out or doubted in listing them."""

    offers: tuple[Offer, ...]
    exclusions: tuple[Exclusion, ...]
    warnings: tuple[str, ...]

    @property
    def digests(self) -> dict[str, str]:
        """Each file's SHA-256, by its name within the input."""
        return {offer.file.name: offer.sha256 for offer in self.offers if offer.sha256}


def take_inventory(projects: Sequence[Project], *, ignore: Sequence[Path] = ()) -> Inventory:
    """The inputs of the projects together, without any that lie in ``ignore``."""
    files: list[InputFile] = []
    exclusions: list[Exclusion] = []
    warnings: list[str] = []
    for project in projects:
        listing = list_inputs(project.input, ignore=[*project.own_paths, *ignore])
        files += listing.files
        exclusions += listing.exclusions
        warnings += listing.warnings
        beside = project.input.absolute().parent / SETTINGS_FILE
        if project.file is None and len(projects) == 1 and beside.exists():
            warnings.append(f"{beside} is not used; give it as INPUT to apply its settings.")
    offers = (Offer(file, _sha256(file.path)) for file in track(files, "Listing", len(files)))
    return Inventory(tuple(offers), tuple(exclusions), tuple(warnings))


def _sha256(path: Path) -> str | None:
    try:
        return hashlib.sha256(read_file(path, limit=SPECTRUM_BYTES)).hexdigest()
    except InputError:
        return None

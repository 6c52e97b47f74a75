"""A template library with its calibration and provenance, and the file that holds it."""

import hashlib
import io
import itertools
import json
import math
import zipfile
import zlib
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.calibration import (
    Calibration,
    FamilyScatter,
    McplCalibration,
    PosteriorCalibration,
)
from ideos.pipeline.fit.kinds import GalacticModels
from ideos.pipeline.fit.templates import REFERENCE_WIDTH, Templates
from ideos.pipeline.sample.source import Source

FORMAT = "ideos-library"
FORMAT_VERSION = 3  # 2 has no Galactic models, and 1 no calibration by family either
LARGEST_FILE = 100_000_000  # bytes, packed or unpacked
SKY_CELL = math.radians(4 / 3600)
_ARRAYS = ("grid", "bands", "line_centres", "lines", "weights", "blue_weights", "members")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    AttributeError,
    KeyError,
    TypeError,
    ValueError,
    EOFError,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Library:
    """What ``ideos train`` makes.

    Attributes:
        training_keys: Hashes that recognise the training sources without listing them.
        provenance: Credit, sample sizes and the measured points behind the calibration.
        galactic: None if it was trained on galaxies alone; the built-in library's are then used.
    """

    name: str
    templates: Templates
    calibration: Calibration
    training_keys: frozenset[str]
    provenance: dict[str, Any]
    galactic: GalacticModels | None = None

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the library's file."""
        return hashlib.sha256(self.to_bytes()).hexdigest()

    @property
    def template_names(self) -> tuple[str, ...]:
        """The names that ``rest_template`` takes."""
        return self.templates.names

    def rest_template(self, name: str) -> tuple[Floats, Floats]:
        """Rest wavelength (µm) and the template's positive flux over its broad continuum."""
        grid = self.templates.grid
        excess = self.templates.render(grid, REFERENCE_WIDTH)[self.templates.names.index(name)]
        return np.exp(grid), np.maximum(1 + excess, 0.02)

    def trained_on(self, source: Source) -> bool:
        """Whether this spectrum, or any within a few arcseconds of it, was trained on."""
        return not self.training_keys.isdisjoint(source_keys(source, reach=1))

    def to_bytes(self) -> bytes:
        """The library as a NumPy ``.npz`` file, the same bytes each time."""
        calibration, version = asdict(self.calibration), FORMAT_VERSION
        arrays = {key: getattr(self.templates, key) for key in _ARRAYS}
        # The oldest format that can hold it, so that a file of that format keeps its digest.
        if self.galactic:
            calibration["galactic"] = self.galactic.calibration
            arrays["brown_dwarfs"] = self.galactic.brown_dwarfs
        elif self.calibration.families:
            version = 2
        else:
            del calibration["families"]
            version = 1
        description = {
            "format": FORMAT,
            "format_version": version,
            "name": self.name,
            "templates": self.templates.names,
            "calibration": calibration,
            "training_keys": sorted(self.training_keys),
            "provenance": self.provenance,
        }
        text = np.frombuffer(json.dumps(description, sort_keys=True).encode(), np.uint8)
        buffer = io.BytesIO()
        np.savez(buffer, description=text, **arrays)
        return buffer.getvalue()


def source_keys(source: Source, *, reach: int = 0) -> set[str]:
    """The spectrum's fingerprint, and hashes of the sky cells within ``reach`` of the source."""
    keys = {source.fingerprint}
    if source.ra is not None and source.dec is not None:
        ra, dec = math.radians(source.ra), math.radians(source.dec)
        vector = (math.cos(dec) * math.cos(ra), math.cos(dec) * math.sin(ra), math.sin(dec))
        centre = (round(part / SKY_CELL) for part in vector)
        for cell in itertools.product(*(range(c - reach, c + reach + 1) for c in centre)):
            keys.add(hashlib.sha256(b"%d %d %d" % cell).hexdigest()[:12])
    return keys


def load_library(path: Path | None = None) -> Library:
    """The library in a file, or the built-in one. Each is read once per process.

    Raises:
        InputError: If the file is no library, or is from a newer version.
    """
    if path is None:
        return _built_in()
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}") from error
    return _from_file(path.absolute(), (status.st_mtime_ns, status.st_size, status.st_ino))


@lru_cache(maxsize=1)
def _built_in() -> Library:
    return _parse(files("ideos.data").joinpath("library.npz").read_bytes(), "built-in library")


@lru_cache(maxsize=2)
def _from_file(path: Path, _state: tuple[int, ...]) -> Library:
    return _parse(limits.read_file(path, limit=LARGEST_FILE), path)


def _parse(content: bytes, file: object) -> Library:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(item.file_size for item in archive.infolist()) > LARGEST_FILE:
                raise InputError(file, f"unpacks to more than {LARGEST_FILE:,} bytes")
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            description = json.loads(arrays["description"].tobytes())
            if (version := description["format_version"]) > FORMAT_VERSION:
                cause = f"has library format {version}, and this ideos reads {FORMAT_VERSION}"
                raise InputError(file, f"{cause}; upgrade ideos-catalog")
            names = tuple(description["templates"])
            templates = Templates(names=names, **{key: arrays[key] for key in _ARRAYS})
            relations, galactic = description["calibration"], None
            if "galactic" in relations:
                galactic = GalacticModels(
                    brown_dwarfs=arrays["brown_dwarfs"], calibration=tuple(relations["galactic"])
                )
        families = dict(relations.get("families", ()))
        return Library(
            name=description["name"],
            templates=templates,
            calibration=Calibration(
                McplCalibration(**_tuples(relations["mcpl"])),
                PosteriorCalibration(**_tuples(relations["posterior"])),
                {name: FamilyScatter(**fields) for name, fields in families.items()},
            ),
            training_keys=frozenset(description["training_keys"]),
            provenance=description["provenance"],
            galactic=galactic,
        )
    except _DAMAGE as error:
        cause = f"is not a template library made by 'ideos train', or is damaged ({error})"
        raise InputError(file, cause) from error


def _tuples(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(item) if isinstance(item, list) else item for key, item in fields.items()}

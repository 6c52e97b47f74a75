"""A release, reduced to what a comparison with another needs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ideos.builder.release.data.fingerprints import Fingerprint, short
from ideos.builder.release.data.info import Provenance, ReleaseInfo
from ideos.builder.release.store.records import read_fingerprints, read_manifest


@dataclass(frozen=True)
class ReleaseState:
    """A release that is published, or about to be."""

    info: ReleaseInfo
    provenance: Provenance
    sources: tuple[Fingerprint, ...]

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The state of the release in a folder."""
        manifest = read_manifest(folder)
        return cls(manifest.release.info, manifest.provenance, read_fingerprints(folder))

    @cached_property
    def by_id(self) -> dict[str, Fingerprint]:
        """Each source by its id."""
        return {source.id: source for source in self.sources}

    @cached_property
    def owners(self) -> dict[str, str]:
        """The id of each observation's source."""
        return {observation: s.id for s in self.sources for observation in s.observations}

    @cached_property
    def files(self) -> frozenset[str]:
        """The short hashes of all input files, used or not."""
        used = {file for source in self.sources for file in source.files}
        return frozenset(used.union(map(short, self.provenance.inputs.values())))

    @cached_property
    def settings(self) -> dict[str, str]:
        """Each setting as text, by its dotted name."""
        return _flat(self.provenance.settings)


def _flat(settings: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= _flat(value, f"{prefix}{key}.")
        elif value is not None:
            flat[prefix + key] = json.dumps(value, ensure_ascii=False)
    return flat

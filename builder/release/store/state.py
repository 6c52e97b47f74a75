"""A release, reduced to what a comparison with another needs."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ideos.builder.project.settings import Settings
from ideos.builder.release.data.fingerprints import Fingerprint, short
from ideos.builder.release.data.formats import read_csv
from ideos.builder.release.data.info import Provenance, ReleaseInfo
from ideos.builder.release.store.checksums import read_verified
from ideos.builder.release.store.records import read_fingerprints, read_manifest
from ideos.pipeline.catalog.columns import one_line
from ideos.pipeline.core.errors import InputError

# A table's cells as text, by source id and column. A missing value is empty.
Cells = dict[str, dict[str, str]]


@dataclass(frozen=True)
class ReleaseState:
    """A release that is published, or about to be.

    Attributes:
        tables: Those with a row for each source, by name; None for one that is damaged.
        set_aside: The evidence against each observation that was set aside as not a galaxy's.
    """

    info: ReleaseInfo
    provenance: Provenance
    sources: tuple[Fingerprint, ...]
    tables: Mapping[str, Cells | None] = field(default_factory=dict)
    set_aside: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The state of the release in a folder."""
        manifest = read_manifest(folder)
        info, hashes = manifest.release.info, {f.path: f.sha256 for f in manifest.release.files}
        return cls.with_tables(info, manifest.provenance, read_fingerprints(folder), folder, hashes)

    @classmethod
    def with_tables(
        cls,
        info: ReleaseInfo,
        provenance: Provenance,
        sources: tuple[Fingerprint, ...],
        folder: Path,
        hashes: Mapping[str, str],
    ) -> Self:
        """The state of a release whose tables are in a folder, and should have these hashes."""

        def rows(name: str) -> list[dict[str, str]] | None:
            try:
                return read_csv(read_verified(folder, f"{name}.csv", hashes))
            except InputError:
                return None

        tables = {
            name: rows(name) for name in ("catalog", "observables") if f"{name}.csv" in hashes
        }
        by_id = {name: None if t is None else {r["id"]: r for r in t} for name, t in tables.items()}
        aside = {r["observation"]: r["detail"] for r in rows("exclusions") or () if r.get("source")}
        return cls(info, provenance, sources, by_id, aside)

    def row(self, table: str, source_id: str) -> dict[str, str]:
        """A source's cells in one of the tables; empty if there are none."""
        return (self.tables.get(table) or {}).get(one_line(source_id), {})

    def why_set_aside(self, source: Fingerprint) -> str | None:
        """The evidence on which this release set aside another release's source, if it did."""
        ids = map(one_line, source.observations)
        return next((self.set_aside[key] for key in ids if key in self.set_aside), None)

    def is_doubtful(self, source_id: str) -> bool:
        """Whether it flags a source as perhaps Galactic."""
        return "maybe_galactic" in self.row("catalog", source_id).get("flags", "")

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
        """Each setting as text, by its dotted name. One that was added since has its default."""
        return flat_settings(Settings().scientific()) | flat_settings(self.provenance.settings)


def flat_settings(settings: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Nested settings as text, by their dotted names."""
    flat: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            flat |= flat_settings(value, f"{prefix}{key}.")
        elif value is not None:
            flat[prefix + key] = json.dumps(value, ensure_ascii=False)
    return flat

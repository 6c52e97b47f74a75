"""A release, reduced to what a comparison with another needs."""

import csv
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from ideos.builder.project.settings import Settings
from ideos.builder.release.data.fingerprints import Fingerprint, short
from ideos.builder.release.data.formats import spreadsheet_text
from ideos.builder.release.data.info import Provenance, ReleaseInfo
from ideos.builder.release.store.checksums import read_verified
from ideos.builder.release.store.records import read_fingerprints, read_manifest
from ideos.pipeline.catalog.columns import one_line
from ideos.pipeline.core.errors import InputError


class CsvRows:
    """A table's cells as its CSV spells them. A row is split only when it is asked for."""

    def __init__(self, content: bytes) -> None:
        heading, *lines = content.decode().removesuffix("\n").split("\n")
        self.columns = heading.split(",")
        # Splitting every cell would take ten times as long as finding the id.
        cell = r'(?:(?:"[^"]*")+|[^,]*)'
        key = re.compile(f"(?:{cell},){{{self.columns.index('id')}}}({cell})")
        ids = csv.reader(found[1] if (found := key.match(line)) else "" for line in lines)
        self._lines = {"".join(cells): line for cells, line in zip(ids, lines, strict=True)}

    def line(self, source_id: str) -> str:
        """A source's row, as text."""
        return self._lines.get(spreadsheet_text(one_line(source_id)), "")

    def row(self, source_id: str) -> dict[str, str]:
        """A source's cells by column; a missing value is empty."""
        return dict(zip(self.columns, next(csv.reader([self.line(source_id)])), strict=False))


def read_tables(folder: Path, hashes: Mapping[str, str]) -> dict[str, CsvRows | None]:
    """The ``tables`` of a release, whose files should have these hashes."""
    tables: dict[str, CsvRows | None] = {}
    for name in ("catalog", "observables"):
        try:
            if f"{name}.csv" in hashes:
                tables[name] = CsvRows(read_verified(folder, f"{name}.csv", hashes))
        except InputError:
            tables[name] = None
    return tables


def read_set_aside(folder: Path, hashes: Mapping[str, str]) -> dict[str, str]:
    """The ``set_aside`` of a release; empty if its table of exclusions is damaged or archived."""
    try:
        lines = read_verified(folder, "exclusions.csv", hashes).decode().splitlines()
    except InputError:
        return {}
    return {row["observation"]: row["detail"] for row in csv.DictReader(lines) if row.get("source")}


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
    tables: Mapping[str, CsvRows | None] = field(default_factory=dict)
    set_aside: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The state of the release in a folder."""
        manifest = read_manifest(folder)
        release = manifest.release
        hashes = {file.path: file.sha256 for file in release.files}
        tables, set_aside = read_tables(folder, hashes), read_set_aside(folder, hashes)
        return cls(release.info, manifest.provenance, read_fingerprints(folder), tables, set_aside)

    def why_set_aside(self, source: Fingerprint) -> str | None:
        """The evidence on which this release set aside another release's source, if it did."""
        ids = (spreadsheet_text(one_line(observation)) for observation in source.observations)
        return next((self.set_aside[key] for key in ids if key in self.set_aside), None)

    def is_doubtful(self, source_id: str) -> bool:
        """Whether it flags a source as perhaps Galactic."""
        catalog = self.tables.get("catalog")
        return catalog is not None and "maybe_galactic" in catalog.row(source_id).get("flags", "")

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

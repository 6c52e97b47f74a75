"""A release's data, read back from its folder: all that its pages may use."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.documents import CATALOG_JSON, parse_catalog
from ideos.builder.release.data.formats import read_csv
from ideos.builder.release.data.source_files import BULK_SPECTRA, parse_bulk_spectra
from ideos.builder.release.records_file import parse_records, record_lines
from ideos.builder.release.schema import RECORDS, Record
from ideos.builder.release.store.checksums import read_sums, read_verified
from ideos.builder.release.store.records import CHANGES, read_record
from ideos.pipeline.catalog.observable_columns import OBSERVABLES
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.spectrum import Floats

_PARSERS = {"str": str, "int": int, "float": float}


def parse_observables(content: bytes) -> Rows:
    """The rows of ``observables.csv``, with the columns that they were published with."""
    rows = read_csv(content)
    columns = tuple(column for column in OBSERVABLES.columns if column.name in rows[0])
    values = {
        c.name: [_PARSERS[c.type](row[c.name]) if row[c.name] else None for row in rows]
        for c in columns
    }
    return Rows(replace(OBSERVABLES, columns=columns), values)


@dataclass(frozen=True)
class ReleaseData:
    """A release of format 2, staged or published. An archived one lacks records and exclusions.

    Raises:
        InputError: From each attribute, if its file is missing or fails its checksum.
    """

    folder: Path

    @cached_property
    def catalog(self) -> Rows:
        """The catalog, with the columns that it was published with."""
        return parse_catalog(self._read(CATALOG_JSON))

    @cached_property
    def observables(self) -> Rows | None:
        """The observables, with the columns that they were published with; None if absent."""
        name = f"{OBSERVABLES.name}.csv"
        return parse_observables(self._read(name)) if name in self._hashes else None

    @cached_property
    def lines(self) -> list[bytes]:
        """The records as they are stored, which is how workers are sent them."""
        return record_lines(self._read(RECORDS))

    @cached_property
    def records(self) -> list[Record]:
        """A record for each row of the catalog."""
        return parse_records(self.lines, self.folder / RECORDS)

    def spectra(self) -> list[tuple[Floats, Floats]]:
        """The wavelengths and fluxes for each row of the catalog."""
        return parse_bulk_spectra(self._read(BULK_SPECTRA))

    @cached_property
    def exclusions(self) -> list[dict[str, str]]:
        """The rows of the table of exclusions, as text."""
        return read_csv(self._read("exclusions.csv"))

    @cached_property
    def changes(self) -> Changes | None:
        """What changed since the release before; None for a first one."""
        if CHANGES not in self._hashes:
            return None
        self._read(CHANGES)
        return read_record(self.folder / CHANGES, Changes)

    @cached_property
    def _hashes(self) -> dict[str, str]:
        return read_sums(self.folder)

    def _read(self, name: str) -> bytes:
        return read_verified(self.folder, name, self._hashes)

"""Entries as rows of the tables that ``columns`` declares."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ideos.pipeline.catalog import columns
from ideos.pipeline.catalog.columns import (
    COLUMNS,
    FIT_COLUMNS,
    KIND_COLUMNS,
    LITERATURE_Z,
    MEASURED_Z,
    Schema,
    Value,
)
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.fit.result import FIT_FLAGS, Redshift
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.sample.merge import SOURCE_FLAGS
from ideos.pipeline.verify import VERDICT_FLAGS

if TYPE_CHECKING:
    from astropy.table import Table

FLAGS = {
    **SOURCE_FLAGS,
    "shared_position": "Another source of the catalog lies within 5 arcsec, and may be the same.",
    **FIT_FLAGS,
    **VERDICT_FLAGS,
    "set_aside": "By its spectrum, header, position and programme, it is not a distant galaxy.",
}

_PARSERS = {"str": str, "int": int, "float": float}


@dataclass(frozen=True)
class Rows:
    """A table of published values in plain lists, which is far cheaper than an astropy Table.

    Attributes:
        values: Each column's values by its name, in the schema's order; None is missing.
        cells: The same as text, in which the formats write them; empty is missing.
    """

    schema: Schema
    values: dict[str, list[Any]]
    cells: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, schema: Schema, records: Iterable[Mapping[str, Any]]) -> Self:
        """The table with one row per record; a column that a record lacks is missing there."""
        return cls.parsed(schema, [row_text(schema, records)])

    @classmethod
    def parsed(cls, schema: Schema, texts: Iterable[str]) -> Self:
        """The table whose rows are those of several ``row_text``, one after another."""
        every, width = "".join(texts).split("\t")[:-1], len(schema.columns)
        cells = {column.name: every[place::width] for place, column in enumerate(schema.columns)}
        values = {
            column.name: [parse(cell) if cell else None for cell in cells[column.name]]
            for column in schema.columns
            for parse in [_PARSERS[column.type]]
        }
        return cls(schema, values, cells)

    def __len__(self) -> int:
        return len(self.values[self.schema.columns[0].name])

    def records(self) -> Iterator[dict[str, Any]]:
        """Each row, by column."""
        rows = zip(*self.values.values(), strict=True)
        return (dict(zip(self.values, cells, strict=True)) for cells in rows)

    def marked_simulated(self) -> Self:
        """The table with one more column, which labels it even in a format with no header."""
        schema = replace(self.schema, columns=(*self.schema.columns, columns.SIMULATED))
        label = {"simulated": ["SIMULATED"] * len(self)}
        return type(self)(schema, self.values | label, self.cells | label)

    def to_astropy(self) -> "Table":
        """A masked astropy Table with units, formats, descriptions and UCDs."""
        from astropy.table import MaskedColumn, Table

        table = Table()
        for column in self.schema.columns:
            values = self.values[column.name]
            blank = {"str": "", "int": 0, "float": np.nan}[column.type]
            table[column.name] = MaskedColumn(
                np.array([blank if value is None else value for value in values], column.type),
                mask=[value is None for value in values],
                unit=column.unit,
                format=column.format or None,
                description=column.description,
                meta={"ucd": column.ucd},
            )
        return table


def row_text(schema: Schema, records: Iterable[Mapping[str, Any]]) -> str:
    """The records' published cells, each ending in a tab, which none can hold.

    One text is far cheaper to store and to send than its thousands of values.
    """
    cells = [(column.name, column.published) for column in schema.columns]
    values = (published(record.get(name)) for record in records for name, published in cells)
    return "".join(["\t" if value is None else f"{value}\t" for value in values])


def row(entry: Entry) -> dict[str, Value]:
    """The entry's row of the catalog, exactly as published; None is missing."""
    record = _record(entry)
    return {column.name: column.published(record[column.name]) for column in COLUMNS}


def published_redshift(entry: Entry) -> float | None:
    """Its ``z_final``, with the digits of the column that it was taken from."""
    z, measured = entry.verdict.z_final, (entry.verdict.z_source or "").startswith("zIRS")
    return None if z is None else float(format(z, MEASURED_Z if measured else LITERATURE_Z)) + 0.0


def catalog_rows(entries: Iterable[Entry]) -> Rows:
    """The catalog."""
    return Rows.of(columns.CATALOG, map(_record, entries))


def redshift_rows(entries: Iterable[Entry]) -> Rows:
    """A row per spectrum: its id, the fit's columns, and the flags that need no literature."""
    return Rows.of(
        columns.REDSHIFTS,
        (
            {"id": entry.source.id, **_fit(entry.redshift)}
            | {"flags": " ".join(entry.source.flags + entry.redshift.flags + entry.screening_flags)}
            for entry in entries
        ),
    )


def entry_rows(entry: Entry) -> dict[str, str]:
    """The entry's ``row_text`` in the catalog and in the side tables, by the table's name."""
    records = (
        (columns.CATALOG, [_record(entry)]),
        (columns.LITERATURE, _literature(entry)),
        (columns.PEAKS, _peaks(entry)),
        (columns.OBSERVATIONS, _observations(entry)),
    )
    return {schema.name: row_text(schema, rows) for schema, rows in records}


def exclusion_rows(exclusions: Iterable[Exclusion]) -> str:
    """The ``row_text`` of what was left out."""
    return row_text(columns.EXCLUSIONS, map(_exclusion, exclusions))


def _fit(redshift: Redshift) -> dict[str, Any]:
    return {column.name: getattr(redshift, column.name) for column in FIT_COLUMNS + KIND_COLUMNS}


def _record(entry: Entry) -> dict[str, Any]:
    source, verdict, default = entry.source, entry.verdict, entry.literature.default
    return {
        **_fit(entry.redshift),
        "name": entry.name,
        "id": source.id,
        "z_final": published_redshift(entry),
        "z_final_err": verdict.z_final_err,
        "z_source": verdict.z_source,
        "qf": verdict.qf,
        "status": verdict.status,
        "z_ned": default.z if default else None,
        "z_type": default.label if default else None,
        "z_irs_alt": verdict.z_irs_alt,
        "alt_rank": verdict.alt_rank,
        "ra": source.ra,
        "dec": source.dec,
        "p_random": verdict.p_random,
        "segments": " ".join(source.segments),
        "rule": verdict.rule,
        "flags": " ".join(entry.flags),
        "z_origin": verdict.z_origin,
        "n_rogue": entry.redshift.rogue_count,
        "instrument": source.spectrum.instrument.name,
    }


def _literature(entry: Entry) -> Iterable[dict[str, Any]]:
    has_default = entry.literature.default is not None
    for place, measurement in enumerate(entry.literature.measurements):
        yield {
            "id": entry.source.id,
            "z": measurement.z,
            "z_err": measurement.error,
            "z_type": measurement.label,
            "is_default": has_default and place == 0,
            "reference": measurement.reference,
            "origin": measurement.origin,
        }


def _peaks(entry: Entry) -> Iterable[dict[str, Any]]:
    source_id, redshift = entry.source.id, entry.redshift
    for curve, peaks in (("q", redshift.peaks), ("posterior", redshift.alternatives)):
        for rank, peak in enumerate(peaks, start=1):
            yield {"id": source_id, "curve": curve, "rank": rank, "z": peak.z, "share": peak.share}


def _observations(entry: Entry) -> Iterable[dict[str, Any]]:
    for header in entry.source.observations:
        yield {
            "id": entry.source.id,
            "observation": header.id,
            "file": header.file,
            "segments": " ".join(header.segments),
            "extraction": header.extraction,
            "cassis_version": header.cassis_version,
        }


def _exclusion(exclusion: Exclusion) -> dict[str, Any]:
    return vars(exclusion) | {"observation": exclusion.id, "segments": " ".join(exclusion.segments)}

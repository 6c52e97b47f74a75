"""Entries as rows of the tables that ``columns`` declares."""

from collections.abc import Iterable, Sequence
from typing import Any

from ideos.pipeline.catalog import columns
from ideos.pipeline.catalog.columns import (
    COLUMNS,
    FIT_COLUMNS,
    KIND_COLUMNS,
    LITERATURE_Z,
    MEASURED_Z,
    Value,
)
from ideos.pipeline.catalog.distances import located, with_distances
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.catalog.observable_columns import OBSERVABLES
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.fit.result import FIT_FLAGS, Redshift
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.sample.merge import SOURCE_FLAGS
from ideos.pipeline.verify import VERDICT_FLAGS

FLAGS = {
    **SOURCE_FLAGS,
    "shared_position": "Another source of the catalog lies within 5 arcsec, and may be the same.",
    **FIT_FLAGS,
    **VERDICT_FLAGS,
    "set_aside": "By its spectrum, header, position and programme, it is not a distant galaxy.",
}


def row(entry: Entry) -> dict[str, Value]:
    """The entry's row of the catalog, exactly as published; None is missing."""
    record = _record(entry)
    return {column.name: column.published(record[column.name]) for column in COLUMNS}


def published_redshift(entry: Entry) -> float | None:
    """The entry's ``z_final``, with the digits of the column that it was taken from."""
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


def observable_values(entries: Iterable[Entry]) -> list[dict[str, Any]]:
    """The observables of each entry that has them, by column, as plain values."""
    return [
        located(entry, {**record.values, "flags": " ".join(record.flags)})
        for entry in entries
        if (record := entry.observables)
    ]


def observable_rows(values: Sequence[dict[str, Any]]) -> Rows:
    """The table of observables, from ``observable_values``."""
    return Rows.of(OBSERVABLES, with_distances(values))


def side_tables(catalog: Catalog) -> list[Rows]:
    """The tables of ``columns.SIDE_TABLES``, in that order."""
    per_source = (
        (columns.LITERATURE, _literature),
        (columns.PEAKS, _peaks),
        (columns.OBSERVATIONS, _observations),
    )
    tables = [
        Rows.of(schema, (row for entry in catalog.entries for row in rows_of(entry)))
        for schema, rows_of in per_source
    ]
    return [*tables, Rows.of(columns.EXCLUSIONS, map(_exclusion, catalog.exclusions))]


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

"""Writes the catalog-level files of a release, and the manifest that lists them."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator

from ideos.builder.release.data import cds, citation
from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.formats import FORMAT_NAMES, write_table
from ideos.builder.release.data.info import (
    SIMULATED_FILE,
    SIMULATED_NOTICE,
    Counts,
    ReleaseFile,
    ReleaseSummary,
)
from ideos.builder.release.data.metadata import release_keywords
from ideos.builder.release.data.source_files import bulk_qz, bulk_spectra
from ideos.builder.release.store.checksums import hash_files
from ideos.builder.release.store.records import (
    CHANGES,
    FINGERPRINTS,
    MANIFEST,
    StoredFingerprints,
    json_bytes,
    manifest_bytes,
    plain,
    with_manifest,
)
from ideos.builder.release.store.staging import Staging
from ideos.builder.release.store.state import ReleaseState
from ideos.pipeline.catalog.columns import QZ, SPECTRA
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import Rows, side_tables
from ideos.pipeline.verify import STATUSES, Z_SOURCES


def write_data_files(
    staging: Staging,
    catalog: Catalog,
    rows: Rows,
    *,
    state: ReleaseState,
    changes: Changes | None,
    sequence: int,
) -> ReleaseSummary:
    """Write every catalog-level file. ``rows`` is the catalog's table."""
    counts = _count(catalog, rows)
    described = dict(_write_tables(staging, catalog, rows, state))
    for name, description, content in _documents(rows, state, counts, changes):
        staging.write({name: content})
        described[name] = description
    hashes = hash_files(staging.path, described)
    files = tuple(
        ReleaseFile(
            path=name,
            size=(staging.path / name).stat().st_size,
            sha256=hashes[name],
            description=description,
        )
        for name, description in described.items()
    )
    summary = ReleaseSummary(
        info=state.info,
        sequence=sequence,
        previous=changes.old if changes else None,
        counts=counts,
        changes=changes.counts if changes else {},
        files=files,
    )
    manifest = manifest_bytes(summary, state.provenance)
    staging.write({MANIFEST: manifest})
    return with_manifest(summary, manifest)


def _count(catalog: Catalog, rows: Rows) -> Counts:
    def tally(values: Iterable[str | None], order: Iterable[str]) -> dict[str, int]:
        found = Counter(values)
        return {value: found[value] for value in order if found[value]}

    versions = [
        version
        for entry in catalog.entries
        for version in {header.cassis_version for header in entry.source.observations}
        if version
    ]
    return Counts(
        sources=len(rows),
        with_redshift=sum(z is not None for z in rows.values["z_final"]),
        reliable=sum(qf >= 2 for qf in rows.values["qf"]),
        exclusions=len(catalog.exclusions),
        status=tally(rows.values["status"], STATUSES),
        z_source=tally(rows.values["z_source"], Z_SOURCES),
        cassis_version=tally(versions, sorted(set(versions))),
    )


def _write_tables(
    staging: Staging, catalog: Catalog, rows: Rows, state: ReleaseState
) -> Iterator[tuple[str, str]]:
    header = release_keywords(state.info, state.provenance)

    def write(table: Rows) -> Iterator[tuple[str, str]]:
        table = table.marked_simulated() if state.info.simulated else table
        for suffix, format_name in FORMAT_NAMES.items():
            name = table.schema.name + suffix
            write_table(table, staging.path / name, keywords=header)
            yield name, f"{table.schema.description} ({format_name})"

    yield from write(rows)
    for schema, pieces in ((SPECTRA, bulk_spectra), (QZ, bulk_qz)):
        name = f"{schema.name}.fits"
        staging.stream(name, pieces(catalog.entries, header))
        yield name, f"{schema.description} (FITS)"
    for table in side_tables(catalog):
        yield from write(table)


def _documents(
    rows: Rows, state: ReleaseState, counts: Counts, changes: Changes | None
) -> Iterator[tuple[str, str, bytes]]:
    info, simulated = state.info, state.info.simulated
    vizier = cds.cds_files(rows.marked_simulated() if simulated else rows, info, counts)
    yield cds.README, f"CDS description of {cds.TABLE}, for VizieR", vizier[cds.README]
    yield cds.TABLE, "The catalog as a CDS fixed-width table", vizier[cds.TABLE]
    yield "CITATION.cff", "How to cite (CFF)", citation.citation_cff(info, counts).encode()
    yield "citation.bib", "How to cite (BibTeX)", citation.bibtex(info).encode()
    datacite = json.dumps(citation.datacite(info, counts), indent=1) + "\n"
    yield "datacite.json", "DataCite metadata for a deposit at Zenodo", datacite.encode()
    if changes:
        content = json_bytes(plain(changes), simulated=simulated)
        yield CHANGES, f"Changes since release {changes.old}", content
    content = json_bytes(plain(StoredFingerprints(state.sources)), simulated=simulated, indent=None)
    yield FINGERPRINTS, "Hashes per source, from which changes are explained", content
    if simulated:
        yield SIMULATED_FILE, "Says that these data are simulated", f"{SIMULATED_NOTICE}\n".encode()

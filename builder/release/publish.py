"""Stages a release's catalog-level files, and the manifest that lists them."""

import json
from collections.abc import Iterator, Sequence

from ideos.builder.release.audit.compare import compare, context
from ideos.builder.release.data import cds, citation
from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.counts import count
from ideos.builder.release.data.formats import FORMAT_NAMES, SUFFIXES, table_bytes
from ideos.builder.release.data.info import (
    SIMULATED_FILE,
    SIMULATED_NOTICE,
    Counts,
    Provenance,
    ReleaseFile,
    ReleaseInfo,
    ReleaseSummary,
)
from ideos.builder.release.data.metadata import Keyword, release_keywords
from ideos.builder.release.data.shares import Share
from ideos.builder.release.data.source_files import bulk_qz, bulk_spectra
from ideos.builder.release.store.checksums import read_verified
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import (
    CHANGES,
    FINGERPRINTS,
    MANIFEST,
    StoredFingerprints,
    json_bytes,
    manifest_bytes,
    plain,
    read_record,
    with_manifest,
)
from ideos.builder.release.store.state import ReleaseState, read_set_aside, read_tables
from ideos.builder.runtime.cache import cache_key
from ideos.pipeline.catalog.columns import EXCLUSIONS, QZ, SIDE_TABLES, SPECTRA, Schema
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import Rows, exclusion_rows
from ideos.pipeline.core.errors import InputError


def write_data(
    hold: Publication,
    catalog: Catalog,
    shares: Sequence[Share],
    tables: Sequence[Rows],
    info: ReleaseInfo,
    provenance: Provenance,
) -> tuple[ReleaseSummary, Changes | None]:
    """Stage the files, after those of the sources. The changes are None for a first release.

    Args:
        catalog: Its entries need no arrays.
        tables: Those with a row for each source, the catalog's first.
    """
    ledger, counts = hold.ledger, count(catalog, provenance)
    tables = [_labelled(table, info) for table in tables]
    described = dict(_write_tables(hold, catalog, shares, tables, info, provenance))
    hashes = {name: ledger.stamps[name].sha256 for name in described}
    sources = tuple(share.fingerprint for share in shares)
    state = ReleaseState(
        info,
        provenance,
        sources,
        read_tables(hold.release.path, hashes),
        read_set_aside(hold.release.path, hashes),
    )
    changes = _changes(hold, state)
    for name, description, content in _documents(tables, state, counts, changes):
        ledger.write({name: content})
        described[name] = description
    summary = ReleaseSummary(
        info=info,
        sequence=hold.sequence,
        previous=hold.previous,
        counts=counts,
        changes=changes.counts if changes else {},
        files=tuple(
            ReleaseFile(
                path=name,
                size=ledger.stamps[name].size,
                sha256=ledger.stamps[name].sha256,
                description=text,
            )
            for name, text in described.items()
        ),
    )
    manifest = manifest_bytes(summary, provenance)
    ledger.write({MANIFEST: manifest})
    summary = with_manifest(summary, manifest)
    if hold.frozen and hold.existing and summary != hold.existing:
        raise hold.refusal(_explain(ReleaseState.read(hold.published), state))
    return summary, changes


def _labelled(table: Rows, info: ReleaseInfo) -> Rows:
    return table.marked_simulated() if info.simulated else table


def _write_tables(
    hold: Publication,
    catalog: Catalog,
    shares: Sequence[Share],
    tables: Sequence[Rows],
    info: ReleaseInfo,
    provenance: Provenance,
) -> Iterator[tuple[str, str]]:
    """Each file's name and description. Those that a decision leaves alone may be reused."""
    header, ledger, staging = release_keywords(info, provenance), hold.ledger, hold.release
    for table in tables:
        ledger.write(_formats(table, header))
        yield from _described(table.schema)
    arrays = cache_key(header, [(share.fingerprint.id, share.arrays) for share in shares])
    for schema, pieces in ((SPECTRA, bulk_spectra), (QZ, bulk_qz)):
        name = f"{schema.name}.fits"
        if not ledger.reuse([key := cache_key(name, arrays)]):
            ledger.enter(key, {name: staging.stream(name, pieces(staging.path, shares, header))})
        yield name, f"{schema.description} (FITS)"
    for schema in SIDE_TABLES:
        if schema is EXCLUSIONS:
            text = exclusion_rows(catalog.exclusions)
        else:
            text = "".join(share.rows[schema.name] for share in shares)
        if not ledger.reuse([key := cache_key(schema.name, header, text)]):
            table = _labelled(Rows.parsed(schema, [text]), info)
            ledger.enter(key, staging.write(_formats(table, header)))
        yield from _described(schema)


def _formats(table: Rows, header: Sequence[Keyword]) -> dict[str, bytes]:
    return {table.schema.name + suffix: table_bytes(table, suffix, header) for suffix in SUFFIXES}


def _described(schema: Schema) -> Iterator[tuple[str, str]]:
    for suffix, format_name in FORMAT_NAMES.items():
        yield schema.name + suffix, f"{schema.description} ({format_name})"


def _documents(
    tables: Sequence[Rows], state: ReleaseState, counts: Counts, changes: Changes | None
) -> Iterator[tuple[str, str, bytes]]:
    info, simulated = state.info, state.info.simulated
    for name, content in cds.cds_files(tables, info, counts).items():
        table = f"The {name.partition('.')[0]} as a CDS fixed-width table"
        yield name, "CDS description, for VizieR" if name == cds.README else table, content
    yield "CITATION.cff", "How to cite (CFF)", citation.citation_cff(info, counts).encode()
    yield "citation.bib", "How to cite (BibTeX)", citation.bibtex(info).encode()
    datacite = json.dumps(citation.datacite(info, counts), indent=1) + "\n"
    yield "datacite.json", "DataCite metadata for a deposit at Zenodo", datacite.encode()
    if changes:
        content = json_bytes(plain(changes), simulated=simulated, indent=None)
        yield CHANGES, f"Changes since release {changes.old}", content
    content = json_bytes(plain(StoredFingerprints(state.sources)), simulated=simulated, indent=None)
    yield FINGERPRINTS, "Hashes per source, from which changes are explained", content
    if simulated:
        yield SIMULATED_FILE, "Says that these data are simulated", f"{SIMULATED_NOTICE}\n".encode()


def _changes(hold: Publication, state: ReleaseState) -> Changes | None:
    if hold.previous is None:
        return None
    if hold.frozen and hold.existing:
        # The release that it was compared with may since have been damaged or deleted.
        try:
            read_verified(hold.published, CHANGES, {f.path: f.sha256 for f in hold.existing.files})
            return read_record(hold.published / CHANGES, Changes)
        except InputError:
            pass
    if hold.previous not in hold.summaries:
        raise hold.refusal([f"Its changes since release {hold.previous} cannot be listed again."])
    return compare(ReleaseState.read(hold.folder(hold.previous)), state, brief=True)


def _explain(published: ReleaseState, built: ReleaseState) -> list[str]:
    """Why a build differs from the published release of the same version."""
    reasons, changes = list(context(published, built)), compare(published, built)
    if differing := len({item.id for item in changes.items}) + changes.minor:
        reasons.append(f"Sources that differ: {differing}.")
    return reasons or ["The catalog is the same, but the inputs' names or a side table differ."]

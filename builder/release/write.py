"""From a catalog to a release's data: every file that is frozen with it."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from ideos.builder.release.audit.compare import compare, context
from ideos.builder.release.audit.losses import Loss, differ, losses
from ideos.builder.release.data import citation
from ideos.builder.release.data.changes import Changes
from ideos.builder.release.data.counts import count
from ideos.builder.release.data.documents import (
    CATALOG_JSON,
    catalog_json,
    source_json,
    source_json_path,
)
from ideos.builder.release.data.fingerprints import fingerprint
from ideos.builder.release.data.info import (
    SIMULATED_FILE,
    SIMULATED_NOTICE,
    Counts,
    Provenance,
    ReleaseFile,
    ReleaseInfo,
    ReleaseSummary,
)
from ideos.builder.release.data.metadata import release_keywords
from ideos.builder.release.data.plot_data import plot_file, plot_path
from ideos.builder.release.data.source_files import (
    BULK_SPECTRA,
    bulk_qz,
    bulk_spectra,
    source_files,
)
from ideos.builder.release.records_file import record_line, record_of, records_bytes
from ideos.builder.release.schema import RECORDS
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
from ideos.builder.release.store.staging import Staging, hashes_of
from ideos.builder.release.store.state import ReleaseState
from ideos.builder.release.tables import Download, in_every_format, main_tables
from ideos.pipeline.catalog.columns import QZ, SPECTRA
from ideos.pipeline.catalog.entry import Catalog, Entry
from ideos.pipeline.catalog.rows import catalog_rows, observable_values, row, side_tables
from ideos.pipeline.core.errors import InputError


@dataclass(frozen=True)
class WrittenRelease:
    """A staged release, and how it stands to the one before, if there is one."""

    summary: ReleaseSummary
    state: ReleaseState
    differs: bool = True
    losses: tuple[Loss, ...] = ()


def write_release(
    transaction: Publication, catalog: Catalog, info: ReleaseInfo, provenance: Provenance
) -> WrittenRelease:
    """Stage and seal a release's data.

    Raises:
        IdeosError: If the version is published already, with other data.
    """
    entries, staging = catalog.entries, transaction.release
    rows, counts = catalog_rows(entries), count(catalog, provenance)
    header = release_keywords(info, provenance)
    tabulated = transaction.runner.meanwhile(
        partial(main_tables, rows, observable_values(entries), info, header, counts),
        len(entries),
        "Writing tables",
    )

    stamps, lines = transaction.stage_each(
        info.version, partial(_files_of_source, info.undated), entries, "Writing spectra"
    )
    records = records_bytes(lines, simulated=info.simulated)
    sources = tuple(map(fingerprint, entries, rows.records()))
    bulk = [
        Download(BULK_SPECTRA, f"{SPECTRA.description} (FITS)", bulk_spectra(entries, header)),
        Download("qz.fits", f"{QZ.description} (FITS)", bulk_qz(entries, header)),
    ]
    others = _stage(staging, [*bulk, *in_every_format(side_tables(catalog), info, header)])
    tables, for_vizier = tabulated()
    files = _stage(staging, tables) + others

    state = ReleaseState.with_tables(info, provenance, sources, staging.path, _hashes(files))
    changes, previous = _changes(transaction, state)
    files += _stage(staging, [*for_vizier, *_documents(state, counts, changes)])
    summary = ReleaseSummary(
        info=info,
        sequence=transaction.sequence,
        previous=transaction.previous,
        counts=counts,
        changes=changes.counts if changes else {},
        files=tuple(files),
    )
    manifest = manifest_bytes(summary, provenance)
    summary = with_manifest(summary, manifest)
    if transaction.frozen and transaction.existing and summary != transaction.existing:
        raise transaction.refusal(_explain(ReleaseState.read(transaction.published), state))

    stamps |= staging.write(
        {MANIFEST: manifest, CATALOG_JSON: catalog_json(rows, info), RECORDS: records}
    )
    transaction.seal(summary, hashes_of(stamps) | _hashes(files))
    if not (changes and previous):
        return WrittenRelease(summary, state)
    return WrittenRelease(
        summary, state, differ(previous, state, changes), tuple(losses(previous, state))
    )


def _files_of_source(info: ReleaseInfo, entry: Entry) -> tuple[dict[str, bytes], bytes]:
    """A source's own files by their paths, and its line of the records."""
    files = source_files(entry, info) | {
        source_json_path(entry.source.id): source_json(entry, row(entry), info),
        plot_path(entry.source.id): plot_file(entry, info),
    }
    return files, record_line(record_of(entry))


def _stage(staging: Staging, downloads: Iterable[Download]) -> list[ReleaseFile]:
    """Stage the files, and list them as the manifest does."""
    files = []
    for path, description, content in downloads:
        sha256, size = staging.stream(path, [content] if isinstance(content, bytes) else content)
        files.append(ReleaseFile(path=path, size=size, sha256=sha256, description=description))
    return files


def _hashes(files: Iterable[ReleaseFile]) -> dict[str, str]:
    return {file.path: file.sha256 for file in files}


def _documents(state: ReleaseState, counts: Counts, changes: Changes | None) -> Iterator[Download]:
    info, simulated = state.info, state.info.simulated
    cff = citation.citation_cff(info, counts)
    yield Download("CITATION.cff", "How to cite (CFF)", cff.encode())
    yield Download("citation.bib", "How to cite (BibTeX)", citation.bibtex(info).encode())
    datacite = json.dumps(citation.datacite(info, counts), indent=1) + "\n"
    yield Download("datacite.json", "DataCite metadata for a deposit at Zenodo", datacite.encode())
    if changes:
        content = json_bytes(plain(changes), simulated=simulated, indent=None)
        yield Download(CHANGES, f"Changes since release {changes.old}", content)
    content = json_bytes(plain(StoredFingerprints(state.sources)), simulated=simulated, indent=None)
    yield Download(FINGERPRINTS, "Hashes per source, from which changes are explained", content)
    if simulated:
        notice = f"{SIMULATED_NOTICE}\n".encode()
        yield Download(SIMULATED_FILE, "Says that these data are simulated", notice)


def _changes(
    transaction: Publication, state: ReleaseState
) -> tuple[Changes | None, ReleaseState | None]:
    """The changes since the release before, and that release if they were found afresh."""
    if transaction.previous is None:
        return None, None
    if transaction.frozen and transaction.existing:
        # The release that it was compared with may since have been damaged or deleted.
        try:
            read_verified(
                transaction.published,
                CHANGES,
                {f.path: f.sha256 for f in transaction.existing.files},
            )
            return read_record(transaction.published / CHANGES, Changes), None
        except InputError:
            pass
    if transaction.previous not in transaction.summaries:
        raise transaction.refusal(
            [f"Its changes since release {transaction.previous} cannot be listed again."]
        )
    previous = ReleaseState.read(transaction.folder(transaction.previous))
    return compare(previous, state, brief=True), previous


def _explain(published: ReleaseState, built: ReleaseState) -> list[str]:
    """Why a build differs from the published release of the same version."""
    reasons, changes = list(context(published, built)), compare(published, built)
    if differing := len({item.id for item in changes.items}) + changes.minor:
        reasons.append(f"Sources that differ: {differing}.")
    return reasons or ["The catalog is the same, but the inputs' names or a side table differ."]

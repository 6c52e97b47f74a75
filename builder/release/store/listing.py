"""``releases/index.json``, and the copies in ``releases/latest/``."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ideos.builder.release.data.info import SIMULATED_FILE, ReleaseFile, ReleaseSummary
from ideos.builder.release.store.checksums import is_page
from ideos.builder.release.store.history import ReleaseStatus, newest
from ideos.builder.release.store.records import (
    CHANGES,
    FINGERPRINTS,
    INDEX,
    MANIFEST,
    json_bytes,
    plain,
    read_json,
    summary_fields,
)
from ideos.pipeline.core.errors import InputError

_LABELS = (MANIFEST, SIMULATED_FILE)
# `ideos diff` and later releases read the first three.
_ALSO_KEPT = (FINGERPRINTS, CHANGES, "observables.csv", "ReadMe", "CITATION.cff", "citation.bib")


def outlasts_archiving(path: str) -> bool:
    """Whether a frozen file stays in the site when its release is archived."""
    return (path.startswith("catalog.") and not is_page(path)) or path in (*_LABELS, *_ALSO_KEPT)


def files_in_site(release: ReleaseSummary, status: ReleaseStatus | None) -> list[ReleaseFile]:
    """The release's downloads, less those that are only in its archive."""
    archived = status is not None and status.archive is not None
    return [file for file in release.files if not archived or outlasts_archiving(file.path)]


def latest_copies(release: ReleaseSummary, status: ReleaseStatus) -> dict[str, str]:
    """The hash of each file that ``latest/`` repeats, as not every static host follows links."""
    return {
        file.path: file.sha256
        for file in files_in_site(release, status)
        if file.path.startswith(("catalog.", "observables.")) or file.path in ("ReadMe", *_LABELS)
    }


def index_bytes(
    releases: Sequence[ReleaseSummary], history: Mapping[str, ReleaseStatus], draft_seal: str | None
) -> bytes:
    """``index.json``. ``draft_seal`` is the hash of the draft's ``SHA256SUMS``."""

    def entry(release: ReleaseSummary) -> dict[str, Any]:
        version = release.info.version
        status = history.get(version)
        return (
            summary_fields(release)
            | {"files": [plain(file) for file in files_in_site(release, status)]}
            | {"path": f"{version}/", "sha256sums": draft_seal}
            | (plain(status) if status else {})
        )

    latest = newest(releases, history)
    gone = history.keys() - {release.info.version for release in releases}
    fields = {
        "latest": latest and latest.info.version,
        "releases": [entry(release) for release in releases],
        "deleted": [plain(history[version]) for version in sorted(gone)],
    }
    return json_bytes(fields, simulated=any(release.info.simulated for release in releases))


def read_seals(site: Path) -> dict[str, str | None]:
    """The versions that ``index.json`` lists, each with the hash of its ``SHA256SUMS``."""
    fields = read_json(site / INDEX)
    try:
        return {entry["version"]: entry["sha256sums"] for entry in fields["releases"]}
    except (KeyError, TypeError) as error:
        raise InputError(site / INDEX, "is damaged; `ideos render` rewrites it") from error

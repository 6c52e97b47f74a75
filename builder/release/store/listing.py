"""The addresses that list releases: ``releases/index.json`` and ``releases/latest/``."""

import hashlib
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from ideos.builder.release.data.citation import labelled_title
from ideos.builder.release.data.info import SIMULATED_FILE, ReleaseSummary
from ideos.builder.release.store.checksums import SUMS, sums_bytes
from ideos.builder.release.store.records import (
    INDEX,
    MANIFEST,
    json_bytes,
    read_json,
    summary_fields,
)
from ideos.pipeline.core.errors import InputError

_REDIRECT = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="refresh" content="0; url={address}">
<link rel="canonical" href="{address}">
<link rel="icon" href="data:,">
<title>{title}</title>
<main><h1>{title}</h1><p>The latest release is <a href="{address}">{version}</a>.</p></main>
</html>
"""


def newest(releases: Sequence[ReleaseSummary]) -> ReleaseSummary | None:
    """The numbered release that was published last."""
    return next((release for release in reversed(releases) if not release.info.draft), None)


def index_bytes(releases: Sequence[ReleaseSummary], seals: Mapping[str, str | None]) -> bytes:
    """``index.json``. ``seals`` is the hash of each version's ``SHA256SUMS``."""

    def entry(release: ReleaseSummary) -> dict[str, Any]:
        version = release.info.version
        return summary_fields(release) | {"path": f"{version}/", "sha256sums": seals[version]}

    latest = newest(releases)
    fields = {"latest": latest and latest.info.version, "releases": [entry(r) for r in releases]}
    return json_bytes(fields, simulated=any(release.info.simulated for release in releases))


def read_seals(site: Path) -> dict[str, str | None]:
    """The versions that ``index.json`` lists, each with the hash of its ``SHA256SUMS``."""
    fields = read_json(site / INDEX)
    try:
        return {entry["version"]: entry["sha256sums"] for entry in fields["releases"]}
    except (KeyError, TypeError) as error:
        raise InputError(site / INDEX, "is damaged; run the build again to rewrite it") from error


def latest_copies(release: ReleaseSummary) -> list[str]:
    """The files of the newest release that ``latest/`` repeats."""
    paths = (file.path for file in release.files)
    return [
        p for p in paths if p.startswith("catalog.") or p in ("ReadMe", MANIFEST, SIMULATED_FILE)
    ]


def latest_files(release: ReleaseSummary, folder: Path) -> dict[str, bytes]:
    """The contents of ``latest/``: copies, because static hosts do not all follow links.

    Empty if the release is damaged, so that the damage is not copied.
    """
    files = {}
    expected = {file.path: file.sha256 for file in release.files}
    for path in latest_copies(release):
        files[path] = (folder / path).read_bytes() if (folder / path).is_file() else b""
        if hashlib.sha256(files[path]).hexdigest() != expected[path]:
            return {}
    version = release.info.version
    page = _REDIRECT.format(
        address=f"../{version}/index.html",
        title=escape(labelled_title(release.info)),
        version=version,
    )
    files["index.html"] = page.encode()
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in files.items()}
    return files | {SUMS: sums_bytes(hashes)}

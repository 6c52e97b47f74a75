"""The JSON records of a release on disk, and the releases that a site holds."""

import datetime
import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.data.info import (
    DRAFT,
    LATEST,
    RELEASE_FORMAT,
    SIMULATED_NOTICE,
    SOFTWARE,
    Provenance,
    ReleaseFile,
    ReleaseSummary,
)
from ideos.pipeline.core.errors import InputError

FORMAT_VERSION = 1  # of every record but the manifest, which gives that of its release

RELEASES = "releases"
INDEX = "releases/index.json"
MANIFEST = "manifest.json"
FINGERPRINTS = "fingerprints.json"
CHANGES = "changes.json"

Record = TypeVar("Record")


@dataclass(frozen=True)
class Manifest:
    """The contents of ``manifest.json``."""

    release: ReleaseSummary
    provenance: Provenance


@dataclass(frozen=True)
class StoredFingerprints:
    """The contents of ``fingerprints.json``."""

    sources: tuple[Fingerprint, ...]


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def plain(record: object) -> dict[str, Any]:
    """A dataclass as nested dictionaries."""
    return _adapter(type(record)).dump_python(record)


def json_bytes(fields: dict[str, Any], *, simulated: bool, indent: int | None = 1) -> bytes:
    """A record's file: the fields, after its format version and any notice."""
    head = {"format_version": FORMAT_VERSION, "generator": SOFTWARE}
    notice = {"notice": SIMULATED_NOTICE} if simulated else {}
    return (
        json.dumps(head | notice | fields, indent=indent, default=datetime.date.isoformat).encode()
        + b"\n"
    )


def read_json(path: Path) -> dict[str, Any]:
    """A record's fields. Refuses a file that is damaged, not ours, or in a newer format."""
    try:
        fields = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})") from error
    except (ValueError, RecursionError) as error:
        raise InputError(path, "is damaged (not valid JSON); restore it from a copy") from error
    if not isinstance(fields, dict) or fields.get("generator") != SOFTWARE:
        raise InputError(path, f"was not written by {SOFTWARE}")
    newest = RELEASE_FORMAT if path.name == MANIFEST else FORMAT_VERSION
    if (found := fields.get("format_version")) not in range(1, newest + 1):
        raise NewerFormatError(
            path, f"expected format version {newest}, got {found}; upgrade {SOFTWARE} to read it"
        )
    return fields


class NewerFormatError(InputError):
    """A record that a later version of the software wrote."""


def read_record(path: Path, kind: type[Record]) -> Record:
    """The dataclass that a record's file holds."""
    return validated(path, kind, read_json(path))


def validated(path: Path, kind: type[Record], fields: dict[str, Any]) -> Record:
    """The dataclass that these fields of a record's file make."""
    try:
        return _adapter(kind).validate_python(fields)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise InputError(
            path, f"is damaged ({where}: {first['msg']}); restore it from a copy"
        ) from error


def read_manifest(folder: Path) -> Manifest:
    """A release's manifest, with the manifest itself added to the files that it lists."""
    path = folder / MANIFEST
    fields = read_json(path)
    release = validated(path, ReleaseSummary, fields | {"info": fields})
    return Manifest(with_manifest(release, path.read_bytes()), validated(path, Provenance, fields))


def summary_fields(summary: ReleaseSummary) -> dict[str, Any]:
    """A release as the manifest and the index describe it, on one level."""
    fields = plain(summary)
    return {
        "version": summary.info.version,
        "draft": summary.info.draft,
        **fields.pop("info"),
        **fields,
    }


def manifest_bytes(summary: ReleaseSummary, provenance: Provenance) -> bytes:
    """``manifest.json``, whose bytes do not depend on the order that the inputs were met in."""
    made_from = {
        name: json.loads(json.dumps(value, sort_keys=True))
        for name, value in plain(provenance).items()
    }
    return json_bytes(summary_fields(summary) | made_from, simulated=summary.info.simulated)


def with_manifest(summary: ReleaseSummary, content: bytes) -> ReleaseSummary:
    """The summary with one more file: the manifest, which cannot list itself."""
    itself = ReleaseFile(
        path=MANIFEST,
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        description="What this release was made from: software, settings and hashes of the inputs",
    )
    return replace(summary, files=(*summary.files, itself))


def read_fingerprints(folder: Path) -> tuple[Fingerprint, ...]:
    """What a release remembers of each source."""
    return read_record(folder / FINGERPRINTS, StoredFingerprints).sources


def release_folders(site: Path) -> list[Path]:
    """The folders under ``releases/`` that hold a release, sound or not."""
    markers = (MANIFEST, FINGERPRINTS)
    return [
        folder
        for folder in sorted((site / RELEASES).glob("*/"))
        if folder.name != LATEST and any((folder / name).exists() for name in markers)
    ]


def read_releases(site: Path) -> tuple[ReleaseSummary, ...]:
    """The site's releases in the order of publication, the draft last.

    A damaged draft is passed over, since the next build replaces it.
    """
    summaries = []
    for folder in release_folders(site):
        try:
            summary = read_manifest(folder).release
            if summary.info.version != folder.name:
                raise InputError(
                    folder,
                    f"holds release {summary.info.version}; a release cannot be renamed, so give"
                    " the folder its name back or move it out of the site",
                )
        except InputError as error:
            if folder.name != DRAFT or isinstance(error, NewerFormatError):
                raise
        else:
            summaries.append(summary)
    return in_order(summaries)


def in_order(releases: Iterable[ReleaseSummary]) -> tuple[ReleaseSummary, ...]:
    """The releases in the order of publication, the draft last."""
    return tuple(sorted(releases, key=lambda r: (r.info.draft, r.sequence, r.info.version)))

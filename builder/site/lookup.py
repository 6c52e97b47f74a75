"""Small scripts by which a page of any release finds its source in this one.

Published pages call these for ever, so the shards must not change, and rows only at their end.
"""

import zlib
from collections.abc import Iterable
from typing import Any

from ideos.builder.release.data.changes import CAUSES, Changes
from ideos.builder.release.data.documents import script_file
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.packing import to_json
from ideos.builder.release.schema import StoredEntry, StoredSource
from ideos.builder.site.formatting import redshift
from ideos.pipeline.core.names import file_stem

_SHARDS = 16


def lookup_keys(source: StoredSource) -> dict[str, int]:
    """The ids that the source may have in another release, its own first, and their shards."""
    ids = (source.id, *(header.id for header in source.observations))
    return {key: _shard(key) for key in ids}


def lookup_scripts(
    entries: Iterable[StoredEntry], changes: Changes | None, info: ReleaseInfo
) -> dict[str, bytes]:
    """The release's shards, by path in the release.

    Each has rows of its sources, and by id the reason why a source of the release before is gone.
    """
    told = _told(changes) if changes else {}
    shards: list[list[list[Any]]] = [[] for _ in range(_SHARDS)]
    for entry in entries:
        source, verdict = entry.source, entry.verdict
        z = redshift(verdict.z_final, verdict.z_final_err)
        row = [source.id, file_stem(source.id), z, verdict.status]
        said = told.pop(source.id, [])
        for key, shard in lookup_keys(source).items():
            shards[shard].append([key, *row, "weak_match" in verdict.flags, " ".join(said)])
    gone: list[dict[str, str]] = [{} for _ in range(_SHARDS)]
    for key, said in told.items():
        gone[_shard(key)][key] = " ".join(said)
    return {
        f"scripts/lookup/{shard}.js": script_file(
            info, f"ideosLookup({to_json(info.version)},{to_json(rows)},{to_json(gone[shard])})"
        )
        for shard, rows in enumerate(shards)
    }


def _shard(key: str) -> int:
    return zlib.crc32(key.encode(errors="replace")) % _SHARDS


def _told(changes: Changes) -> dict[str, list[str]]:
    """By source id, a sentence on each change and its causes."""
    told: dict[str, list[str]] = {}
    for item in changes.items:
        text = item.text.removesuffix(".")
        if item.kind in ("added", "removed", "merged"):
            text = text[:1].upper() + text[1:]
        else:
            text = f"{item.kind.capitalize()}: {text}"
        causes = " and ".join(CAUSES[cause] for cause in item.causes)
        told.setdefault(item.id, []).append(
            f"{text} (caused by {causes})." if causes else f"{text}."
        )
    for detail in changes.details:
        told.setdefault(detail.id, [f"Only details: {detail.text}."])
    return told

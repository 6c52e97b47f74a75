"""Small scripts by which a page of any release finds its source in this one.

Published pages call these for ever, so the shards and the shape of their rows must not change.
"""

import zlib
from collections.abc import Iterable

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
    return {key: zlib.crc32(key.encode(errors="replace")) % _SHARDS for key in ids}


def lookup_scripts(entries: Iterable[StoredEntry], info: ReleaseInfo) -> dict[str, bytes]:
    """The release's shards, by path in the release."""
    shards: list[list[list[str | None]]] = [[] for _ in range(_SHARDS)]
    for entry in entries:
        source, verdict = entry.source, entry.verdict
        z = redshift(verdict.z_final, verdict.z_final_err)
        for key, shard in lookup_keys(source).items():
            shards[shard].append([key, source.id, file_stem(source.id), z, verdict.status])
    return {
        f"scripts/lookup/{shard}.js": script_file(
            info, f"ideosLookup({to_json(info.version)},{to_json(rows)})"
        )
        for shard, rows in enumerate(shards)
    }

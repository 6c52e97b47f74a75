"""What the last build of a release wrote, so that the next need not write or hash it again."""

from collections.abc import Mapping
from pathlib import Path

from ideos.builder.release.store.checksums import hash_file, identity
from ideos.builder.release.store.staging import Staging, Stamp
from ideos.builder.runtime.cache import Cache, cache_key
from ideos.builder.runtime.folders import Files

Stamps = Mapping[str, Stamp]


class Ledger:
    """Groups of files, each under a hash of all that its content depends on.

    Attributes:
        stamps: What is staged so far, by path.
    """

    def __init__(self, published: Path, staging: Staging, trusted: Files | None) -> None:
        """A file is sound if it has its size and date in ``trusted``; without that, its hash."""
        self._published, self._staging, self._trusted = published, staging, trusted
        self._key = cache_key("ledger", published.resolve())
        self._last: Mapping[str, Stamps] = {}
        self._groups: dict[str, Stamps] = {}
        self.stamps: dict[str, Stamp] = {}

    def recall(self, cache: Cache) -> None:
        """Take up the last build's groups, if the release is still the one that it left."""
        seal, groups = cache.get(self._key) or (None, {})
        self._last = groups if seal == identity(self._published) else {}

    def keep(self, cache: Cache) -> None:
        """Store the groups for the next build, once they are published."""
        cache.put(self._key, (identity(self._published), self._groups))

    def enter(self, key: str, stamps: Stamps) -> None:
        """Note that these files are staged."""
        self._groups[key] = stamps
        self.stamps.update(stamps)

    def reuse(self, key: str) -> bool:
        """Stage the published files of a group, if they are still what was written."""
        stamps = self._last.get(key)
        if not stamps or not all(map(self._is_sound, stamps, stamps.values())):
            return False
        for path in stamps:
            self._staging.link(path, f"{self._published}/{path}")
        self.enter(key, stamps)
        return True

    def write(self, files: Mapping[str, bytes]) -> None:
        """Stage files that every build writes anew."""
        self.stamps.update(self._staging.write(files))

    def _is_sound(self, path: str, stamp: Stamp) -> bool:
        if self._trusted is not None:
            return self._trusted.get(path) == (stamp.size, stamp.modified)
        try:
            return hash_file(f"{self._published}/{path}") == stamp.sha256
        except OSError:
            return False

"""What the last build of a release wrote, so that the next need not write or hash it again."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ideos.builder.release.store.checksums import hash_file
from ideos.builder.release.store.staging import Staging, Stamp
from ideos.builder.runtime.threads import in_threads

Stamps = Mapping[str, Stamp]


class Ledger:
    """Groups of files, each under a hash of all that its content depends on.

    Attributes:
        last: The groups of the last build.
        trusted: Whether its files are known to be as it left them; if not, they are hashed.
        groups, stamps: What is staged so far, by key and by path.
        linked: The paths that are staged as links to the published files.
    """

    def __init__(self, published: Path, staging: Staging) -> None:
        self._published, self._staging = published, staging
        self.last: Mapping[str, Stamps] = {}
        self.trusted = False
        self.groups: dict[str, Stamps] = {}
        self.stamps: dict[str, Stamp] = {}
        self.linked: set[str] = set()

    def enter(self, key: str, stamps: Stamps) -> None:
        """Note that these files are staged."""
        self.groups[key] = stamps
        self.stamps.update(stamps)

    def reuse(self, keys: Iterable[str]) -> set[str]:
        """Stage the published files of those groups that still have them; returns their keys."""
        found = {key: self.last[key] for key in keys if key in self.last}
        stamps = {path: stamp for group in found.values() for path, stamp in group.items()}
        staged = in_threads(lambda path: self._stage(path, stamps[path]), sorted(stamps))
        lost = {path for path, is_staged in staged.items() if not is_staged}
        reused = {key: group for key, group in found.items() if lost.isdisjoint(group)}
        for key, group in reused.items():
            self.enter(key, group)
            self.linked.update(group)
        return set(reused)

    def write(self, files: Mapping[str, bytes]) -> None:
        """Stage files that every build writes anew."""
        self.stamps.update(self._staging.write(files))

    def _stage(self, path: str, stamp: Stamp) -> bool:
        original = f"{self._published}/{path}"
        try:
            if is_sound := self.trusted or hash_file(original) == stamp.sha256:
                self._staging.link(path, original)
        except OSError:
            return False
        return is_sound

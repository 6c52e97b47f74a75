"""Results on disk, addressed by a hash of everything that went into them."""

import contextlib
import functools
import hashlib
import io
import os
import pickle
import sys
import time
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import platformdirs
from numpy.typing import NDArray

import ideos.builder
import ideos.pipeline
from ideos.builder.runtime.progress import track
from ideos.builder.runtime.workers import meanwhile, parallel_map

Item = TypeVar("Item")
Result = TypeVar("Result")

DAY = 86_400
KEPT_DAYS = 30
MANY_SOURCES = 1000
_LIBRARIES = ("numpy", "scipy", "astropy", "bokeh", "jinja2", "mkdocs", "markdown")
_CHECKSUM_BYTES = 4


@functools.cache
def code_digest() -> str:
    """A hash of this package's source, and of the versions of Python and its libraries."""
    digest = hashlib.sha256(f"{ideos.__version__} {sys.version}".encode())
    for name in _LIBRARIES:
        digest.update(metadata.version(name).encode())
    for package in (ideos.pipeline, ideos.builder):
        for module in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(module.read_bytes())
    return digest.hexdigest()


def cache_key(*parts: object) -> str:
    """The key of a result that depends on the code and on the values of ``parts``."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=4)
    pickler.fast = True  # no memo, so that the bytes depend on values and not on identities
    pickler.dispatch_table = {np.ndarray: _array_values}
    pickler.dump((code_digest(), parts))
    return hashlib.sha256(stream.getbuffer()).hexdigest()


def _array_values(array: NDArray[Any]) -> tuple[Any, ...]:
    """What stands for an array in a key: its values, and not their layout in memory."""
    return tuple, (array.dtype.str, array.shape, array.tobytes())


def default_folder() -> Path:
    """``IDEOS_CACHE_DIR``, or else the user's cache folder."""
    chosen = os.environ.get("IDEOS_CACHE_DIR")
    folder = Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("ideos-catalog")
    return folder.resolve()


@dataclass(frozen=True)
class Cache:
    """One file for each entry, which any number of processes may share.

    The cache only saves time: an entry that cannot be written or read back is a miss.
    """

    folder: Path = field(default_factory=default_folder)

    def get(self, key: str) -> Any | None:
        """The stored value, or None."""
        path = self._path(key)
        try:
            stored, age = path.read_bytes(), time.time() - path.stat().st_mtime
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if not content or checksum != _checksum(key, content):
            return None
        if age > DAY:
            with contextlib.suppress(OSError):
                path.touch()
        return pickle.loads(content)

    def put(self, key: str, value: object) -> None:
        """Store the value. An entry that is torn by a kill fails its checksum."""
        content, path = pickle.dumps(value, pickle.HIGHEST_PROTOCOL), self._path(key)
        with contextlib.suppress(OSError):
            if not path.parent.is_dir():
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_checksum(key, content) + content)

    def memo(self, key: str, compute: Callable[[], Result]) -> Result:
        """The stored value, or else the computed one, which is then stored."""
        if (value := self.get(key)) is None:
            self.put(key, value := compute())
        return value

    def is_writable(self) -> bool:
        """Whether an entry can be stored and read back."""
        key, now = cache_key("probe"), time.time()
        self.put(key, now)
        return (self.get(key) or 0) > now - 60  # another process may have written since

    def prune(self) -> None:
        """Delete the entries unused for ``KEPT_DAYS``. Looks at most once a day."""
        now = time.time()
        key = cache_key("pruned")
        if now - (self.get(key) or 0) < DAY:
            return
        self.put(key, now)
        for entry in (self.folder / "entries").glob("??/" + "[0-9a-f]" * 62 + "*"):
            with contextlib.suppress(OSError):
                if now - entry.stat().st_mtime > KEPT_DAYS * DAY:
                    entry.unlink()

    def _path(self, key: str) -> Path:
        return self.folder / f"entries/{key[:2]}/{key[2:]}"


def _checksum(key: str, content: bytes) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(_CHECKSUM_BYTES)


@dataclass(frozen=True)
class Runner:
    """Where results are kept, and how many processes compute those that are missing.

    Attributes:
        computed: How many results had to be computed so far, by the step's description.
    """

    jobs: int | None = None
    cache: Cache = field(default_factory=Cache)
    computed: Counter[str] = field(default_factory=Counter)

    def map(
        self,
        function: Callable[[Item], Result],
        items: Sequence[Item],
        *,
        description: str,
        serial_below: int,
        keys: Sequence[str] | None = None,
        keep: Callable[[Item, Result], bool] | None = None,
    ) -> list[Result]:
        """Each item's result, from the cache if it is there.

        A result is stored as soon as it exists, so that an interrupted run resumes.

        Args:
            serial_below: Fewer missing results than this are computed without workers.
            keys: Of all that each result depends on; by default, the description and the item.
            keep: Whether a result is to be stored.
        """
        keys = [cache_key(description, item) for item in items] if keys is None else keys
        results: list[Any] = [*track(map(self.cache.get, keys), "Reading the cache", len(keys))]
        missing = [index for index, result in enumerate(results) if result is None]
        computed = parallel_map(
            functools.partial(_compute_and_store, function, keep, self.cache),
            [(keys[index], items[index]) for index in missing],
            self.jobs,
            description,
            serial_below=serial_below,
        )
        for index, result in zip(missing, computed, strict=True):
            results[index] = result
        self.computed[description] += len(missing)
        return results

    def meanwhile(
        self, function: Callable[[], Result], sources: int, description: str
    ) -> Callable[[], Result]:
        """``workers.meanwhile``, if the work is on enough sources to repay a worker's start."""
        return meanwhile(function, self.jobs if sources >= MANY_SOURCES else 1, description)


def _compute_and_store(
    function: Callable[[Item], Result],
    keep: Callable[[Item, Result], bool] | None,
    cache: Cache,
    task: tuple[str, Item],
) -> Result:
    key, item = task
    result = function(item)
    if keep is None or keep(item, result):
        cache.put(key, result)
    return result

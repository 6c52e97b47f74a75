"""``SHA256SUMS``: writing it, and holding a folder to it."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ideos.pipeline.core.errors import InputError

SUMS = "SHA256SUMS"

_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
# What file managers leave in folders that were only looked at.
_LITTER = re.compile(r"\.DS_Store|\._.*|\.directory|Thumbs\.db|desktop\.ini")
_THREADS = 2


def list_files(folder: Path) -> list[str]:
    """The sorted relative paths of everything under a folder that is not itself a folder."""
    found = []
    for parent, _, names in os.walk(folder):
        prefix = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found += [prefix + name for name in names if not _LITTER.fullmatch(name)]
    return sorted(found)


def hash_file(path: Path | str) -> str:
    """A file's SHA-256."""
    digest = hashlib.sha256()
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (a Path per file is slow)
        while block := file.read(1 << 18):
            digest.update(block)
    return digest.hexdigest()


def hash_files(folder: Path, paths: Iterable[str]) -> dict[str, str]:
    """The SHA-256 of each file, by its path relative to the folder."""
    paths = list(paths)

    def share(first: int) -> dict[str, str]:
        return {path: hash_file(f"{folder}/{path}") for path in paths[first::_THREADS]}

    with ThreadPoolExecutor(_THREADS) as pool:
        return {k: v for part in pool.map(share, range(_THREADS)) for k, v in part.items()}


def sums_bytes(hashes: Mapping[str, str]) -> bytes:
    """The file that ``sha256sum --check`` reads."""
    return "".join(f"{hashes[path]}  {path}\n" for path in sorted(hashes)).encode()


def read_sums(folder: Path) -> dict[str, str]:
    """The hashes that a folder's ``SHA256SUMS`` lists, by path."""
    path = folder / SUMS
    if not path.is_file():
        raise InputError(path, "is missing")
    hashes = {}
    for number, line in enumerate(path.read_bytes().decode(errors="replace").splitlines(), 1):
        if not (match := _LINE.fullmatch(line)):
            raise InputError(path, f"line {number}: expected a hash and a path, got {line[:80]!r}")
        hashes[match[2]] = match[1]
    return hashes


def verify_folder(folder: Path) -> list[InputError]:
    """Every file that is missing, altered or not listed in the folder's ``SHA256SUMS``."""
    try:
        listed = read_sums(folder)
    except InputError as error:
        return [error]
    present = set(list_files(folder)) - {SUMS}
    found = hash_files(folder, (p for p in present if p in listed and (folder / p).is_file()))
    causes = dict.fromkeys(present - listed.keys(), f"is not listed in {SUMS}")
    for path, expected in listed.items():
        if path not in found:
            causes[path] = "is missing"
        elif found[path] != expected:
            causes[path] = f"does not match its checksum in {SUMS}"
    return [InputError(folder / path, causes[path]) for path in sorted(causes)]

"""A release's lists of checksums: writing them, and holding a folder to them."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ideos.pipeline.core.errors import InputError

# The frozen files, and those that are drawn from them. Format 1 has the first list alone.
SUMS = "SHA256SUMS"
PAGE_SUMS = "SHA256SUMS-pages"
# Marks what remains of an archived release, all of which is in the second list.
ARCHIVED = "ARCHIVED.txt"

LINE_ENDINGS = "its line endings were changed, as Git does with core.autocrlf"

_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
# What file managers leave in folders that were only looked at.
_LITTER = re.compile(r"\.DS_Store|\._.*|\.directory|Thumbs\.db|desktop\.ini")


def is_page(path: str) -> bool:
    """Whether a file of a format 2 release is a view of its data, and may be redrawn."""
    return path.endswith(".html") or path.startswith("scripts/") or path == ARCHIVED


def list_files(folder: Path) -> list[str]:
    """The sorted relative paths of everything under a folder that is not itself a folder."""
    found = []
    for parent, _, names in os.walk(folder):
        prefix = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found += [prefix + name for name in names if not _LITTER.fullmatch(name)]
    return sorted(found)


def stat_files(folder: Path) -> dict[str, os.stat_result]:
    """The status of everything under a folder that is not hidden, by relative path."""
    found: dict[str, os.stat_result] = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        prefix = "".join(f"{part}/" for part in Path(parent).relative_to(folder).parts)
        found |= {prefix + n: os.lstat(f"{parent}/{n}") for n in names if not n.startswith(".")}
    return found


def hash_file(path: Path) -> str:
    """A file's SHA-256."""
    digest = hashlib.sha256()
    with path.open("rb", buffering=0) as file:
        while block := file.read(1 << 16):
            digest.update(block)
    return digest.hexdigest()


def hash_files(folder: Path, paths: Iterable[str]) -> dict[str, str]:
    """The SHA-256 of each file, by its path relative to the folder."""
    return {path: hash_file(folder / path) for path in paths}


def sums_bytes(hashes: Mapping[str, str]) -> bytes:
    """The file that ``sha256sum --check`` reads."""
    return "".join(f"{hashes[path]}  {path}\n" for path in sorted(hashes)).encode()


def read_sums(folder: Path, name: str = SUMS) -> dict[str, str]:
    """The hashes in one of a folder's lists, by path."""
    path = folder / name
    if not path.is_file():
        raise InputError(path, "is missing")
    return parse_sums(path.read_bytes(), path)


def parse_sums(content: bytes, path: object) -> dict[str, str]:
    """The hashes in the content of such a list."""
    hashes = {}
    for number, line in enumerate(content.decode(errors="replace").splitlines(), 1):
        if not (match := _LINE.fullmatch(line)):
            raise InputError(path, f"line {number}: expected a hash and a path, got {line[:80]!r}")
        hashes[match[2]] = match[1]
    return hashes


def expected_files(folder: Path, *, pages: bool = True) -> dict[str, str]:
    """The hash of every file that the folder should hold, by path."""
    frozen = read_sums(folder)
    drawn = read_sums(folder, PAGE_SUMS) if (folder / PAGE_SUMS).exists() else {}
    if ARCHIVED in drawn:
        frozen = {p: frozen[p] for p in drawn if p in frozen and not is_page(p)}
    return (drawn if pages else {}) | frozen


def identity(folder: Path) -> str:
    """What tells one state of a folder from another: the hashes of its lists."""
    return "".join(hash_file(folder / n) for n in (SUMS, PAGE_SUMS) if (folder / n).is_file())


def mismatch(path: Path, expected: str, cause: str) -> InputError:
    """The error for a file that lacks the expected hash: ``cause``, unless it is line endings."""
    restored = hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    return InputError(path, LINE_ENDINGS if restored == expected else cause)


def read_verified(folder: Path, name: str, hashes: Mapping[str, str]) -> bytes:
    """A file's content, which must have its hash, so that damage is not passed on."""
    path = folder / name
    if name not in hashes or not path.is_file():
        raise InputError(path, "is missing")
    content = path.read_bytes()
    if hashlib.sha256(content).hexdigest() != hashes[name]:
        raise mismatch(path, hashes[name], "does not match its checksum")
    return content


def verify_folder(folder: Path, *, pages: bool = True) -> list[InputError]:
    """Every file that is missing, altered or not listed. Without ``pages``, of the frozen ones."""
    try:
        listed = expected_files(folder, pages=pages)
    except InputError as error:
        return [error]
    present = set(list_files(folder)) - {SUMS, PAGE_SUMS}
    found = hash_files(folder, (p for p in present if p in listed and (folder / p).is_file()))
    strangers = (path for path in present - listed.keys() if pages or not is_page(path))
    errors = {path: InputError(folder / path, f"is not listed in {SUMS}") for path in strangers}
    for path, expected in listed.items():
        if path not in found:
            errors[path] = InputError(folder / path, "is missing")
        elif found[path] != expected:
            errors[path] = mismatch(folder / path, expected, "does not match its checksum")
    return [errors[path] for path in sorted(errors)]

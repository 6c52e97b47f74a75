"""The names of galaxies: comparing them however they are typed, and naming files after them."""

import hashlib
import re
import unicodedata
from functools import lru_cache

NameKey = tuple[str, ...]

_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|(?<=\d)[+-](?=\d)")
_POSITION = re.compile(r"\d{4,}(?:\.\d+)?[+-]\d{2,}(?:\.\d+)?")
_SYNONYMS = {"messier": "m", "markarian": "mrk", "mkn": "mrk", "irasf": "iras"}


@lru_cache(maxsize=65_536)
def name_key(name: str) -> NameKey:
    """A name without case, spacing or leading zeros: ``NGC 0720`` and ``ngc720`` share a key."""
    tokens = _TOKEN.findall(_fold(name))
    return tuple([_SYNONYMS.get(token) or token.lstrip("0") or "0" for token in tokens]) or (name,)


def mentions(text: str, name: str) -> bool:
    """Whether an observer's target name or label refers to the object called ``name``.

    It does if it holds the name, or the position that the name spells: ``pg2308+098`` refers to
    ``[HB89] 2308+098``.
    """
    words, key = name_key(text), name_key(name)
    if any(words[start : start + len(key)] == key for start in range(len(words))):
        return True
    return not set(_POSITION.findall(_fold(text))).isdisjoint(_POSITION.findall(_fold(name)))


def _fold(name: str) -> str:
    if name.isascii():
        return name.lower()
    return unicodedata.normalize("NFKC", name).casefold().replace("−", "-").replace("–", "-")


_PORTABLE = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9_.+-]{0,78}[A-Za-z0-9_+-])?")
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d|index)(?:\..*)?", re.IGNORECASE)


def file_stem(source_id: str) -> str:
    """A name for a source's files that is safe in URLs and on every file system.

    An ordinary id is its own stem. Any other becomes its safe characters, ``~`` and a hash.
    """
    if _PORTABLE.fullmatch(source_id) and not _RESERVED.fullmatch(source_id):
        return source_id
    readable = re.sub(r"[^A-Za-z0-9+-]+", "_", source_id).strip("_+-")[:40] or "source"
    digest = hashlib.sha256(source_id.encode(errors="backslashreplace")).hexdigest()
    return f"{readable}~{digest[:12]}"

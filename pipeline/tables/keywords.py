"""A table's metadata, from the lines above it or from astropy's ``meta``."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_TYPE = r"(?:(?:char|character|int|integer|long|real|float|double|logical|date)\s+)?"
_KEYWORD = re.compile(rf"(?:\\{_TYPE}|[#%!;]+)\s*([A-Za-z][\w .()\[\]-]{{0,60}}?)\s*([=:])(.*)")
_CARD = re.compile(r"[A-Z][A-Z0-9_ -]{0,7}=.*|(?:COMMENT|HISTORY|HIERARCH|CONTINUE)\b.*|END|/.*|")
_QUOTED = re.compile(r"""'((?:[^']|'')*)'\s*(?:[/#].*)?|"([^"]*)"\s*(?:[/#].*)?""")
_NUMERIC = re.compile(r"([-+]?\d[-+\d.:\sehdms]*?)\s*(?:/(?!\d)|\s#).*", re.IGNORECASE)
_REMARK = re.compile(r"\s+(?:#\s.*|/\s\D*\b(?:name|target|object|source|comment)\b.*)", re.I)
_MOST_CARDS = 3600


def stated_keywords(preamble: Sequence[str]) -> dict[str, str]:
    """The ``\\key = value / comment`` and ``# key: value`` lines, with upper-case names."""
    found = (parts for line in preamble if (parts := _KEYWORD.match(line.strip())))
    return {parts[1].upper(): _value(parts[3], is_card=parts[2] == "=") for parts in found}


def is_assignment(line: str) -> bool:
    """Whether a comment sets a keyword, and so is no row of headings whatever words it has."""
    parts = _KEYWORD.match(line)
    return parts is not None and parts[2] == "=" and not parts[1].lower().startswith("col")


def with_cards_commented(lines: list[str]) -> list[str]:
    """The lines, with a FITS header that was copied above the table made into comments."""
    cards = 0
    while cards < min(len(lines), _MOST_CARDS) and _CARD.fullmatch(lines[cards].strip()):
        cards += 1
    if not any("=" in line for line in lines[:cards]):
        return lines
    return [f"\\{line.strip()}" for line in lines[:cards]] + lines[cards:]


def meta_keywords(meta: Mapping[str, Any]) -> dict[str, str]:
    """The values in astropy's metadata, which nests those that came from IPAC and FITS files."""
    return dict(_flattened(meta))


def _flattened(meta: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in meta.items():
        if isinstance(value, Mapping) and "value" in value:
            yield str(key).upper(), _value(str(value["value"]), is_card=True)
        elif isinstance(value, Mapping):
            if str(key).lower() in ("keywords", "header"):
                yield from _flattened(value)
        elif isinstance(value, tuple | list) and len(value) == 2 and isinstance(value[1], str):
            yield str(key).upper(), str(value[0])  # A value and its comment.
        elif value is not None:
            yield str(key).upper(), str(value)


def _value(text: str, *, is_card: bool) -> str:
    """A value without its quotes or its comment. After a colon, a name may hold a slash."""
    text = text.strip()[:2000]
    if quoted := _QUOTED.fullmatch(text):
        return (quoted[2] or (quoted[1] or "").replace("''", "'")).strip()
    if number := _NUMERIC.fullmatch(text):
        text = number[1]
    elif is_card:
        text = re.split(r"(?:^|\s)(?:/|#\s)|/\s", text, maxsplit=1)[0]
    else:
        text = _REMARK.sub("", text)
    return text.strip().strip("'\"").strip()

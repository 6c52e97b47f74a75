"""The primary header of a FITS file. astropy would take most of the time that a source has."""

import re

from ideos.pipeline.core.errors import InputError

_CARD, _BLOCK = 80, 2880
_MOST_CARDS = 36 * 100
_STRING = re.compile(r"\s*'((?:[^']|'')*)'")


def read_primary_header(data: bytes, file: str) -> tuple[dict[str, str], int]:
    """Each keyword's value as text, and the offset of the data in bytes."""
    keywords: dict[str, str] = {}
    name = ""
    for start in range(0, min(len(data) - _CARD + 1, _MOST_CARDS * _CARD), _CARD):
        card = data[start : start + _CARD].decode("latin-1")
        if card.startswith("END     "):
            return keywords, (start // _BLOCK + 1) * _BLOCK
        if card[8] == "=":
            name = card[:8].rstrip().upper()
            keywords[name] = _value(card[9:])
        elif card.startswith("CONTINUE") and keywords.get(name, "").endswith("&"):
            keywords[name] = keywords[name][:-1] + _value(card[8:])
    raise InputError(file, "the FITS header has no end: the file is truncated or damaged")


def _value(text: str) -> str:
    if quoted := _STRING.match(text):
        return quoted[1].replace("''", "'").rstrip()
    return text.partition("/")[0].strip()

"""Numbers and angles as people type them."""

import re
import unicodedata
from collections.abc import Iterable

MISSING = frozenset(
    {"", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "null", "none", "\\n", "indef"}
    | {"-", "--", "---", "–", "—", "...", "…", "~"}
)

_SIGNS = str.maketrans({"−": "-", "–": "-", "\u2010": "-", "\u2011": "-"})
_PLAIN = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|inf(?:inity)?)", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DECIMAL = re.compile(r"[+-]?[\d.,]*([.,])\d+(?:[eE][+-]?\d+)?")
_SEXAGESIMAL = re.compile(
    r"([+-]?)\s*(\d{1,3})\s*([hd°o:\s])\s*(\d{1,2}(?:\.\d*)?)"
    r"(?:\s*[m'′’:\s]\s*(\d{1,2}(?:\.\d*)?)\s*(?:s|\"|”|''|′′)?|\s*[m'′’])?",
    re.IGNORECASE,
)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks (point, comma) that some cell can only be using as its decimal mark."""
    return {
        parts[1]
        for cell in map(_tidy, cells)
        if (parts := _DECIMAL.fullmatch(cell))
        and cell.count(parts[1]) == 1
        and not _EITHER.fullmatch(cell)
    }


def parse_number(cell: str, marks: set[str]) -> float:
    """The value of a cell, NaN if missing; ``marks`` are the `decimal_marks` of its column.

    Raises:
        ValueError: With the words that complete "<cell> ...".
    """
    cell = _tidy(cell)
    if cell.casefold() in MISSING:
        return float("nan")
    if _EITHER.fullmatch(cell):
        mark = cell[-4]
        if marks - {mark} or (mark == "," and not marks):
            raise ValueError(
                f"could be {cell.replace(',', '.')} or {cell.replace(mark, '')}; "
                "write the numbers with decimal points and no thousands separator"
            )
    elif parts := _GROUPED.fullmatch(cell):
        cell = cell.replace(parts[1], "")
    cell = cell.replace(",", ".")
    if not _PLAIN.fullmatch(cell):
        raise ValueError("is not a number")
    return float(cell.lower().replace("d", "e"))


def parse_angle(cell: str, *, is_ra: bool, unit: str = "") -> float:
    """A right ascension or declination in degrees, NaN if missing.

    A decimal value is in degrees unless ``unit`` or the cell says otherwise. A sexagesimal
    right ascension is in hours unless it is marked as degrees.
    """
    cell = _tidy(cell)
    if parts := _SEXAGESIMAL.fullmatch(cell.replace(",", ".")):
        minutes, seconds = float(parts[4]), float(parts[5] or 0)
        if minutes >= 60 or seconds > 60:
            raise ValueError("has minutes or seconds above 59")
        value = (int(parts[2]) + minutes / 60 + seconds / 3600) * (-1 if parts[1] == "-" else 1)
        if is_ra and parts[3].lower() not in "d°o":
            value *= 15
    else:
        if cell.endswith(("°", "d", "deg", "h")):
            cell, unit = cell.rstrip("°degh "), "h" if cell.endswith("h") else "deg"
        # No angle reaches 1000 degrees, so a comma cannot be a thousands separator.
        value = parse_number(cell.replace(",", "."), set())
        unit = unit.lower()
        if unit in ("rad", "radian", "radians"):
            value *= 57.29577951308232
        elif is_ra and unit in ("h", "hr", "hour", "hours", "hourangle"):
            value *= 15
    if is_ra and (value < 0 or value > 360):
        raise ValueError("is not a right ascension (0 to 360 degrees, or 0 to 24 hours)")
    if not is_ra and abs(value) > 90:
        raise ValueError("is not a declination (-90 to +90 degrees)")
    return value % 360 if is_ra else value


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS)
    return cell.strip().removeprefix("'")

"""Which heading is which column, and what unit it states."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

# Each wanted column's key, and its other spellings, best first. The key is itself
# a spelling: the best, unless it is listed among the others.
Columns = Mapping[str, Sequence[str]]

POSITION_COLUMNS: Columns = {
    "ra": ("raj2000", "ra2000", "raicrs", "right ascension", "alpha", "alphaj2000"),
    "dec": ("de", "dej2000", "decj2000", "dec2000", "deicrs", "decl", "declination", "deltaj2000"),
}

_UNIT = (
    r"[uμ]m|mum|microns?|microm[a-z]*|nm|nanom[a-z]*|a|aa|å|ang|[aå]ngstr[oö]e?ms?|[cm]?m"
    r"|(?:[muμn]|milli|micro|nano)?(?:jy|janskys?)(?:[/_ ]sr)?"
    r"|deg|degrees?|h|hr|hours?|hms|dms|rad|arcsec|arcmin|[km]?pc"
)
_IS_UNIT = re.compile(rf"(?:{_UNIT}|[hd]:m:s|(?:w|erg)[ /.].*)", re.IGNORECASE)
_BRACKETED = re.compile(r"(.+?)[\s_]*[(\[{](.*)[)\]}]")
_SUFFIXED = re.compile(rf"(.+?)(?:[\s_/,.-]+(?:in[\s_])?({_UNIT})|({_UNIT}))", re.IGNORECASE)
_INFIXED = re.compile(r"(.+?)[\s_]([muμn]?jy)[\s_](.+)", re.IGNORECASE)  # As in flux_jy_err.
_GREEK = str.maketrans({"λ": "lambda", "ν": "nu", "σ": "sigma"})


@dataclass(frozen=True)
class Match:
    """Where a column is and the unit in its heading. ``twin`` is an equally good heading."""

    index: int
    unit: str | None = None
    twin: int | None = None


def simplify(name: str) -> str:
    """A name without letter case, spaces or punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold().translate(_GREEK)
    return re.sub(r"[\W_]+", "", folded)


def is_unit(cell: str) -> bool:
    """Whether a cell holds only a unit, as in a row of units below the headings."""
    return _IS_UNIT.fullmatch(unicodedata.normalize("NFKC", cell).strip('()[]" ')) is not None


def spellings(columns: Columns) -> dict[str, tuple[str, int]]:
    """The key and the rank of each simplified spelling."""
    return _spellings(tuple((key, tuple(others)) for key, others in columns.items()))


def match_columns(
    headings: Sequence[str], known: Mapping[str, tuple[str, int]]
) -> dict[str, Match]:
    """The best heading for each key that has one; ``known`` comes from `spellings`."""
    found: dict[str, list[tuple[int, int, str | None]]] = {}
    for index, heading in enumerate(headings):
        for name, unit in _readings(heading[:200]):
            if name in known:
                key, rank = known[name]
                found.setdefault(key, []).append((rank, index, unit))
                break
    matches = {}
    for key, candidates in found.items():
        (rank, index, unit), *others = sorted(candidates)
        twins = [other[1] for other in others if other[0] == rank and other[2] == unit]
        matches[key] = Match(index, unit, twins[0] if twins else None)
    return matches


@lru_cache(maxsize=32)
def _spellings(columns: tuple[tuple[str, tuple[str, ...]], ...]) -> dict[str, tuple[str, int]]:
    return {
        simplify(name): (key, rank)
        for key, others in columns
        for rank, name in enumerate((key, *others))
    }


@lru_cache(maxsize=1024)
def _readings(heading: str) -> tuple[tuple[str, str | None], ...]:
    """The ways to take a heading as a simplified name and a unit, most literal first."""
    heading = unicodedata.normalize("NFKC", heading).strip()
    readings: list[tuple[str, str | None]] = [(simplify(heading), None)]
    if parts := _BRACKETED.fullmatch(heading):
        readings.append((simplify(parts[1]), parts[2].strip() or None))
    elif (parts := _SUFFIXED.fullmatch(heading)) and (parts[2] or len(parts[3]) > 1):
        readings.append((simplify(parts[1]), parts[2] or parts[3]))
    elif parts := _INFIXED.fullmatch(heading):
        readings.append((simplify(parts[1] + parts[3]), parts[2]))
    return tuple(readings)

"""Which heading is which column, and what unit it states."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

# Each wanted column's key, and its other spellings, best first. The key is itself
# a spelling: the best, unless it is listed among the others.
Columns = Mapping[str, Sequence[str]]
# The key and the rank of each simplified spelling.
Known = Mapping[str, tuple[str, int]]

POSITION_COLUMNS: Columns = {
    "ra": (
        *("raj2000", "ra2000", "raicrs", "right ascension", "alpha", "alphaj2000"),
        *("ra obj", "obj ra", "objctra", "targ ra", "ra targ", "target ra", "src ra", "s ra"),
        "ra d",
    ),
    "dec": (
        *("de", "dej2000", "decj2000", "dec2000", "deicrs", "decl", "declination", "deltaj2000"),
        *("dec obj", "obj dec", "objctdec", "targ dec", "dec targ", "target dec", "src dec"),
        *("s dec", "deltab1950", "dec d"),
    ),
    "equinox": ("equ",),
    "frame": ("radesys", "coord sys", "coordinate system", "epoch"),
}
FRAME = re.compile(
    r"[BJ]?(?<![\d.])(?:19[057][05]|2000)(?:\.0+)?(?!\.?\d)|ICRS|FK[45]"
    r"|(?:(?<=^ra)|(?<=^de)|(?<=^dec))50$",
    re.IGNORECASE,
)

_UNIT = (
    r"[uμ]m|mum|microns?|microm[a-z]*|nm|nanom[a-z]*|a|aa|å|ang|[aå]ngstr[oö]e?ms?|[cm]?m"
    r"|[kmgt]?hz|1/cm|cm[\^*_]*[-−]?1"
    r"|(?:1/)?(?:[muμn]|milli|micro|nano)?(?:jy|janskys?)(?:[/_ ]sr|[\^*]*[-−]?2)?"
    r"|(?:w|ergs?)[ /._]+(?:c?m|s)(?![a-z]).*"
    r"|deg|degrees?|h|hr|hours?|hms|dms|rad|arcsec|arcmin|[km]?pc"
)
_IS_UNIT = re.compile(
    rf"{_UNIT}|[hd]+:m+:s+|(?:w|erg)[ /.].*|[BJ](?:1950|2000)"
    r"|(?:1e|10\D)\S+ +(?:w|ergs?|m?jy)\b.*|flam|photlam|photnu|ab ?mag|km/s",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"(.+?)[\s_]*[(\[{](.*)[)\]}]")
_SUFFIXED = re.compile(rf"(.+?)(?:[\s_/,.-]+(?:in[\s_])?({_UNIT})|({_UNIT}))", re.IGNORECASE)
_INFIXED = re.compile(r"(.+?)[\s_]([muμn]?jy)[\s_](.+)", re.IGNORECASE)  # As in flux_jy_err.
_GREEK = str.maketrans({"λ": "lambda", "ν": "nu", "σ": "sigma"})


@dataclass(frozen=True)
class ColumnMatch:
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


def spellings(columns: Columns) -> Known:
    """The simplified spellings of these columns."""
    return _spellings(tuple((key, tuple(others)) for key, others in columns.items()))


def match_columns(headings: Sequence[str], known: Known) -> dict[str, ColumnMatch]:
    """The best heading for each key that has one; ``known`` comes from `spellings`."""
    found: dict[str, list[tuple[int, int, str | None]]] = {}
    for index, heading in enumerate(headings):
        for name, unit, penalty in _readings(heading[:200]):
            if name in known and (not penalty or known[name][0] in ("ra", "dec")):
                key, rank = known[name]
                # VizieR adds decimal positions, such as _RAJ2000, to a catalog's own.
                is_own = not (key in ("ra", "dec") and heading.lstrip().startswith("_"))
                found.setdefault(key, []).append((2 * (rank + penalty) + is_own, index, unit))
                break
    matches = {}
    for key, candidates in found.items():
        (rank, index, unit), *others = sorted(candidates)
        twins = [other[1] for other in others if other[0] == rank and other[2] == unit]
        matches[key] = ColumnMatch(index, unit, twins[0] if twins else None)
    return matches


@lru_cache(maxsize=32)
def _spellings(columns: tuple[tuple[str, tuple[str, ...]], ...]) -> Known:
    return {
        simplify(name): (key, rank)
        for key, others in columns
        for rank, name in enumerate((key, *others))
    }


@lru_cache(maxsize=1024)
def _readings(heading: str) -> tuple[tuple[str, str | None, int], ...]:
    """The ways to take a heading as a simplified name, a unit and a penalty, most literal first.

    A penalty is for leaving out an equinox. A position in J2000 goes before one in another.
    """
    heading = unicodedata.normalize("NFKC", heading).strip()
    literal, *others = ((name, unit, 0) for name, unit in _name_and_unit(heading))
    if not (frame := FRAME.search(heading)):
        return literal, *others
    bare = re.sub(
        r"[(\[][\s,;]*[)\]]|(?<=[(\[])[\s,;]+|[\s,;]+(?=[)\]])", "", FRAME.sub("", heading)
    )
    penalty = 200 if re.search("19|50|FK4", frame[0].upper()) else 100
    return literal, *((*way, penalty) for way in _name_and_unit(bare.strip(" _."))), *others


def _name_and_unit(heading: str) -> list[tuple[str, str | None]]:
    readings: list[tuple[str, str | None]] = [(simplify(heading), None)]
    if parts := _BRACKETED.fullmatch(heading):
        readings.append((simplify(parts[1]), parts[2].strip() or None))
    elif (parts := _SUFFIXED.fullmatch(heading)) and (parts[2] or len(parts[3]) > 1):
        readings.append((simplify(parts[1]), parts[2] or parts[3]))
    elif parts := _INFIXED.fullmatch(heading):
        readings.append((simplify(parts[1] + parts[3]), parts[2]))
    return readings

"""Comments that describe a table's columns one by one, as in ``# Column 2: flux (mJy)``."""

import re
from collections.abc import Sequence

from ideos.pipeline.tables.columns import Known, is_unit, match_columns

_NUMBERED = re.compile(
    r"[#%!;\\/]+\s*(?:col(?:umn)?\.?\s*#?)?\s*[(\[]?(\d{1,3})[)\]]?(?:\s*[:=.)–-]\s*|\s+)([^\d\s].*|1.?s.*)",
    re.IGNORECASE,
)
_UNITS = re.compile(
    r"\[([^\]]+)\]|\(((?:[^()]|\([^()]*\))+)\)|(?:\bin (?:units of )?|, )(?=([^,;]+))"
)
_NAME_AND_UNIT = re.compile(
    r"(?:the )?(.+?)(?:[ _]?units?)?\s*(?:[:=]|(?: is| are)? in(?: units of)? |(?=[(\[]))(.+)",
    re.IGNORECASE,
)
_CARD = re.compile(r"\W+T(TYPE|UNIT)(\d+) *= *'([^']*)'")
_IDENTIFIER = re.compile(r"[A-Z][A-Z0-9_]+\s{2}")
_WORD = re.compile(r"[^\s,;:()\[\]]+")
_LONGEST_NAME = 3


def numbered_comments(lines: Sequence[str]) -> dict[int, str]:
    """The last series of comments that count 1, 2, … or 0, 1, …, by the index of their line."""
    series: list[dict[int, str]] = [{}]
    last = -9
    for index, line in enumerate(lines):
        if parts := _NUMBERED.fullmatch(line.strip()[:300]):
            number = int(parts[1])
            if number != last + 1:
                if number > 1:
                    continue
                series.append({})
            series[-1][index], last = parts[2].strip(), number
    return next((found for found in reversed(series) if len(found) > 1), {})


def column_cards(lines: Sequence[str]) -> list[str]:
    """Descriptions of the columns from the ``TTYPE`` and ``TUNIT`` cards of a copied header."""
    cards = {(c[1], int(c[2])): c[3].strip() for line in lines if (c := _CARD.match(line))}
    count = next(n for n in range(len(cards) + 1) if ("TYPE", n + 1) not in cards)
    return [f"{cards['TYPE', n]} [{cards.get(('UNIT', n), '')}]" for n in range(1, count + 1)]


def commented_units(lines: Sequence[str], known: Known) -> dict[str, str]:
    """By key, the units that comments such as ``# flux in mJy`` or ``# FLUXUNIT = Jy`` give."""
    found: dict[str, str] = {}
    for clause in (part for line in lines for part in re.split(r"[,;]| and | / ", line[:300])):
        if parts := _NAME_AND_UNIT.fullmatch(clause.strip("#%!\\ \t.")):
            unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", parts[2].strip(" '\""))
            if len(unit) > 1 and is_unit(unit):
                found |= dict.fromkeys(match_columns([parts[1]], known), unit)
    return found


def described_unit(description: str) -> str:
    """The unit in a description, or ``""``."""
    stated = ("".join(groups).strip().rstrip(".") for groups in _UNITS.findall(description))
    return next(filter(is_unit, stated), "")


def described_headings(descriptions: Sequence[str], known: Known) -> list[str]:
    """For each description, its first words that name a column that has not been named yet."""
    headings: list[str] = []
    taken: set[str] = set()
    for description in descriptions:
        # SExtractor gives a name before the description.
        words = _WORD.findall(description)[: 1 if _IDENTIFIER.match(description) else 12]
        phrases = (
            " ".join(words[start : start + size])
            for start in range(len(words))
            for size in range(_LONGEST_NAME, 0, -1)
            if not start or len(words[start]) > 1
        )
        named = (text for text in phrases if match_columns([text], known).keys() - taken)
        headings.append(next(named, f"column {len(headings) + 1}"))
        taken.update(match_columns(headings[-1:], known))
    return headings

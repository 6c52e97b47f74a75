"""Positions that are not simply two columns in J2000: split ones, and those of other equinoxes."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.tables.columns import FRAME, Known, match_columns, simplify
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.values import MISSING, parse_number

J2000 = "J2000"

_YEAR = re.compile(r"([BJ]?)\s*((?:18|19|20)\d\d(?:\.\d*)?)", re.IGNORECASE)
_PARTS = {
    "rah": r"ra(h|hr|hh|hours?)",
    "ram": r"ra(m|mm|min|minutes?)",
    "ras": r"ra(s|ss|sec|seconds?)",
    "rads": r"rads",
    "sign": r"(dec?)?(sign|sgn|sn)|dec?pm",
    "ded": r"dec?(d|dd|deg|degrees?)",
    "dem": r"dec?(m|mm|min|am|arcmin|minutes?)",
    "des": r"dec?(s|ss|sec|as|arcsec|seconds?)",
}
_BOTH = re.compile(r"coord(?:1|s|inates)?(?:\s*\((?:ICRS|FK[45])[^)]*\))?", re.IGNORECASE)
_PAIR = re.compile(r"(\d[\d .:]*?)\s*([-+−]\d[\d .:]*)")
_OF_POSITIONS = re.compile(r"coord|position|equinox|\bra\b", re.IGNORECASE)


def parse_equinox(text: str) -> str | None:
    """``B1950``, ``J2000`` or the like, for a value such as ``1950.0`` or ``FK4``."""
    if year := _YEAR.fullmatch(text.strip()):
        value = float(year[2])
        return J2000 if value == 2000 else f"{year[1].upper() or 'BJ'[value >= 1984]}{value:g}"
    return mentioned_equinox(text)


def mentioned_equinox(*texts: str) -> str | None:
    """The equinox that the first of these headings or descriptions to name one names."""
    for text in texts:
        words = [word.upper() for word in FRAME.findall(text)]
        for word in words:
            if word[-1].isdigit() and not word.startswith("FK"):
                return parse_equinox(word if len(word) > 2 else f"19{word}")
        if words:
            return "B1950" if words[0] == "FK4" else J2000
    return None


def keyword_equinox(keywords: Mapping[str, str]) -> str | None:
    """The equinox of a file's positions, if a keyword gives it."""
    system = parse_equinox(keywords.get("RADESYS") or keywords.get("RADECSYS") or "")
    equinox = parse_equinox(keywords.get("EQUINOX", ""))
    if system == J2000 and equinox and equinox.startswith("B"):
        is_fk5 = "FK5" in (keywords.get("RADESYS") or keywords["RADECSYS"]).upper()
        return "J" + equinox[1:] if is_fk5 else equinox
    # EPOCH is EQUINOX's old name, but now more often a date.
    epoch = parse_equinox(keywords.get("EPOCH", ""))
    return equinox or system or (epoch if epoch == "B1950" else None)


def commented_equinox(preamble: Sequence[str]) -> str | None:
    """The one equinox that comments give to positions. IRAS names are of B1950 in any table."""
    lines = (line for line in preamble if _OF_POSITIONS.search(line) and "name" not in line.lower())
    found = {mentioned_equinox(line) for line in lines} - {None}
    return found.pop() if len(found) == 1 else None


def to_j2000(ra: Floats, dec: Floats, equinoxes: Sequence[str]) -> tuple[Floats, Floats]:
    """(N,) ICRS degrees, from FK4 (``B…``) or FK5 (``J…``) positions of these equinoxes."""
    ra, dec = ra.copy(), dec.copy()
    for equinox in set(equinoxes) - {J2000}:
        from astropy.coordinates import SkyCoord

        rows = (np.array(equinoxes) == equinox) & np.isfinite(ra)
        frame = "fk4" if equinox.startswith("B") else "fk5"
        moved = SkyCoord(ra[rows], dec[rows], unit="deg", frame=frame, equinox=equinox).icrs
        ra[rows], dec[rows] = moved.ra.deg.round(7), moved.dec.deg.round(7)
    return ra, dec


def with_whole_positions(grid: Grid, known: Known) -> Grid:
    """The grid with the CDS columns ``RAh`` to ``DEs`` made into one for RA and one for Dec."""
    if not (parts := split_columns(grid.headings)):
        return _with_parted_position(grid, known)
    kept = [index for index in range(len(grid.headings)) if index not in parts.values()]
    notes = grid.descriptions or [""] * len(grid.headings)
    headings = [grid.headings[index] for index in kept]
    first = parts["rah"]
    equinox = mentioned_equinox(grid.headings[first], notes[first]) or ""
    # A whole position that the table has as well is used instead, unless it is the older.
    whole = match_columns(headings, known).get("ra")
    is_needed = whole is None or mentioned_equinox(headings[whole.index]) not in (None, J2000)
    added = [f"RA {equinox}".strip(), f"Dec {equinox}".strip()] if is_needed else []
    blank = [""] * len(added)
    return replace(
        grid,
        headings=headings + added,
        units=[grid.units[index] for index in kept] + blank,
        descriptions=[notes[index] for index in kept] + blank,
        arrays=(),
        rows=[[row[i] for i in kept] + _joined(row, parts)[: len(added)] for row in grid.rows],
    )


def _with_parted_position(grid: Grid, known: Known) -> Grid:
    """The grid with RA and Dec added, if it has only one column for both, as SIMBAD's lists do."""
    both = next((i for i, text in enumerate(grid.headings) if _BOTH.fullmatch(text.strip())), None)
    if both is None or "ra" in match_columns(grid.headings, known):
        return grid
    cells = [_PAIR.fullmatch(row[both].strip()) for row in grid.rows]
    equinox = mentioned_equinox(grid.headings[both]) or ""
    return (
        replace(
            grid,
            headings=[*grid.headings, f"RA {equinox}".strip(), f"Dec {equinox}".strip()],
            units=[*grid.units, "", ""],
            descriptions=grid.descriptions and [*grid.descriptions, "", ""],
            arrays=(),
            rows=[
                [*row, *(pair.groups() if pair else ("", ""))]
                for row, pair in zip(grid.rows, cells, strict=True)
            ],
        )
        if any(cells)
        else grid
    )


def split_columns(headings: Sequence[str]) -> dict[str, int]:
    """The column of each part of a split position; empty unless the parts make one."""
    parts: dict[str, int] = {}
    for index, heading in enumerate(headings):
        bare = FRAME.sub("", heading[:100]).strip(" _()")
        is_sign = re.fullmatch(r"dec?\s*[-−+±/]+", bare, re.IGNORECASE)
        name = "sign" if is_sign else simplify(bare)
        for part, pattern in _PARTS.items():
            if re.fullmatch(pattern, name):
                parts.setdefault(part, index)
    # FITS, IPAC and some programs turn DE- into DE_ or DE.
    before = parts.get("ded", 0) - 1
    if before >= 0 and "dem" in parts and simplify(headings[before]) in ("de", "dec"):
        parts.setdefault("sign", before)
    return parts if parts.keys() >= {"rah", "ram", "ded", "dem"} else {}


def _joined(row: Sequence[str], parts: Mapping[str, int]) -> list[str]:
    cells = {part: row[index] for part, index in parts.items()}
    sign = cells.pop("sign", "").lstrip("'")
    cells = {part: cell for part, cell in cells.items() if cell.casefold() not in MISSING}
    for part, cell in cells.items():
        with suppress(ValueError):  # Such as 9.0 or 5.15E+01; parsing the angle refuses the rest.
            cells[part] = np.format_float_positional(parse_number(cell, {".", ","}), trim="-")
    if cells.get("rads", "").isdigit():
        cells["ras"] = f"{int(cells['rads']) / 10}"
    ra, dec = (
        ":".join(cells.get(part, "") for part in names).rstrip(":")
        for names in (("rah", "ram", "ras"), ("ded", "dem", "des"))
    )
    sign = {"1": "+", "+1": "+", "-1": "-"}.get(sign, sign)
    # The marks keep a lone number of hours from being read as degrees.
    return [ra if ":" in ra or not ra else f"{ra}h", dec and sign + dec.removeprefix(sign)]

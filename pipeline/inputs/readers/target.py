"""What the keywords and columns of a plain table say of its target and its instrument."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import IRS, Instrument, general, instrument_named
from ideos.pipeline.core.sky import mean_position
from ideos.pipeline.inputs.readers.keywords import Keywords, is_simulated, number, position, text
from ideos.pipeline.tables import POSITION_COLUMNS, Columns, Table
from ideos.pipeline.tables.columns import spellings
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.read import make_table
from ideos.pipeline.tables.redshifts import REDSHIFT_COLUMNS, typed_redshifts

_POINTINGS = ("rqst", "fov", "slt")
_POSITION_KEYWORDS: Columns = {
    key: (*POSITION_COLUMNS[key], *(f"{key} {kind}" for kind in _POINTINGS))
    for key in ("ra", "dec")
}
_NAME_KEYWORDS = (
    *("OBJECT", "TARGET", "NAME", "TARGNAME", "OBJNAME", "OBJ_NAME", "SRCNAME", "GALAXY"),
    *("OBJECT NAME", "TARGET NAME", "SOURCE NAME"),
)
_CORNER = re.compile(r"(\d\d:\d\d:[\d.]+),([-+]\d\d:\d\d:[\d.]+)")
_CENTRE = re.compile(r"\[RA, ?dec\] = \[([^,\]]+), *([^,\]]+)\]")
_NIRSPEC = {"H": 2700, "M": 1000}


def target_fields(table: Table) -> tuple[dict[str, Any], list[str]]:
    """The `Header` fields in a table's keywords or constant columns, and notes on the rest."""
    stated, notes = table.keywords, []
    fields = {
        "name": text(stated, *_NAME_KEYWORDS) or _constant(table.text("name")),
        "simulated": is_simulated(stated),
    }
    for source in (_position_keywords, _position_columns, _cubism_aperture, _creta_aperture):
        try:
            if found := source(table):
                fields["ra"], fields["dec"] = found
                break
        except InputError as error:
            notes.append(f"the position is not used: {error.cause.removeprefix('row 1: ')}")
    try:
        if any(map(table.has, REDSHIFT_COLUMNS)) and (known := _constant(typed_redshifts(table))):
            fields["z"], fields["z_type"] = known.z, known.label
    except InputError as error:
        notes.append(f"the redshift is not used: {error.cause}")
    return fields, notes


def stated_instrument(keywords: Keywords) -> Instrument | None:
    """The instrument that the keywords name, if it is a known one or they give its resolution."""
    name = instrument_keyword(keywords) or ""
    mode = text(keywords, "EXP_TYPE", "MODE", "OBSMODE") or ""
    if not mode and name.upper() == "MIRI":
        is_prism = text(keywords, "FILTER") == "P750L"
        mode = "LRS" if is_prism else "MRS" if text(keywords, "CHANNEL") else ""
    for spelled in (mode, name, f"{name} {mode}", text(keywords, "TELESCOP", "TELESCOPE") or ""):
        if re.search("[a-z]", spelled, re.IGNORECASE):
            with suppress(ValueError):
                return instrument_named(spelled)
    if re.search(r"(?<![a-z])irsx?(?![a-z])|infrared spectrograph", name, re.IGNORECASE):
        return IRS
    if name.upper() == "NIRSPEC" and (grating := text(keywords, "GRATING")):
        return general(100 if grating.upper() == "PRISM" else _NIRSPEC.get(grating[-1], 1000))
    power = number(keywords, "SPEC_RP", "RESOLVING POWER", "RESOLVING_POWER", "RESPOWER")
    return general(power) if power and power >= 10 else None


def instrument_keyword(keywords: Keywords) -> str | None:
    """The instrument as the file spells it."""
    return text(keywords, "INSTRUME", "INSTRUMENT")


def is_creta(table: Table) -> bool:
    """Whether CRETA extracted it from a cube, and so gave it in µm and Jy."""
    return {"band_name", "r_ap"} <= {heading.lower() for heading in table.grid.headings}


def _constant(values: list[Any]) -> Any:
    """The one value of a column, which some rows may leave out; else None."""
    distinct = set(values) - {None}
    return distinct.pop() if len(distinct) == 1 else None


def _position_keywords(table: Table) -> tuple[float, float] | None:
    stated = {key: value for key, value in table.keywords.items() if value}
    grid = Grid(
        format="keywords",
        headings=list(stated),
        units=[""] * len(stated),
        rows=[[re.sub(r"\s*[(\[]?\b[BJ](?:1950|2000).*", "", value) for value in stated.values()]],
        descriptions=[" ".join(re.findall(r"\b[BJ]\d{4}", value)) for value in stated.values()],
        keywords=stated,
        preamble=table.grid.preamble,
    )
    found = make_table(grid, table.file, spellings(_POSITION_KEYWORDS))
    return _position_columns(found) if found.has("ra") and found.has("dec") else None


def _position_columns(table: Table) -> tuple[float, float] | None:
    if not table.has("ra"):
        return None
    # Pipelines write 0, 0 for a position that they did not measure.
    pairs = zip(*(angles.tolist() for angles in table.positions()), strict=True)
    return _constant([pair for pair in pairs if np.isfinite(pair[0]) and any(pair)])


def _cubism_aperture(table: Table) -> tuple[float, float] | None:
    """The middle of the region that CUBISM extracted, from the corners in its comments."""
    if table.keywords.get("SOFTWARE") != "CUBISM":
        return None
    corners = [position(*pair) for pair in _CORNER.findall("\n".join(table.grid.preamble))]
    known = np.array([corner for corner in corners if corner[0] is not None])
    return mean_position(*known.T) if len(known) else None


def _creta_aperture(table: Table) -> tuple[float, float] | None:
    """The last centre of the aperture that CRETA's comments give."""
    centres = [position(*pair) for pair in _CENTRE.findall("\n".join(table.grid.preamble))]
    return next(
        ((ra, dec) for ra, dec in reversed(centres) if ra is not None and dec is not None), None
    )

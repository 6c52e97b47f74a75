"""Header fields from a file's keywords."""

import math
import re
from collections.abc import Mapping
from typing import Any

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.sky import separation
from ideos.pipeline.tables.values import MISSING, parse_angle, parse_number

Keywords = Mapping[str, str]

_SEVERAL_MATCHES = re.compile(r"\(\s*multiple\s*\)\s*$", re.IGNORECASE)


def text(keywords: Keywords, *names: str) -> str | None:
    """The first of these keywords that has a value."""
    values = (" ".join(keywords.get(name, "").split()) for name in names)
    return next((value for value in values if value.casefold() not in MISSING), None)


def number(keywords: Keywords, *names: str) -> float | None:
    """The first of these keywords that has a value, if that is a finite number."""
    try:
        value = parse_number(text(keywords, *names) or "", {"."})
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def position(ra: str | None, dec: str | None) -> tuple[float, float] | tuple[None, None]:
    """Degrees, if both values make a position."""
    try:
        angles = parse_angle(ra or "", is_ra=True), parse_angle(dec or "", is_ra=False)
    except ValueError:
        return None, None
    # Pipelines write 0, 0 for a position that they did not measure.
    return angles if math.isfinite(sum(angles)) and any(angles) else (None, None)


def is_simulated(keywords: Keywords) -> bool:
    """Whether the file declares itself simulated."""
    return (text(keywords, "SIMULATE", "SIMULATED") or "").upper() in ("T", "TRUE")


def is_moving(keywords: Keywords) -> bool:
    """Whether Spitzer tracked the target across the sky."""
    return "moving" in keywords.get("OBJTYPE", "").casefold()


def extraction_named(name: str) -> str | None:
    """The extraction that a CASSIS file name stands for."""
    name = name.rpartition("/")[2].lower()
    return "tapered" if "sptfc" in name else "optimal" if "spcfw" in name else None


def cassis_fields(keywords: Keywords, file: str) -> dict[str, Any]:
    """The `Header` fields in the keywords of any form of CASSIS product."""
    aor = text(keywords, "AORKEY") or ""
    if not re.fullmatch(r"[0-9]+", aor):
        raise InputError(file, f"expected a number in the AORKEY keyword, got {aor!r}")
    ra, dec = position(text(keywords, "RA_AVG", "GLOBALRA"), text(keywords, "DEC_AVG", "GLOBALDEC"))
    requested = position(text(keywords, "RA_RQST"), text(keywords, "DEC_RQST"))
    offset = None
    if ra is None or dec is None:
        ra, dec = requested
    elif requested[0] is not None:
        offset = float(separation(ra, dec, *requested))
    z, programme = number(keywords, "REDSHIFT"), number(keywords, "PROGID")
    extent, peakup = number(keywords, "EXTENT", "GLOBALEXTENT"), keywords.get("PKUPMODE")
    has_z = z is not None and -0.1 < z < 20
    name, several = _SEVERAL_MATCHES.subn("", keywords.get("RNAME1", ""))
    name = text({"RNAME1": name}, "RNAME1") or ""
    simbad_name = _SEVERAL_MATCHES.sub("", keywords.get("RNAME2", ""))
    target = re.sub(r"(?<=.)_1\s*$", "", keywords.get("OBJECT", ""))  # The extraction adds that.
    return {
        "id": f"{int(aor)}_{int(number(keywords, 'POINTING') or 0)}",
        "name": name or None,
        "simbad_name": text({"RNAME2": simbad_name}, "RNAME2"),
        "moving": is_moving(keywords),
        "no_ned_redshift": bool(name) and not several and z is not None and not has_z,
        "several_matches": bool(several),
        "target": text({"OBJECT": target}, "OBJECT"),
        "aor_label": text(keywords, "AORLABEL"),
        "ra": ra,
        "dec": dec,
        "ra_requested": requested[0],
        "dec_requested": requested[1],
        "offset": offset,
        "z": z if has_z else None,
        "z_type": "UNKNOWN" if has_z else None,
        "extent": extent if extent is not None and extent >= 0 else None,
        "detection": number(keywords, "DETLVL", "GLOBALDETLVL"),
        "programme": None if programme is None else int(programme),
        "mjd": number(keywords, "MJD_OBS"),
        "peakup": peakup.strip().upper() in ("IRS", "PCRS") if peakup else None,
        "cassis_version": text(keywords, "CASVE"),
        "simulated": is_simulated(keywords),
    }

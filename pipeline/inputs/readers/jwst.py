"""The header of an extracted spectrum from the JWST pipeline (``x1d`` or ``c1d``)."""

from typing import Any

from ideos.pipeline.inputs.readers.keywords import Keywords, number, position, text
from ideos.pipeline.inputs.readers.observation import UnusableError
from ideos.pipeline.tables import Table


def is_x1d(table: Table) -> bool:
    """Whether the table is the pipeline's, and so in µm and Jy."""
    return table.grid.format == "fits" and table.grid.name in ("EXTRACT1D", "COMBINE1D")


def x1d_fields(keywords: Keywords, file: str) -> dict[str, Any]:
    """The `Header` fields. The programme is left out: the settings' programmes are Spitzer's."""
    if (text(keywords, "BKGDTARG") or "").upper() in ("T", "TRUE"):
        raise UnusableError(file, "a dedicated background exposure, not a spectrum of the target")
    ra, dec = position(text(keywords, "SRCRA"), text(keywords, "SRCDEC"))
    if ra is None:
        ra, dec = position(text(keywords, "TARG_RA"), text(keywords, "TARG_DEC"))
    name = text(keywords, "TARGNAME", "TARGPROP", "SRCNAME", "OBJECT")
    programme, observation = text(keywords, "PROGRAM"), text(keywords, "OBSERVTN")
    key = f"jw{programme:0>5}-o{observation:0>3}" if programme and observation else name
    return {
        "name": name,
        "target": text(keywords, "TARGPROP"),
        "aor_label": text(keywords, "OBSLABEL"),
        "ra": ra,
        "dec": dec,
        "mjd": number(keywords, "EXPSTART", "MJD-BEG"),
        "part_of": key and key.replace("/", "_"),
    }

"""The header of an extracted spectrum from the JWST pipeline (``x1d`` or ``c1d``)."""

import re
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from ideos.pipeline.inputs.readers.keywords import Keywords, number, position, text
from ideos.pipeline.inputs.readers.observation import UnusableError
from ideos.pipeline.tables import Table

_EXPOSURE, _COMBINATION = re.compile(r"jw\d{11}_\d{5}_\d{5}"), re.compile(r"jw\d{5}-[a-z]\d{3}")
_MANY_SOURCES = re.compile(r"NRS_MSASPEC|.*_WFSS|NRC_GRISM")


def is_x1d(table: Table) -> bool:
    """Whether the table is the pipeline's, and so in µm and Jy."""
    return table.grid.format == "fits" and table.grid.name in ("EXTRACT1D", "COMBINE1D")


def target_slits(table: Table) -> Table:
    """A file's tables without those of the fixed slits that the target was not in.

    Raises:
        UnusableError: If it has no others.
    """
    own = [
        one for one in (table, *table.others) if not (is_x1d(one) and _is_empty_slit(one.keywords))
    ]
    if not own:
        slit, wanted = (text(table.keywords, key) for key in ("SLTNAME", "FXD_SLIT"))
        cause = f"the slit {slit}, which saw only sky; the target was in {wanted}"
        raise UnusableError(table.file, cause, "sky")
    return replace(own[0], others=tuple(own[1:]))


def x1d_fields(keywords: Keywords, file: str) -> dict[str, Any]:
    """The `Header` fields. The programme is left out: the settings' programmes are Spitzer's."""
    if _upper(keywords, "BKGDTARG") in ("T", "TRUE"):
        cause = "a dedicated background exposure, not a spectrum of the target"
        raise UnusableError(file, cause)
    if re.search(r"(?<![A-Z])(?:BKG|BACKGROUND)", _upper(keywords, "SRCNAME")) or re.search(
        r"_b\d{5,}_", _pipeline_name(keywords, file)
    ):
        raise UnusableError(file, "a background slitlet, which saw only sky", "sky")
    ra, dec = position(text(keywords, "SRCRA"), text(keywords, "SRCDEC"))
    name = text(keywords, "TARGNAME", "TARGPROP", "SRCNAME", "OBJECT")
    programme, number_in_it = text(keywords, "PROGRAM"), text(keywords, "OBSERVTN")
    visit = f"jw{programme:0>5}-o{number_in_it:0>3}" if programme and number_in_it else name
    key, slitlet = visit, None
    if _MANY_SOURCES.fullmatch(_upper(keywords, "EXP_TYPE")):
        # The primary header's name and position are the whole field's.
        name = text(keywords, "SRCNAME", "SRCALIAS", "SOURCEID")
        slitlet = text(keywords, "SRCNAME", "SOURCEID") or PurePosixPath(file).name
        key = f"{visit}_{slitlet}"
    elif ra is None:
        ra, dec = position(text(keywords, "TARG_RA"), text(keywords, "TARG_DEC"))
    return {
        "name": name,
        "target": None if slitlet else text(keywords, "TARGPROP"),
        "aor_label": None if slitlet else text(keywords, "OBSLABEL"),
        "ra": ra,
        "dec": dec,
        "mjd": number(keywords, "EXPSTART", "MJD-BEG"),
        "part_of": key and key.replace("/", "_"),
        "visit": visit,
        "slitlet": slitlet,
        "single_exposure": _is_exposure(keywords, file),
    }


def x1d_flags(keywords: Keywords) -> tuple[tuple[str, ...], list[str]]:
    """The flags and notes of an extended source, whose whole field the pipeline sums."""
    mode = _upper(keywords, "EXP_TYPE")
    if mode not in ("MIR_MRS", "NRS_IFU") or _upper(keywords, "SRCTYPE") != "EXTENDED":
        return (), []
    flags = ("whole_field",) * (mode == "MIR_MRS")
    if "COMPLETE" in (_upper(keywords, "S_MSBSUB"), _upper(keywords, "S_BKDSUB")):
        return flags, []
    note = (
        "no sky was subtracted from this extended source, so the sky is in its continuum, widths"
        " and class; run the pipeline's master background step"
    )
    return (*flags, "sky_not_subtracted"), [note]


def _upper(keywords: Keywords, name: str) -> str:
    return (text(keywords, name) or "").upper()


def _is_empty_slit(keywords: Keywords) -> bool:
    slit, wanted = _upper(keywords, "SLTNAME"), _upper(keywords, "FXD_SLIT")
    is_fixed = _upper(keywords, "EXP_TYPE") in ("NRS_FIXEDSLIT", "")
    return is_fixed and bool(slit and wanted) and slit != wanted


def _pipeline_name(keywords: Keywords, file: str) -> str:
    """The name that the pipeline gave the file, which may have been renamed since."""
    names = (text(keywords, "FILENAME") or "", PurePosixPath(file).name)
    return next((name for name in names if _EXPOSURE.match(name) or _COMBINATION.match(name)), "")


def _is_exposure(keywords: Keywords, file: str) -> bool:
    """Whether it is of stage 2, and not of stage 3, which combines those."""
    if name := _pipeline_name(keywords, file):
        return bool(_EXPOSURE.match(name))
    return "SPEC2" in _upper(keywords, "ASNTABLE")

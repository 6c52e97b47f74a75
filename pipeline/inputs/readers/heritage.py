"""The header of an IRS spectrum from the Spitzer Heritage Archive."""

from typing import Any

from ideos.pipeline.inputs.readers.keywords import Keywords, is_moving, number, position, text
from ideos.pipeline.inputs.readers.observation import high_resolution

_HIGH_RESOLUTION_CHANNELS = (1, 3)


def is_heritage(keywords: Keywords) -> bool:
    """Whether a table that is not from CASSIS is a product of the Spitzer pipeline."""
    return (text(keywords, "AORKEY") or "").isdecimal()


def heritage_fields(keywords: Keywords, file: str) -> dict[str, Any]:
    """The `Header` fields that add to, or replace, those of any plain table."""
    if number(keywords, "CHNLNUM") in _HIGH_RESOLUTION_CHANNELS:
        raise high_resolution(file)
    programme, kind = number(keywords, "PROGID"), keywords.get("OBJTYPE", "")
    fields: dict[str, Any] = {
        "target": text(keywords, "OBJECT"),
        "aor_label": text(keywords, "AORLABEL"),
        "programme": None if programme is None else int(programme),
        "mjd": number(keywords, "MJD_OBS"),
    }
    # An Enhanced Product is a whole observation. Only positions tell a cluster's targets apart.
    if "TGT_NUM" not in keywords and "Cluster" not in kind:
        fields["part_of"] = text(keywords, "AORKEY")
        centre = position(text(keywords, "RA_REF"), text(keywords, "DEC_REF"))
        if keywords.get("AOT_TYPE") == "IrsMap" and centre[0] is not None:
            fields["ra"], fields["dec"] = centre
    if is_moving(keywords):
        fields |= {"ra": None, "dec": None, "moving": True}
    return fields

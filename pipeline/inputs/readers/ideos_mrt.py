"""The header of an IDEOS ``.mrt`` spectrum."""

from typing import Any

import numpy as np

from ideos.pipeline.core.sky import mean_position
from ideos.pipeline.inputs.readers.keywords import number, position, text
from ideos.pipeline.tables import Table


def is_ideos(table: Table) -> bool:
    """Whether the table is a spectrum from the IDEOS atlas."""
    return "IDEOS ID" in table.keywords


def ideos_fields(table: Table) -> dict[str, Any]:
    """The `Header` fields in the comments above the spectrum."""
    keywords = table.keywords
    # The position is given for each nod of each order; those not observed are 0, 0.
    pairs = [
        position(ra, dec) for ra, dec in zip(_list(table, "RA"), _list(table, "Dec"), strict=False)
    ]
    known = np.array([pair for pair in pairs if pair[0] is not None])
    ra, dec = mean_position(*known.T) if len(known) else (None, None)
    extraction = (text(keywords, "EXTRACTION TYPE") or "").lower()
    z = number(keywords, "REDSHIFT")
    fields = {
        "name": text(keywords, "TARGET"),
        "target": _first(text(keywords, "AOR OBJECT NAME GIVEN BY PROPOSER")),
        "aor_label": _first(text(keywords, "AOR LABEL GIVEN BY PROPOSER")),
        "ra": ra,
        "dec": dec,
        "z": z,
        "z_type": None if z is None else _redshift_type(text(keywords, "REDSHIFT ORIGIN") or ""),
        "extraction": next((kind for kind in ("optimal", "tapered") if kind in extraction), None),
    }
    identifier = text(keywords, "IDEOS ID")
    return {**fields, "id": identifier} if identifier else fields


def _list(table: Table, start: str) -> list[str]:
    lines = (line.lstrip("# ") for line in table.grid.preamble)
    return next(
        (line.rpartition(":")[2].split() for line in lines if line.startswith(f"{start} [")), []
    )


def _first(names: str | None) -> str | None:
    return names.partition(" & ")[0] if names else None


def _redshift_type(origin: str) -> str:
    """A redshift that IDEOS took from this very spectrum is no independent check of ours."""
    origin = origin.lower()
    if "from ned" not in origin:
        return "IRS" if "irs" in origin else "UNKNOWN"
    for words, kind in (("irs origin", "IRS"), ("spectroscopic", "SPEC"), ("photometric", "PHOT")):
        if words in origin:
            return kind
    return "UNKNOWN"

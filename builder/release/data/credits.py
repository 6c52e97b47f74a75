"""Which instruments, archives and services a release used, and the credit that each asks for."""

from ideos.builder.release.data.info import CASSIS_REFERENCE, Counts, ReleaseInfo
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.counterparts.ned.options import ACKNOWLEDGEMENT
from ideos.pipeline.counterparts.simbad import table as simbad

CASSIS_FOOTNOTE = (
    "The Combined Atlas of Sources with Spitzer/IRS Spectra (CASSIS) is a product of the Infrared"
    " Science Center at Cornell University, supported by NASA and JPL."
)


def instruments(counts: Counts) -> str:
    """``Spitzer/IRS``, or ``Spitzer/IRS (307) and JWST/MIRI MRS (1)``."""
    used = counts.instrument or {IRS.label: counts.sources}
    if len(used) == 1:
        return next(iter(used))
    *first, last = (f"{label} ({count})" for label, count in used.items())
    return f"{', '.join(first)} and {last}"


def missions(counts: Counts) -> list[str]:
    """The observatories that the instruments' names give."""
    labels = counts.instrument or [IRS.label]
    return list(dict.fromkeys(label.partition("/")[0] for label in labels if "/" in label))


def from_cassis(info: ReleaseInfo, counts: Counts) -> int:
    """How many sources have a real CASSIS spectrum."""
    if info.simulated:
        return 0
    if counts.from_cassis is None:
        return min(sum(counts.cassis_version.values()), counts.sources)
    return counts.from_cassis


def cassis_label(info: ReleaseInfo, counts: Counts) -> str | None:
    """``CASSIS 7``, with the number of sources unless it is all of them."""
    if not (count := from_cassis(info, counts)):
        return None
    name = f"CASSIS {', '.join(info.cassis_versions)}".strip()
    return name if count == counts.sources else f"{name} for {count} of {counts.sources} sources"


def cassis_sentence(info: ReleaseInfo, counts: Counts) -> str | None:
    """How much of the release comes from CASSIS, if any does."""
    if not (count := from_cassis(info, counts)):
        return None
    whose = "" if count == counts.sources else f" of {count} of the {counts.sources} sources"
    version = f" version {' and '.join(info.cassis_versions)}" * bool(info.cassis_versions)
    return f"The spectra{whose} come from CASSIS{version} ({CASSIS_REFERENCE})."


def acknowledgements(info: ReleaseInfo, counts: Counts) -> list[str]:
    """The sentences that CASSIS, NED and SIMBAD ask for, of those that were used."""
    asked = {
        CASSIS_FOOTNOTE: from_cassis(info, counts),
        ACKNOWLEDGEMENT: counts.in_ned,
        simbad.ACKNOWLEDGEMENT: counts.uses_simbad,
    }
    return [sentence for sentence, used in asked.items() if used]

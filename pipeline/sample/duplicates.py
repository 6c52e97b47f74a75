"""Files that share an id: one observation in several forms, or a clash of names."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ideos.pipeline.inputs.records import Exclusion, Header, Observation
from ideos.pipeline.sample.select import SelectionRules, leave_out

# The FITS image keeps most digits and tells its extraction.
_FORMAT_RANK = {"cassis_fits": 0, "cassis_vo": 1, "cassis_ipac": 2}


def resolve_duplicates(
    observations: Iterable[Observation], rules: SelectionRules
) -> tuple[list[list[Observation]], list[Exclusion]]:
    """For each id, the files that are used; and the files that are not.

    An id has several files in use only where each brings other orders, as the tables of an
    unpacked VO archive do.
    """
    by_id = defaultdict(list)
    for observation in observations:
        by_id[observation.header.id.casefold()].append(observation)
    chosen, exclusions = [], []
    for _, files in sorted(by_id.items()):
        extents = [file.header.extent for file in files if file.header.extent is not None]
        extent = max(extents, default=None)
        extended = extent is not None and extent > rules.tapered_above_extent
        wanted = "tapered" if extended else "optimal"
        best, *others = sorted(files, key=lambda file: _preference(file.header, wanted))
        used = [best]
        for other in others:
            reason, detail = _why_not(other, best, extent)
            taken = {name for file in used for name in file.header.segments}
            complements = reason == "duplicate" and _is_cassis(other.header)
            rest, exclusion = leave_out(other, reason, detail, taken if complements else ())
            used += [rest] if rest else []
            exclusions += [exclusion] if exclusion else []
        chosen.append(used)
    return chosen, exclusions


def without_combined_exposures(
    observations: Iterable[Observation],
) -> tuple[list[Observation], list[Exclusion]]:
    """The observations, less JWST's single exposures where their combination is there too."""
    observations, kept, exclusions = list(observations), [], []
    headers = sorted((one.header for one in observations if one.header.visit), key=lambda h: h.file)
    combined = {(h.visit, h.slitlet): h for h in reversed(headers) if not h.single_exposure}
    for observation in observations:
        header = observation.header
        whole = combined.get((header.visit, header.slitlet)) if header.single_exposure else None
        # A row of a source table that names just this exposure means it.
        if whole is None or (header.listed and header.part_of is None):
            kept.append(observation)
        else:
            detail = f"a single exposure; the pipeline's combination, as in {whole.file}, is used"
            exclusions.append(
                Exclusion(file=header.file, reason="duplicate", detail=detail, id=header.id)
            )
    return kept, exclusions


def _is_cassis(header: Header) -> bool:
    return header.format in _FORMAT_RANK and (not header.listed or header.part_of is not None)


def _version(header: Header) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d{1,9}", header.cassis_version or ""))


def _preference(header: Header, wanted: str) -> tuple[object, ...]:
    return (
        not header.listed,
        [-part for part in (*_version(header), 0, 0, 0)[:3]],
        (header.extraction or "optimal") != wanted,
        _FORMAT_RANK.get(header.format, len(_FORMAT_RANK)),
        -len(header.segments),
        len(header.file),
        header.file,
        header.sha256,
    )


def _why_not(other: Observation, best: Observation, extent: float | None) -> tuple[str, str]:
    header, used = other.header, best.header
    if _is_cassis(header) and _is_cassis(used):
        if _version(header) != _version(used):
            return "older_version", f"{used.file} is from CASSIS version {used.cassis_version}"
        if header.extraction and used.extraction and header.extraction != used.extraction:
            size = "of unknown extent" if extent is None else f"{extent:.2f} arcsec across"
            choice = f"the {used.extraction} extraction, {used.file}, is used"
            return "other_extraction", f"{choice} for a source {size}"
    elif not _same_values(other, best):
        how = "is also" if header.id == used.id else "differs only in letter case from"
        return "duplicate_id", f"its id {how} that of {used.file}, another spectrum; rename one"
    return "duplicate", f"the same observation as {used.file}, which is used"


def _same_values(first: Observation, second: Observation) -> bool:
    one, two = first.spectrum, second.spectrum
    return (
        one.flux.shape == two.flux.shape
        and np.allclose(one.wavelength, two.wavelength, rtol=1e-4)
        and np.allclose(one.flux, two.flux, rtol=1e-3, atol=1e-4 * np.abs(one.flux).max())
    )

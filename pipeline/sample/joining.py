"""Which observations are of one source: the parts of one observation, and those at one position."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ideos.pipeline.core.instrument import MIRI_MRS
from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.sky import neighbours, separation
from ideos.pipeline.inputs.records import PART_ARCSEC, Exclusion, Header, Observation
from ideos.pipeline.sample.select import SelectionRules


def leaders(headers: Sequence[Header], rules: SelectionRules) -> list[int]:
    """For each observation, the senior one that it joins, which may be itself.

    It joins only one that leads a source, so a row of pointings across a galaxy does not chain;
    and only one of its own instrument.
    """
    first_parts = _first_parts(headers)
    positions = np.full((len(headers), 2), np.nan)
    for index, header in enumerate(headers):
        may_merge = first_parts[index] == index and (rules.merge_listed or not header.listed)
        if header.ra is not None and may_merge:
            positions[index] = header.ra, header.dec
    ra, dec = positions.T
    found = list(range(len(headers)))
    if rules.merge_radius and np.isfinite(ra).sum() > 1:
        for index, near in enumerate(neighbours(ra, dec, ra, dec, radius=rules.merge_radius)):
            alike = (i for i in near if _may_join(headers[i], headers[index]))
            found[index] = next((i for i in alike if i < index and found[i] == i), index)
    return [found[first] for first in first_parts]


def without_scattered_parts(
    units: list[list[Observation]],
) -> tuple[list[list[Observation]], list[Exclusion]]:
    """The observations, less those of any table row whose files lie at several positions."""
    first: dict[str, Header] = {}
    scattered = set()
    for header in (files[0].header for files in units):
        if header.listed and header.part_of and (header.ra is not None or header.slitlet):
            senior = first.setdefault(header.part_of, header)
            is_near = _are_near(senior, header) and not _are_other_slitlets(senior, header)
            scattered |= set() if is_near else {header.part_of}
    detail = (
        f"its row's files are of several slitlets, or over {PART_ARCSEC:g} arcsec apart; give each"
        " galaxy its own row"
    )
    kept, exclusions = [], []
    for files in units:
        row = files[0].header.part_of
        if files[0].header.listed and row in scattered:
            exclusions += [
                Exclusion(file=file.header.file, reason="other_target", detail=detail, id=row)
                for file in files
            ]
        else:
            kept.append(files)
    return kept, exclusions


def own_id(headers: Sequence[Header]) -> str:
    """The id of a new source: that of its senior file, or what that shares with its other parts."""
    first = headers[0]
    if first.part_of and first.listed:
        return first.part_of
    if first.part_of and any(other.part_of == first.part_of for other in headers[1:]):
        return first.part_of.rpartition("/")[2]
    return first.id


def joining_warnings(sources: Sequence[tuple[str, Header]], rules: SelectionRules) -> Iterator[str]:
    """What may be one galaxy but was left as several, from each source's id and senior header."""
    lone = [key for key, header in sources if _is_lone_band(key, header)]
    if len(lone) > 1:
        yield (
            f"{lone[0]} and {len(lone) - 1} more hold a part of the MRS range each, and nothing "
            "says whose. If they are one galaxy, give as the input a source table with the two "
            "lines 'id,file' and 'my_galaxy,FOLDER', or a pattern such as FOLDER/*.fits."
        )
    placed = [(key, header) for key, header in sources if header.ra is not None]
    if len({header.instrument for _, header in placed}) > 1:
        ra, dec = np.array([(header.ra, header.dec) for _, header in placed]).T
        for index, near in enumerate(neighbours(ra, dec, ra, dec, radius=rules.merge_radius)):
            key, header = placed[index]
            for other_key, other in (placed[i] for i in near if i > index):
                if other.instrument != header.instrument:
                    yield (
                        f"{key} ({header.instrument}) and {other_key} ({other.instrument}) are at "
                        "one position; the spectra of different instruments stay separate sources."
                    )


def _first_parts(headers: Sequence[Header]) -> list[int]:
    """For each file, the first that is a part of the same observation of the same target."""
    firsts: dict[object, list[int]] = defaultdict(list)
    found = list(range(len(headers)))
    for index, header in enumerate(headers):
        if header.part_of is not None:
            name = None if header.listed else name_key(header.name or "")
            earlier = firsts[header.part_of, header.instrument, header.listed, name]
            near = (i for i in earlier if header.listed or _are_near(headers[i], header))
            found[index] = next(near, index)
            earlier += [index] if found[index] == index else []
    return found


def _may_join(first: Header, second: Header) -> bool:
    return first.instrument == second.instrument and not _are_other_slitlets(first, second)


def _are_other_slitlets(first: Header, second: Header) -> bool:
    return first.visit == second.visit and first.slitlet != second.slitlet


def _are_near(first: Header, second: Header) -> bool:
    if first.ra is None or first.dec is None or second.ra is None or second.dec is None:
        return True
    return bool(separation(first.ra, first.dec, second.ra, second.dec) < PART_ARCSEC)


def _is_lone_band(source_id: str, header: Header) -> bool:
    is_band = header.instrument == MIRI_MRS.name and len(header.segments) <= 4
    return is_band and source_id == header.id and header.ra is None and not header.listed

"""Observations at one position made into one source with one stitched spectrum."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.made_up import MADE_UP_FLAGS
from ideos.pipeline.core.orders import covered_segments
from ideos.pipeline.core.sky import mean_position
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.listing import list_inputs, read_input
from ideos.pipeline.inputs.records import Exclusion, Header, Observation
from ideos.pipeline.sample.average import combine
from ideos.pipeline.sample.duplicates import resolve_duplicates, without_combined_exposures
from ideos.pipeline.sample.joining import leaders, own_id, without_scattered_parts
from ideos.pipeline.sample.select import SelectionRules
from ideos.pipeline.sample.source import Source
from ideos.pipeline.stitch.levelling import STITCH_FLAGS, StitchOverride, stitch

SOURCE_FLAGS = {
    "flux_unit_unknown": "The file states no flux density unit; its values are given as if in Jy.",
    "negative_flux": "Most fluxes are negative: the sign, or the sky subtraction, is wrong.",
    "out_of_range": "The file has photometry, or pixels out of range, which are not used.",
    **STITCH_FLAGS,
    **MADE_UP_FLAGS,
    "instrument_guessed": "Nothing names the instrument, and the pixels are not its own.",
    "sky_not_subtracted": "No sky was taken off this extended source, so it is in the continuum.",
    "whole_field": "The fluxes are of the whole field of one MRS channel: 3, or else the nearest.",
}

_MOSTLY = 0.75


@dataclass(frozen=True)
class Group:
    """The observations of one source, earliest first."""

    id: str
    observations: tuple[Observation, ...]


def group(
    observations: Iterable[Observation],
    rules: SelectionRules,
    known_ids: Mapping[str, str] | None = None,
) -> tuple[list[Group], list[Exclusion]]:
    """The sources, in id order, and the files that only repeat another.

    Args:
        known_ids: The source id under which each observation id was last published. A source
            keeps that id; a new one takes the id of its earliest observation.
    """
    known_ids = known_ids or {}
    observations, exposures = without_combined_exposures(observations)
    units, exclusions = resolve_duplicates(observations, rules)
    exclusions += exposures
    units, scattered = without_scattered_parts(units)
    exclusions += scattered
    units.sort(key=lambda files: _seniority(files[0].header, known_ids))
    members: dict[int, list[Observation]] = {}
    for files, leader in zip(
        units, leaders([files[0].header for files in units], rules), strict=True
    ):
        members.setdefault(leader, []).extend(files)
    owner = {file.header.id.casefold(): key for key, files in members.items() for file in files}
    groups = []
    for key, files in members.items():
        header = files[0].header
        new_id = own_id([file.header for file in files])
        published = new_id if header.listed else known_ids.get(header.id, new_id)
        # When a source is split, its id stays with the observation that it is named after.
        name = published if owner.setdefault(published.casefold(), key) == key else header.id
        files.sort(key=lambda file: _seniority(file.header, {}))
        groups.append(Group(name, tuple(files)))
    return sorted(groups, key=lambda found: found.id), exclusions


def make_source(group: Group, override: StitchOverride | None = None) -> Source:
    """The source: its observations joined, averaged and stitched."""
    headers = tuple(observation.header for observation in group.observations)
    # One spectrum under two ids is one measurement.
    distinct = {file.spectrum.flux.tobytes(): file.spectrum for file in group.observations}
    orders = combine(list(distinct.values()))
    stitched = stitch(orders, override)
    names = [header.name for header in headers] + [header.target for header in headers]
    flags = {flag for header in headers for flag in header.flags} | set(stitched.flags)
    if np.mean(stitched.spectrum.flux < 0) > _MOSTLY:
        flags.add("negative_flux")
    ra, dec = _position(headers)
    raised = tuple(flag for flag in SOURCE_FLAGS if flag in flags)
    return Source(
        id=group.id,
        name=next(filter(None, names), None),
        ra=ra,
        dec=dec,
        observations=headers,
        orders=orders,
        spectrum=replace(stitched.spectrum, flags=raised),
        segments=covered_segments(orders),
        fingerprint=_fingerprint(stitched.spectrum),
        corrections=stitched.corrections,
        joints=stitched.joints,
        flags=raised,
    )


def field_note(source: Source) -> str | None:
    """Which field the fluxes of an extended MRS source are of, since each channel has its own."""
    if "whole_field" not in source.flags:
        return None
    channel = min({band[0] for band in source.segments}, key=lambda c: abs(int(c) - 2.9), default=3)
    return (
        f"an extended source, summed over a field that grows with the channel; the stitched fluxes"
        f" are those of the field of channel {channel}"
    )


def read_source(path: Path) -> Source:
    """The stitched source in a spectrum file, or in a folder or archive of its parts.

    No selection is applied.

    Raises:
        InputError: If the path holds no usable spectrum, or those of several sources.
    """
    listing = list_inputs(path, tables=False)
    results = [*map(read_input, listing.files), *listing.exclusions]
    observations = [result for result in results if isinstance(result, Observation)]
    failures = [result for result in results if isinstance(result, Exclusion)]
    for failure in failures:
        if not observations or failure.reason not in ("not_spectrum", "sky"):
            where = "" if failure.file == path.name else f"{failure.file}: "
            raise InputError(path, where + failure.detail)
    groups, _ = group(observations, SelectionRules())
    if len(groups) != 1:
        raise InputError(path, f"expected the spectrum of one source, got {len(groups)}")
    return make_source(groups[0])


def _seniority(header: Header, known_ids: Mapping[str, str]) -> tuple[object, ...]:
    """The user's ids first, then published ones, then by date and AOR key."""
    return (
        not header.listed,
        known_ids.get(header.id) != header.id,
        header.id not in known_ids,
        math.inf if header.mjd is None else header.mjd,
        len(header.id),
        header.id,
        header.file,
    )


def _position(headers: tuple[Header, ...]) -> tuple[float | None, float | None]:
    """The mean extraction position; SL's if there is one, since its pixels are finer."""
    placed = [header for header in headers if header.ra is not None]
    best = [h for h in placed if any(name.startswith("SL") for name in h.segments)] or placed
    if len(best) < 2:
        return (best[0].ra, best[0].dec) if best else (None, None)
    return mean_position(*np.array([(header.ra, header.dec) for header in best]).T)


def _fingerprint(spectrum: Spectrum) -> str:
    """A hash of the values, rounded so that another machine's last digits do not change it."""
    unit = float(np.abs(spectrum.flux).max()) or 1.0
    # The odd shift keeps values typed with few digits away from the rounding boundaries.
    rounded = np.round(np.array([spectrum.wavelength * 1e3, spectrum.flux / unit * 1e4]) + 0.01234)
    return hashlib.sha256(rounded.astype("<i4").tobytes()).hexdigest()[:12]

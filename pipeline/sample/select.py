"""Which observations, and which of their orders, the catalog uses (section 2 of the paper)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from ideos.pipeline.core.instrument import IRS, MIRI_MRS
from ideos.pipeline.core.irs import PIXEL_ARCSEC, SEGMENT_INDEX
from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.orders import nominal_orders
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.records import Exclusion, Header, Observation

# For each id or file in the user's list, the segments to drop; an empty set drops them all.
_UserList = dict[str, list[frozenset[str]]]
_SEGMENT_NAMES = (*SEGMENT_INDEX, *MIRI_MRS.bands)


@dataclass(frozen=True, kw_only=True)
class SelectionRules:
    """The settings of selection and merging. A rule passes a file that lacks its value.

    Attributes:
        galactic_programmes: Spitzer programme ids whose targets are Galactic.
        min_distance_mpc: Sources at this distance or nearer are left out.
        min_detection: The lowest CASSIS detection level (DETLVL) that is kept.
        max_offset_sl: Largest pointing error for the SL orders, arcsec.
        max_offset_ll: Largest pointing error for the LL orders, arcsec.
        exclude: Observation ids or files to leave out; ``"ID:SL1,LL"`` drops only those orders,
            and ``"ID:4C"`` that band.
        tapered_above_extent: The tapered extraction is preferred above this size, arcsec.
        merge_radius: Observations this close are one source, arcsec; 0 merges none.
        merge_listed: Whether the rows of a source table are merged by position too.
        set_aside: Whether a build sets aside the sources that it finds to be Galactic.
        galactic, extragalactic: Ids, names or files of sources that are so, whatever it finds.
        extragalactic_programmes: Programme ids whose targets are all galaxies.
    """

    galactic_programmes: tuple[int, ...] = ()
    min_distance_mpc: float = 4.5
    min_detection: float = 1.0
    max_offset_sl: float = PIXEL_ARCSEC["SL"]
    max_offset_ll: float = PIXEL_ARCSEC["LL"]
    exclude: tuple[str, ...] = ()
    tapered_above_extent: float = 2.0
    merge_radius: float = 3.0
    merge_listed: bool = False
    set_aside: bool = True
    galactic: tuple[str, ...] = ()
    extragalactic: tuple[str, ...] = ()
    extragalactic_programmes: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, int | float) and not value >= 0:
                raise ValueError(f"{name}: expected zero or more, got {value}")
        if self.merge_radius > 60:
            raise ValueError(f"merge_radius: expected at most 60 arcsec, got {self.merge_radius}")
        for kind, other in (
            ("galactic", "extragalactic"),
            ("galactic_programmes", "extragalactic_programmes"),
        ):
            if both := set(getattr(self, kind)) & set(getattr(self, other)):
                raise ValueError(f"{other}: {min(both)!r} is in {kind} too; keep it in one")


def select(
    observations: Iterable[Observation], rules: SelectionRules
) -> tuple[list[Observation], list[Exclusion]]:
    """The observations that pass, without any dropped orders, and what was left out."""
    user_list: _UserList = defaultdict(list)
    for target, segments in map(_parse_exclusion, rules.exclude):
        user_list[target].append(segments)
    kept, exclusions = [], []
    for observation in observations:
        for failure in _failures(observation.header, rules, user_list):
            rest, exclusion = leave_out(observation, *failure)
            exclusions += [exclusion] if exclusion else []
            if rest is None:
                break
            observation = rest
        else:
            kept.append(observation)
    return kept, exclusions


def unmatched_exclusions(observations: Sequence[Observation], rules: SelectionRules) -> list[str]:
    """The entries of ``rules.exclude`` that name no observation, and so may be mistyped."""
    if not rules.exclude:
        return []
    names = {name for observation in observations for name in _names(observation.header)}
    return [entry for entry in rules.exclude if _parse_exclusion(entry)[0] not in names]


def leave_out(
    observation: Observation, reason: str, detail: str, segments: Iterable[str] = ()
) -> tuple[Observation | None, Exclusion | None]:
    """What remains of an observation without these segments (all, if none), and the record."""
    header = observation.header
    unwanted = set(segments) or set(header.segments)
    dropped = tuple(name for name in header.segments if name in unwanted)
    remaining = tuple(name for name in header.segments if name not in unwanted)
    record = Exclusion(file=header.file, reason=reason, detail=detail, id=header.id)
    if unwanted and not dropped:
        return observation, None
    if not remaining:
        return None, record
    rest = Observation(replace(header, segments=remaining), only(observation.spectrum, remaining))
    return rest, replace(record, segments=dropped)


def only(spectrum: Spectrum, segments: Sequence[str]) -> Spectrum:
    """The pixels of these orders or bands."""
    instrument, labels = spectrum.instrument, spectrum.segment
    if instrument == IRS:
        labels = nominal_orders(spectrum.wavelength) if labels is None else labels
        return spectrum.take(np.isin(labels, [SEGMENT_INDEX[name] for name in segments]))
    bands = [instrument.bands.index(name) for name in segments]
    return spectrum.take(np.isin(instrument.pieces(spectrum.wavelength), bands))


def _failures(
    header: Header, rules: SelectionRules, user_list: _UserList
) -> Iterator[tuple[str, str, Iterable[str]]]:
    """The reason, detail and segments (none for all) of each rule that the observation fails."""
    if header.programme in rules.galactic_programmes and not is_named(header, rules.extragalactic):
        yield "galactic", f"programme {header.programme} is listed as Galactic", ()
    if header.distance_mpc is not None and header.distance_mpc <= rules.min_distance_mpc:
        limit = f"{rules.min_distance_mpc:g} Mpc"
        yield "too_near", f"at {header.distance_mpc:g} Mpc it is not beyond {limit}", ()
    if header.detection is not None and header.detection < rules.min_detection:
        limit = f"{rules.min_detection:g}"
        yield "undetected", f"the detection level is {header.detection:g}, below {limit}", ()
    for name in _names(header) if user_list else ():
        for segments in user_list.get(name, ()):
            yield "user", "in the project's list of exclusions", segments
    if header.offset is not None:
        limits = {"SL": rules.max_offset_sl, "LL": rules.max_offset_ll}
        failed = {module: most for module, most in limits.items() if header.offset > most}
        if failed:
            allowed = " and ".join(f"{most:g} in {module}" for module, most in failed.items())
            detail = f"extracted {header.offset:.2f} arcsec from the requested position"
            yield "pointing", f"{detail}; the limit is {allowed}", _segments_of(failed)


def is_named(header: Header, entries: Iterable[str]) -> bool:
    """Whether a list in the settings holds the observation's id, file or name."""
    for entry in entries:
        if _parse_exclusion(entry)[0] in _names(header):
            return True
        own = (header.name, header.target, header.simbad_name, *header.aliases)
        if name_key(entry) in (name_key(name) for name in own if name):
            return True
    return False


def _names(header: Header) -> list[str]:
    """What the user's list may call an observation: its id, AOR key, source or file."""
    names = [header.id, header.file, PurePosixPath(header.file).name]
    if header.part_of:
        names.append(header.part_of if header.listed else header.part_of.rpartition("/")[2])
    if header.format.startswith("cassis") and not header.listed:
        names.append(header.id.partition("_")[0])
    return list(dict.fromkeys(name.casefold() for name in names))


def _parse_exclusion(entry: str) -> tuple[str, frozenset[str]]:
    target, _, suffix = entry.rpartition(":")
    parts = suffix.upper().replace(",", " ").split()
    if not target or not parts or not all(p in (*_SEGMENT_NAMES, *PIXEL_ARCSEC) for p in parts):
        target, parts = entry, []
    return target.strip().replace("\\", "/").casefold(), _segments_of(parts)


def _segments_of(names: Iterable[str]) -> frozenset[str]:
    """The orders that these orders and modules stand for."""
    return frozenset(order for name in names for order in _SEGMENT_NAMES if order.startswith(name))

"""Each source's counterpart and literature, from all the evidence and what people chose."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.names import name_key
from ideos.pipeline.counterparts.candidates import BEAM_ARCSEC, around, merged, placed
from ideos.pipeline.counterparts.headers import renamed, rule_on, with_headers, without_guesses
from ideos.pipeline.counterparts.identify import explained, identify
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.ned.snapshot import Snapshot
from ideos.pipeline.counterparts.records import Candidate, Identification, Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.case import LIKELY
from ideos.pipeline.verify.decisions import NO_COUNTERPART, resolve
from ideos.pipeline.verify.records import Review

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class AssessOptions:
    """How counterparts are chosen and redshifts verified.

    Attributes:
        posterior: Whether ``z_post`` takes part; without it the steps are the paper's.
        beam_arcsec: Any catalogued object this near is a candidate.
        far_arcsec: So is one this near with a coarse position or the target's name.
    """

    posterior: bool = True
    beam_arcsec: float = BEAM_ARCSEC
    far_arcsec: float = 20.0

    def __post_init__(self) -> None:
        if not 0 < self.beam_arcsec <= self.far_arcsec <= 120:
            raise IdeosError(
                "beam_arcsec and far_arcsec: expected 0 < beam_arcsec <= far_arcsec <= 120, "
                f"got {self.beam_arcsec} and {self.far_arcsec}"
            )


class Identified(NamedTuple):
    """A source, without a name that proved to be a neighbour's, and what is known of it."""

    source: Source
    identification: Identification
    literature: Literature
    review: Review


def identify_all(
    sources: Sequence[Source],
    redshifts: Sequence[Redshift | None],
    evidence: Evidence,
    options: AssessOptions,
) -> Iterator[Identified]:
    """Each source's identity. A redshift that is given may choose among its candidates."""
    far, beam, snapshot = options.far_arcsec, options.beam_arcsec, evidence.snapshot
    from_ned = snapshot.candidates(sources, far, beam) if snapshot else [None] * len(sources)
    own = around(sources, evidence.counterparts, radius=far)
    faint = around(sources, evidence.photometric, radius=beam)
    has_catalog = bool(evidence.photometric) or len(evidence.counterparts) > len(evidence.assigned)
    for source, redshift, ned, listed, photometric in zip(
        sources, redshifts, from_ned, own, faint, strict=True
    ):
        review = resolve(_rows_for(source, evidence.decisions), source.fingerprint)
        assigned = next(
            (evidence.assigned[i] for i in ids_of(source) if i in evidence.assigned), None
        )
        if assigned and assigned not in listed:
            listed = [assigned, *listed]
        uncovered = bool(snapshot) and ned is None and source.ra is not None
        # A photometric counterpart is for where NED has none, not for where it was not asked.
        objects = [*listed, *(ned or ()), *(() if uncovered else photometric)]
        candidates = _candidates(source, objects, evidence, far)
        searched = ned is not None or has_catalog
        measured, sure = _measured(redshift, options)
        if candidates or (searched and not uncovered and source.ra is not None):
            nameless = without_guesses(source)
            found = identify(nameless, candidates, redshifts=measured, sure=sure, beam=beam)
        else:
            found = Identification()
        if assigned:
            found = _overruled(found, assigned.name, "table")
        if review.counterpart:
            found = _overruled(found, review.counterpart, "review")
        if uncovered:
            flags = tuple(flag for flag in found.flags if flag != "no_counterpart")
            found = replace(found, flags=(*flags, "not_in_snapshot"))
        elif snapshot and ned and _is_unfetched(found.counterpart, ned, snapshot):
            found = replace(found, flags=(*found.flags, "not_in_snapshot"))
        yield _with_literature(source, found, review, evidence, measured[0] if sure else None)


def _candidates(
    source: Source, objects: Sequence[Candidate], evidence: Evidence, far: float
) -> list[Candidate]:
    """One candidate for each object in reach, with the user's redshifts for its name."""
    candidates = []
    for candidate in placed(source, merged(objects)):
        if candidate.origin == "NED" and (candidate.separation or 0) > far:
            continue
        if extra := evidence.by_name.get(name_key(candidate.name)):
            candidate = replace(candidate, measurements=(*extra, *candidate.measurements))
        candidates.append(candidate)
    return candidates


def _measured(redshift: Redshift | None, options: AssessOptions) -> tuple[list[float], bool]:
    """The redshifts that may choose a counterpart, and whether there is just one, reliable."""
    if redshift is None:
        return [], False
    z_post = redshift.z_post if options.posterior else None
    z, p_outlier = z_post, redshift.p_post_outlier
    if z_post is None:
        z, p_outlier = redshift.z_irs, redshift.p_005
    if z is not None and p_outlier is not None and p_outlier < LIKELY:
        return [z], True
    return [z for z in (redshift.z_irs, z_post) if z is not None], False


def _is_unfetched(chosen: Candidate | None, ned: Sequence[Candidate], snapshot: Snapshot) -> bool:
    """Whether a person chose an object of which NED was not asked for more than the cone gives."""
    return chosen is not None and any(
        c.measurements and c.name not in snapshot.redshifts
        for c in ned
        if name_key(c.name) == name_key(chosen.name)
    )


def _overruled(found: Identification, name: str, method: str) -> Identification:
    """The identification once a person has named the counterpart."""
    chosen = next((c for c in found.candidates if name_key(c.name) == name_key(name)), None)
    if chosen is None and name != NO_COUNTERPART:
        return replace(found, flags=(*found.flags, "review_unmatched"))
    # A person sees the redshifts too, so the other candidates still count towards a random match.
    rivals = found.rivals if method == "review" and chosen else ()
    flags = () if chosen else ("no_counterpart",)
    return explained(
        replace(
            found, counterpart=chosen, method=method, ambiguous=False, rivals=rivals, flags=flags
        )
    )


def _with_literature(
    source: Source, found: Identification, review: Review, evidence: Evidence, z_sure: float | None
) -> Identified:
    """Gather the counterpart's redshifts, the user's for this source, and the headers'."""
    rulings = [rule_on(header, found, z_sure) for header in source.observations]
    source = renamed(source, [ruling.header for ruling in rulings if ruling.drops_name])
    counterpart = found.counterpart
    rows = [*_rows_for(source, evidence.by_id), *(counterpart.measurements if counterpart else ())]
    # What is filed under the spectrum's name is not ours if that name is a candidate's.
    taken = {name_key(c.name) for c in found.candidates}
    keys = [key for key in dict.fromkeys(map(name_key, names_of(source))) if key not in taken]
    rows += [row for key in keys for row in evidence.by_name.get(key, ())]
    unsure = any(ruling.unsure for ruling in rulings)
    guessed = set(keys) - set(map(name_key, names_of(without_guesses(source))))
    found = replace(
        found,
        ambiguous=found.ambiguous or (unsure and any(key in evidence.by_name for key in guessed)),
        reasoning=(*found.reasoning, *dict.fromkeys(r.note for r in rulings if r.note)),
        flags=found.flags + ("unsure_header",) * unsure,
    )
    return Identified(source, found, summarise(with_headers(rows, rulings)), review)


def ids_of(source: Source) -> list[str]:
    """The ids that a table may use for a source: its own and its observations'."""
    return list(dict.fromkeys([source.id, *(header.id for header in source.observations)]))


def names_of(source: Source) -> list[str]:
    """The names that a table may use for a source."""
    targets = (header.target for header in source.observations)
    return [name for name in (source.name, source.id, *targets) if name]


def _rows_for(source: Source, table: Mapping[str, Sequence[T]]) -> list[T]:
    return (
        [row for source_id in ids_of(source) for row in table.get(source_id, ())] if table else []
    )

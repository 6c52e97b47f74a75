"""From measured sources to catalog entries: counterpart, literature, screening and verdict."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.catalog.identities import (
    AssessOptions,
    Identified,
    identify_all,
    ids_of,
    names_of,
)
from ideos.pipeline.core.names import NameKey, name_key
from ideos.pipeline.core.sky import neighbours
from ideos.pipeline.counterparts.candidates import coordinates
from ideos.pipeline.counterparts.simbad.match import best_match, matches
from ideos.pipeline.counterparts.simbad.table import SimbadObject
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.foreground.clues import SourceEvidence
from ideos.pipeline.foreground.screen import programmes, screen
from ideos.pipeline.sample.select import SelectionRules, is_named
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify import verify
from ideos.pipeline.verify.decisions import programme_id, resolve

__all__ = ["AssessOptions", "assess", "assessment_warnings", "control_redshifts"]

SAME_POSITION_ARCSEC = 5.0  # an LL pixel; nearer sources share their light
_DEFAULT_RULES = SelectionRules()


def assess(
    sources: Sequence[Source],
    redshifts: Sequence[Redshift],
    evidence: Evidence,
    options: AssessOptions,
    rules: SelectionRules = _DEFAULT_RULES,
) -> list[Entry]:
    """An entry for each source, set aside or not; ``redshifts`` are in the same order.

    The sources of a programme speak for each other, so a whole sample is assessed at once.
    """
    identified = list(identify_all(sources, redshifts, evidence, options))
    fields = evidence.simbad.around(sources) if evidence.simbad else [None] * len(sources)
    known = list(map(_known, identified, redshifts, fields))
    programme_reviews = {
        number: resolve(evidence.decisions.get(programme_id(number), ()), "")
        for number in {number for source in sources for number in programmes(source)}
    }
    reviews = [one.review for one in identified]
    screenings = screen(known, reviews, programme_reviews, rules)
    entries = []
    for one, review, screening in zip(known, reviews, screenings, strict=True):
        verdict = verify(
            one.redshift,
            one.literature,
            identification=one.identification,
            review=review,
            posterior=options.posterior,
            maybe_galactic=screening.evidence if screening.outcome != "galaxy" else None,
        )
        entries.append(
            Entry(
                source=one.source,
                redshift=one.redshift,
                identification=one.identification,
                literature=one.literature,
                verdict=verdict,
                decisions=review.decisions,
                screening=screening,
                simbad_names=_simbad_names(one, screening.outcome),
            )
        )
    return _with_shared_positions(entries)


def control_redshifts(
    sources: Sequence[Source], evidence: Evidence, options: AssessOptions
) -> dict[str, float]:
    """The control sample's redshifts by id. No measured redshift has a say in who belongs."""
    identified = identify_all(sources, [None] * len(sources), evidence, options)
    return {
        source.id: literature.default.z
        for source, identification, literature, _ in identified
        if literature.default and literature.control and not identification.ambiguous
    }


def known_ids(entries: Sequence[Entry]) -> set[str]:
    """What a decision or a table may call these sources, their observations and programmes."""
    ids = {known for entry in entries for known in ids_of(entry.source)}
    return ids | {programme_id(number) for entry in entries for number in programmes(entry.source)}


def assessment_warnings(
    entries: Sequence[Entry], evidence: Evidence, rules: SelectionRules = _DEFAULT_RULES
) -> list[str]:
    """What the curator should hear about: conflicts, outdated decisions, rows that fit nothing."""
    warnings = list(evidence.warnings)
    for entry in entries:
        if "review_conflict" in entry.verdict.flags:
            conflict = resolve(entry.decisions, entry.source.fingerprint).conflict
            warnings.append(f"Reviewers disagree on {entry.source.id}: {conflict}.")
    ids = known_ids(entries)
    kept = [entry for entry in entries if not entry.is_set_aside]
    names = _known_names(entries, evidence) if evidence.by_name else set()

    def flagged(flag: str) -> list[str]:
        return [entry.source.id for entry in kept if flag in entry.verdict.flags]

    def strangers(table: Iterable[str]) -> list[str]:
        return [source_id for source_id in table if source_id not in ids]

    def unmatched(listed: Iterable[str]) -> list[str]:
        headers = [header for entry in entries for header in entry.source.observations]
        return [name for name in listed if not any(is_named(h, [name]) for h in headers)]

    placed = [entry.source for entry in entries if entry.source.ra is not None]
    answers = evidence.simbad.around(placed) if evidence.simbad else [()] * len(placed)
    groups = {
        "Sources at one position, which may be one galaxy": _shared_positions(kept),
        "[selection] galactic matches no source": unmatched(rules.galactic),
        "[selection] extragalactic matches no source": unmatched(rules.extragalactic),
        "Decisions made on a spectrum that has since changed": flagged("review_stale"),
        "Decisions whose counterpart is not a candidate": flagged("review_unmatched"),
        "Decisions on ids that are not in the catalog": strangers(evidence.decisions),
        "Counterparts for ids that are not in the catalog": strangers(evidence.assigned),
        "Literature redshifts for ids that are not in the catalog": strangers(evidence.by_id),
        "Literature redshifts for names that match nothing": [
            " ".join(key) for key in evidence.by_name if key not in names
        ],
        "Sources missing from the NED snapshot, which `ideos ned` adds": flagged("not_in_snapshot"),
        "Sources missing from the SIMBAD table, which `ideos simbad` adds": [
            source.id for source, answer in zip(placed, answers, strict=True) if answer is None
        ],
    }
    for title, items in groups.items():
        if items:
            more = ", ..." * (len(items) > 5)
            warnings.append(f"{title} ({len(items)}): {', '.join(items[:5])}{more}")
    return warnings


def _known_names(entries: Sequence[Entry], evidence: Evidence) -> set[NameKey]:
    names = [name for entry in entries for name in names_of(entry.source)]
    names += [h.name for entry in entries for h in entry.source.observations if h.name]
    names += [c.name for entry in entries for c in entry.identification.candidates]
    return {*map(name_key, names), *(name_key(c.name) for c in evidence.counterparts)}


def _known(
    one: Identified, redshift: Redshift, field: Sequence[SimbadObject] | None
) -> SourceEvidence:
    nearby = matches(one.source, field or ())
    return SourceEvidence(
        source=one.source,
        redshift=redshift,
        identification=one.identification,
        literature=one.literature,
        simbad=best_match(one.source, one.identification, nearby),
        nearby=nearby,
    )


def _simbad_names(known: SourceEvidence, outcome: str) -> tuple[str, ...]:
    """The names of a source's object in SIMBAD, unless that is a star in front of a galaxy."""
    match = known.simbad
    if match is None or (
        outcome == "galaxy" and match.nature != "galaxy" and not match.bears(known.source.name)
    ):
        return ()
    return tuple(match.names)


def _with_shared_positions(entries: Sequence[Entry]) -> list[Entry]:
    if not entries:
        return []
    ra, dec = coordinates([entry.source for entry in entries])
    marked = []
    for entry, near in zip(
        entries, neighbours(ra, dec, ra, dec, radius=SAME_POSITION_ARCSEC), strict=True
    ):
        others = (entries[index] for index in near if entries[index] is not entry)
        ids = tuple(other.source.id for other in others if not other.is_set_aside)
        marked.append(replace(entry, same_position=ids) if ids else entry)
    return marked


def _shared_positions(entries: Sequence[Entry]) -> list[str]:
    """The pairs of sources at one position. Reading has warned of those of two instruments."""
    instruments = {entry.source.id: entry.source.spectrum.instrument for entry in entries}
    return [
        f"{entry.source.id} and {other}"
        for entry in entries
        for other in entry.same_position
        if entry.source.id < other and instruments[other] == instruments[entry.source.id]
    ]

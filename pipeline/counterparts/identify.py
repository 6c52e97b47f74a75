"""Choosing a source's counterpart among the candidates (section 5 of the paper)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ideos.pipeline.core.irs import PIXEL_ARCSEC
from ideos.pipeline.core.names import mentions
from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.candidates import (
    is_coarse,
    is_eligible,
    is_one_galaxy,
    observers_names,
)
from ideos.pipeline.counterparts.literature import comparable
from ideos.pipeline.counterparts.records import Candidate, Identification
from ideos.pipeline.sample.source import Source

METHODS = {
    "position": "It is the only candidate at the position.",
    "redshift": "Among several candidates, its redshift agrees with the IRS spectrum's.",
    "name": "It is the target that the observer named.",
    "coarse": "It is the only candidate, and its catalogued position is coarse.",
    "nearest": "Nothing tells the candidates apart, so the nearest is taken, or the nearest "
    "with a redshift in the error circle.",
    "photometric": "It comes from the photometric catalog, for want of any other candidate.",
    "table": "The project's counterpart table assigns it to this source.",
    "review": "A reviewer decided on the counterpart.",
    "none": "No catalogued object fits the position.",
    "not_searched": "No catalog was searched at this position.",
}

# 1σ, arcsec: a source centred by peak-up or by two crossed slits, and a catalogued position.
CENTRED_ARCSEC = 0.5
CATALOG_ARCSEC = 0.5


def position_error(source: Source) -> float:
    """The 1σ error of the extraction position, arcsec: the long side of the paper's error box.

    A slit fixes the position along its length to a tenth of a pixel. Across it, only the other
    module's slit or a peak-up does better than a pixel.
    """
    modules = {segment[:2] for segment in source.segments}
    if modules >= set(PIXEL_ARCSEC) or any(header.peakup for header in source.observations):
        return CENTRED_ARCSEC
    return PIXEL_ARCSEC["SL" if "SL" in modules else "LL"]


def identify(
    source: Source,
    candidates: Sequence[Candidate],
    *,
    redshifts: Sequence[float] = (),
    beam: float = 7.0,
) -> Identification:
    """The counterpart among catalogued objects, or among photometric ones if those hold none.

    Args:
        candidates: With separations, nearest first, out to the limit for far matches.
        redshifts: Those measured from the spectrum; leave out for a choice that ignores them.
        beam: The radius within which any candidate competes, arcsec.
    """
    error = position_error(source)

    def in_circle(candidate: Candidate) -> bool:
        theirs = CATALOG_ARCSEC if candidate.position_error is None else candidate.position_error
        return _within(candidate, min(2 * math.hypot(error, theirs), beam))

    radius = round(min(2 * math.hypot(error, CATALOG_ARCSEC), beam), 2)
    for photometric in (False, True):
        listed = [c for c in candidates if (c.origin == "photometric") == photometric]
        pool = _contenders(source, listed, beam, in_circle)
        if pool:
            found = _choose(source, pool, redshifts, beam, in_circle)
            found = replace(found, method="photometric") if photometric else found
            return explained(replace(found, candidates=tuple(candidates), error_radius=radius))
    return Identification(
        candidates=tuple(candidates),
        method="none",
        error_radius=radius,
        flags=("no_counterpart",),
        reasoning=(METHODS["none"],),
    )


def explained(identification: Identification) -> Identification:
    """The identification with its reasoning in words."""
    counterpart = identification.counterpart
    if counterpart is None:
        lead = "There is no counterpart."
    else:
        away = "" if counterpart.separation is None else f", {counterpart.separation:.1f}″ away"
        lead = f"The counterpart is {counterpart.name}{away}."
    sentences = [lead, METHODS[identification.method]]
    if identification.ambiguous and identification.method != "nearest":
        sentences.append("Another candidate remains possible.")
    if identification.rivals:
        count = len(identification.rivals)
        sentences.append(f"All the candidates' redshifts ({count}) count towards a random match.")
    return replace(identification, reasoning=(" ".join(sentences),))


def _contenders(
    source: Source, listed: Sequence[Candidate], beam: float, in_circle: Callable[[Candidate], bool]
) -> list[Candidate]:
    """Those in the beam, and far ones with a coarse position or the target's name.

    A named galaxy far from a position that has its own candidate is a mispointing, not a match.
    """
    eligible = [c for c in listed if is_eligible(c)]
    occupied = any(map(in_circle, eligible))
    pool = [
        c
        for c in eligible
        if _within(c, beam) or is_coarse(c) or (not occupied and _named(source, [c]))
    ]
    if any(is_one_galaxy(c) and _within(c, beam) for c in pool):
        return [c for c in pool if is_one_galaxy(c)]
    return pool


def _choose(
    source: Source,
    pool: list[Candidate],
    redshifts: Sequence[float],
    beam: float,
    in_circle: Callable[[Candidate], bool],
) -> Identification:
    """Narrow the pool by redshift, then by name, then by position, until one is left."""
    left, method = pool, "position"
    rivals: tuple[float, ...] = ()
    if len(pool) == 1 and not _within(pool[0], beam):
        method = "name" if _named(source, pool) else "coarse"
    tests: dict[str, Callable[[list[Candidate]], list[Candidate]]] = {
        "redshift": lambda among: [c for c in among if _agrees(c, redshifts)],
        "name": lambda among: _named(source, among),
        "position": lambda among: (
            [c for c in among if in_circle(c)] or [c for c in among if _within(c, beam)]
        ),
    }
    for name, test in tests.items():
        passed = test(left) if len(left) > 1 else left
        if 0 < len(passed) < len(left):
            left, method = passed, name
            if name == "redshift":
                rivals = tuple(m.z for c in pool for m in comparable(c.measurements))
    # Catalogs often list one galaxy twice; the entry with a redshift is then the one to take.
    chosen = next((c for c in left if c.measurements and in_circle(c)), left[0])
    offset = chosen.separation is not None and not in_circle(chosen)
    return Identification(
        counterpart=chosen,
        method=method if len(left) == 1 else "nearest",
        ambiguous=len(left) > 1 or (offset and any(map(in_circle, pool))),
        rivals=rivals,
        flags=("offset_counterpart",) if offset else (),
    )


def _within(candidate: Candidate, radius: float) -> bool:
    return candidate.separation is not None and candidate.separation <= radius


def _agrees(candidate: Candidate, redshifts: Sequence[float]) -> bool:
    return any(agree(z, m.z) for m in comparable(candidate.measurements) for z in redshifts)


def _named(source: Source, among: list[Candidate]) -> list[Candidate]:
    """Those that the observer named or, failing that, that bear the spectrum's own name."""
    for names in (observers_names(source), [source.name or source.id]):
        if found := [c for c in among if any(mentions(name, c.name) for name in names)]:
            return found
    return []

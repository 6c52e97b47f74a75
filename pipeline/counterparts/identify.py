"""Choosing a source's counterpart among the candidates (section 5 of the paper)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS
from ideos.pipeline.core.irs import PIXEL_ARCSEC
from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.candidates import (
    BEAM_ARCSEC,
    is_bare,
    is_coarse,
    is_eligible,
    is_galactic,
    is_typed,
    named,
    within,
    yields_to,
)
from ideos.pipeline.counterparts.literature import comparable
from ideos.pipeline.counterparts.records import Candidate, Identification
from ideos.pipeline.sample.source import Source

METHODS = {
    "position": "No other candidate fits the position as well.",
    "redshift": "Among several candidates, its redshift agrees with the spectrum's.",
    "described": "The other candidates are detections with no type and no redshift.",
    "name": "It is the target that the observer named.",
    "coarse": "It is the only candidate, and its catalogued position is coarse.",
    "nearest": "Nothing tells the candidates apart, so the nearest is taken, preferring one "
    "with a redshift in the error circle, and then one with a type or a redshift.",
    "photometric": "It comes from the photometric catalog, for want of any other candidate.",
    "table": "The project's counterpart table assigns it to this source.",
    "review": "A reviewer decided on the counterpart.",
    "none": "No catalogued object fits the position.",
    "not_searched": "No catalog was searched at this position.",
}

# 1σ, arcsec: a source centred by peak-up or by two crossed slits, and a catalogued position.
CENTRED_ARCSEC = 0.5
CATALOG_ARCSEC = 0.5
# Two entries whose separations differ by less than this may be one object.
_SAME_ARCSEC = 2 * math.hypot(CATALOG_ARCSEC, CATALOG_ARCSEC)


def position_error(source: Source) -> float:
    """The 1σ error of the extraction position, arcsec: the long side of the paper's error box.

    A slit fixes the position along its length to a tenth of a pixel. Across it, only the other
    module's slit or a peak-up does better than a pixel. JWST centres its targets, and an
    unknown spectrograph is taken to be as coarse as the IRS at its worst.
    """
    instrument = source.spectrum.instrument.name
    if instrument != IRS.name:
        is_miri = instrument in (MIRI_LRS.name, MIRI_MRS.name)
        return CENTRED_ARCSEC if is_miri else PIXEL_ARCSEC["LL"]
    modules = {segment[:2] for segment in source.segments}
    if modules >= set(PIXEL_ARCSEC) or any(header.peakup for header in source.observations):
        return CENTRED_ARCSEC
    return PIXEL_ARCSEC["SL" if "SL" in modules else "LL"]


def identify(
    source: Source,
    candidates: Sequence[Candidate],
    *,
    redshifts: Sequence[float] = (),
    sure: bool = False,
    beam: float = BEAM_ARCSEC,
) -> Identification:
    """The counterpart among catalogued objects, or among photometric ones if those hold none.

    Args:
        candidates: With separations, nearest first, out to the limit for far matches.
        redshifts: Those measured from the spectrum; leave out for a choice that ignores them.
        sure: Whether they are reliable, and so count against a candidate that disagrees.
        beam: The radius within which any candidate competes, arcsec.
    """
    field = _Field(source, position_error(source), beam, redshifts, sure)
    blank = Identification(candidates=tuple(candidates), error_radius=round(field.radius(), 2))
    local = next((c for c in candidates if field.in_circle(c) and is_galactic(c)), None)
    for photometric in (False, True):
        listed = [c for c in candidates if (c.origin == "photometric") == photometric]
        pool = field.contenders(listed, taken=local is not None)
        yielding = [c for c in pool if any(within(g, beam) and yields_to(c, g) for g in pool)]
        if pool:
            found = field.choose([c for c in pool if c not in yielding], blank)
            found = explained(replace(found, method="photometric") if photometric else found)
            notes = (f"{c.name} ({c.kind}) yields to a single galaxy." for c in yielding)
            return replace(found, reasoning=(*found.reasoning, *notes))
    reasoning = [METHODS["none"]]
    if local:
        reasoning.append(f"{local.name} lies there, but may well belong to the Milky Way.")
    return replace(blank, method="none", flags=("no_counterpart",), reasoning=tuple(reasoning))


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


@dataclass(frozen=True)
class _Field:
    """What the candidates of one source are judged by; see ``identify``."""

    source: Source
    error: float
    beam: float
    redshifts: Sequence[float]
    sure: bool

    def radius(self, theirs: float | None = None) -> float:
        """Of the error circle, for a candidate with this error of position."""
        theirs = CATALOG_ARCSEC if theirs is None else theirs
        return min(2 * math.hypot(self.error, theirs), self.beam)

    def in_circle(self, candidate: Candidate) -> bool:
        return within(candidate, self.radius(candidate.position_error))

    def agrees(self, candidate: Candidate) -> bool:
        known = comparable(candidate.measurements)
        return any(agree(z, m.z) for m in known for z in self.redshifts)

    def contenders(self, listed: Sequence[Candidate], *, taken: bool) -> list[Candidate]:
        """The objects in the beam, and far ones with a coarse position or the target's name.

        A named galaxy far from a position that has its own candidate is a mispointing, not a
        match. Where a star has ``taken`` the position, a mere detection beside it is none either.
        """
        eligible = [c for c in listed if is_eligible(c)]
        occupied = any(map(self.in_circle, eligible))
        return [
            c
            for c in eligible
            if within(c, self.beam) or is_coarse(c) or (not occupied and named(self.source, [c]))
            if not taken or not is_bare(c) or self.in_circle(c) or named(self.source, [c])
        ]

    def choose(self, pool: list[Candidate], blank: Identification) -> Identification:
        """Narrow the pool by one test after another, until one is left."""
        left, method = pool, "position"
        rivals: tuple[float, ...] = ()
        if len(pool) == 1 and not within(pool[0], self.beam):
            method = "name" if named(self.source, pool) else "coarse"
        tests: dict[str, Callable[[list[Candidate]], list[Candidate]]] = {
            "redshift": lambda among: [c for c in among if self.agrees(c)],
            "described": lambda among: [
                c for c in among if not any(self._outweighs(other, c) for other in among)
            ],
            "name": lambda among: named(self.source, among),
            "position": lambda among: (
                [c for c in among if self.in_circle(c)]
                or [c for c in among if within(c, self.beam)]
            ),
        }
        dropped: list[Candidate] = []
        for name, test in tests.items():
            passed = test(left) if len(left) > 1 else left
            if 0 < len(passed) < len(left):
                if name == "redshift":
                    rivals = tuple(m.z for c in pool for m in comparable(c.measurements))
                if name == "described":
                    dropped = [c for c in left if c not in passed]
                left, method = passed, name
        # Catalogs often list one galaxy twice; the entry with a redshift is then the one to take.
        chosen = min(left, key=lambda c: (not (c.measurements and self.in_circle(c)), is_bare(c)))
        offset = chosen.separation is not None and not self.in_circle(chosen)
        return replace(
            blank,
            counterpart=chosen,
            method=method if len(left) == 1 else "nearest",
            ambiguous=len(left) > 1
            or (offset and any(map(self.in_circle, pool)))
            or any(self._remains_possible(c, chosen) for c in dropped),
            rivals=rivals,
            flags=("offset_counterpart",) if offset else (),
        )

    def _remains_possible(self, detection: Candidate, chosen: Candidate) -> bool:
        """Whether a detection is clearly the nearer, or is well placed and the user's own."""
        nearer = within(detection, (chosen.separation or 0) - _SAME_ARCSEC)
        return nearer or (detection.origin != "NED" and self.in_circle(detection))

    def _outweighs(self, known: Candidate, other: Candidate) -> bool:
        """Whether an object with a type and a redshift comes before a mere detection.

        It does unless the detection alone is in the error circle, and the spectrum or the
        observer speaks for it as well.
        """
        if not (is_bare(other) and is_typed(known) and known.measurements):
            return False
        if self.in_circle(known) or not self.in_circle(other):
            return within(known, self.beam) or not within(other, self.beam)
        refuted = self.sure and not self.agrees(known)
        return within(known, self.beam) and not refuted and not named(self.source, [other])

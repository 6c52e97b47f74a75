"""Which sources are set aside, which stay in doubt, and which are galaxies."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from ideos.pipeline.core.redshifts import LOCAL_GROUP_Z
from ideos.pipeline.foreground.clues import (
    LIKELY_SIGN,
    Clue,
    SourceEvidence,
    clues,
    has_own_redshift,
    stated_distance,
)
from ideos.pipeline.sample.select import SelectionRules, is_named
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.records import Review

SURE = math.log(19)  # ln of the odds from which a source is set aside: 95%
CIRCUMSTANTIAL = 4.0  # the most that position and programme give together, as they go together
FEWEST_CLEAR, PURITY = 3, 0.9  # of the clear sources of a programme, for them to speak for it

REASONS = {
    "galactic": "In the Milky Way",
    "local_group": "In the Local Group",
    "solar_system": "In the Solar System",
}


@dataclass(frozen=True)
class Screening:
    """What becomes of one source.

    Attributes:
        evidence: A sentence on why; empty for a galaxy that was never in doubt.
        reason: For one that is set aside, a key of ``REASONS``.
    """

    outcome: Literal["galaxy", "doubtful", "set_aside"] = "galaxy"
    evidence: str = ""
    reason: str | None = None


def screen(
    sources: Sequence[SourceEvidence],
    reviews: Sequence[Review],
    programme_reviews: Mapping[int, Review],
    rules: SelectionRules,
) -> list[Screening]:
    """Weigh each source's evidence, with that of the other sources of its programme."""
    own = [clues(known) for known in sources]
    clear = [_clearly(known, found) for known, found in zip(sources, own, strict=True)]
    tally = Counter(
        (programme, verdict)
        for known, verdict in zip(sources, clear, strict=True)
        for programme in programmes(known.source)
    )
    screenings = []
    for known, found, verdict, review in zip(sources, own, clear, reviews, strict=True):
        found = [*found, *_programme_clue(known.source, verdict, tally)]
        ruled = _overruled(known, review, programme_reviews, rules)
        screenings.append(ruled or _weighed(known, found, review, may_set_aside=rules.set_aside))
    return screenings


def programmes(source: Source) -> list[int]:
    """The Spitzer programmes that observed a source."""
    return list(dict.fromkeys(h.programme for h in source.observations if h.programme is not None))


def _weighed(
    known: SourceEvidence, found: list[Clue], review: Review, *, may_set_aside: bool
) -> Screening:
    if has_own_redshift(known.redshift) or (review.z or 0) > 2 * LOCAL_GROUP_Z:
        return Screening()
    direct = sum(clue.weight for clue in found if clue.origin not in ("position", "programme"))
    odds = direct + min(sum(clue.weight for clue in found) - direct, CIRCUMSTANTIAL)
    if distance := stated_distance(known):
        if direct < SURE:
            return Screening()
        return Screening("doubtful", f"It stays because {distance}, yet {_in_words(found)}.")
    if odds >= SURE and may_set_aside and not review.decisions:
        return Screening("set_aside", _in_words(found), _reason(known))
    is_vouched_for = any(clue.origin == "catalog" and clue.weight < 0 for clue in found)
    is_at_rest = "near_zero" in known.redshift.flags and not is_vouched_for
    if odds > 0 or is_at_rest:
        return Screening("doubtful", f"It may not be a galaxy: {_in_words(found)}.")
    return Screening()


def _overruled(
    known: SourceEvidence,
    review: Review,
    programme_reviews: Mapping[int, Review],
    rules: SelectionRules,
) -> Screening | None:
    """The curator's word: on the source before its programme, and in the settings first."""
    headers, observed_by = known.source.observations, programmes(known.source)
    words = [
        (galactic, "the settings list it as {}")
        for galactic, listed in ((False, rules.extragalactic), (True, rules.galactic))
        if any(is_named(header, listed) for header in headers)
    ]
    words += _reviewed(review, "it")
    for number in observed_by:
        if number in rules.extragalactic_programmes:
            words.append((False, f"the settings list programme {number} as {{}}"))
    for number in observed_by:
        words += _reviewed(programme_reviews.get(number, Review()), f"programme {number}")
    if not words:
        return None
    galactic, clause = words[0]
    clause = clause.removesuffix("{}") + ("Galactic" if galactic else "extragalactic")
    if galactic:
        return Screening("set_aside", clause, _reason(known))
    return Screening(evidence=f"It is taken for a galaxy because {clause}.")


def _reviewed(review: Review, subject: str) -> list[tuple[bool, str]]:
    if review.galactic is None:
        return []
    who = dict.fromkeys(d.reviewer for d in review.decisions if d.galactic is not None)
    return [(review.galactic, f"{' and '.join(who)} marked {subject} as {{}}")]


def _clearly(known: SourceEvidence, found: Sequence[Clue]) -> bool | None:
    """Whether it is in the foreground, if its own evidence leaves no doubt either way."""
    if has_own_redshift(known.redshift) or stated_distance(known):
        return False
    odds = sum(clue.weight for clue in found)
    return None if abs(odds) < SURE else odds > 0


def _programme_clue(
    source: Source, own: bool | None, tally: Counter[tuple[int, bool | None]]
) -> list[Clue]:
    """What the clear sources of its programmes say, itself left out; nothing if they are mixed."""
    observed_by = programmes(source)
    near, far = (
        sum(tally[number, verdict] - (own is verdict) for number in observed_by)
        for verdict in (True, False)
    )
    most, total = max(near, far), near + far
    if most < max(FEWEST_CLEAR, PURITY * total):
        return []
    weight = max(min(math.log((near + 1) / (far + 1)), LIKELY_SIGN), -LIKELY_SIGN)
    numbers, nature = " and ".join(map(str, observed_by)), "not " * (near > far) + "galaxies"
    text = f"{most} of the {total} other clear sources of programme {numbers} are {nature}"
    return [Clue("programme", weight, text)]


def _reason(known: SourceEvidence) -> str:
    if any(header.moving for header in known.source.observations):
        return "solar_system"
    return "local_group" if known.host else "galactic"


def _in_words(found: Sequence[Clue]) -> str:
    """The evidence for the foreground, strongest first, and then any against it."""
    ranked = sorted(found, key=lambda clue: -clue.weight)
    against = "; ".join(clue.text for clue in ranked if clue.weight < 0)
    words = "; ".join(clue.text for clue in ranked if clue.weight >= 0)
    return f"{words}; although {against}" if against and words else words or against

"""A verdict in one or two plain sentences. The reasoning, with its numbers, is folded below."""

from collections.abc import Iterable

from ideos.builder.release.schema import StoredEntry
from ideos.pipeline.core.redshifts import agree

_AGREES = "The spectrum agrees with a published redshift."
_MEASURED = "The redshift is measured on this spectrum alone."
_BASIS = {
    "no_redshift": "Neither the spectrum nor the literature gives a redshift.",
    "default_match": _AGREES,
    "peak_match": _AGREES,
    "posterior_match": _AGREES,
    "unsupported": "The redshift is measured on this spectrum, with little to support it.",
    "posterior_only": _MEASURED,
    "irs_only": _MEASURED,
    "literature_only": "The redshift is a published one, which the spectrum does not confirm.",
    "conflict": "Another reading of the spectrum contradicts this redshift.",
    "eye_match": "A reviewer identified features of the spectrum at this redshift.",
    "eye_only": "A reviewer identified features at this redshift, which nothing else gives.",
    "eye_inconclusive": "The redshift is a published one; inspecting the spectrum settled nothing.",
}
# Only the first that applies is said.
_CAVEATS = {
    "maybe_galactic": "It is not counted as reliable.",
    "UNCERTAIN": "It may well be wrong.",
    "redshift_conflict": "However, the fit favours another redshift.",
    "weak_match": "The spectrum alone would not have given this redshift.",
    "review_conflict": "Reviewers disagree about this source.",
    "literature_rejected": "It differs from the literature’s preferred value.",
    "ambiguous_counterpart": "More than one catalogued object could be this source.",
    "uncalibrated": "Its reliability is not proven for this instrument.",
    "ROBUST": "There is a small chance that it is wrong.",
}


def plain_verdict(entry: StoredEntry, flags: Iterable[str]) -> str:
    """What the redshift rests on, and the one thing most worth knowing against it."""
    verdict = entry.verdict
    applies = {verdict.status, *flags} if verdict.z_final is not None else set()
    key = next((key for key in _CAVEATS if key in applies), "")
    caveat, estimates = _CAVEATS.get(key, ""), (entry.redshift.z_irs, entry.redshift.z_post)
    if key == "weak_match" and any(agree(z, verdict.z_final or 0) for z in estimates):
        caveat = "Alone, the spectrum points to it too, but not with confidence."
    return f"{_BASIS.get(verdict.rule, '')} {caveat}".strip()

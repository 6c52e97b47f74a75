"""The steps of the verification in order, then the flags and the place in the review queue."""

from dataclasses import replace

from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.literature import comparable, is_toss_up
from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.verify.case import Case, followed, lowered, preceded
from ideos.pipeline.verify.codes import QF, VERDICT_FLAGS
from ideos.pipeline.verify.inspection import apply_inconclusive, apply_visual
from ideos.pipeline.verify.posterior import apply_posterior
from ideos.pipeline.verify.records import Review, Verdict
from ideos.pipeline.verify.tree import run_tree

# Why a source waits for inspection, and the least doubt that each reason gives it. The quality
# of the spectrum adds up to _DOUBT_STEP, so that those with most to tell lead within each reason.
_DOUBT = {
    "review_conflict": 0.9,
    "redshift_conflict": 0.8,
    "review_unmatched": 0.7,
    "overruled": 0.6,
    "maybe_galactic": 0.55,
    "UNCERTAIN": 0.5,
    "ambiguous_counterpart": 0.4,
    "review_stale": 0.3,
    "UNCHALLENGED": 0.2,
    "PROBABLE": 0.1,
}
_DOUBT_STEP = 0.1

_MATCHES = ("default_match", "peak_match", "posterior_match")
_UNCONFIRMED = ("literature_only", "eye_inconclusive")
_ALONE = ("irs_only", "posterior_only")


def verify(
    redshift: Redshift,
    literature: Literature,
    *,
    identification: Identification | None = None,
    review: Review | None = None,
    posterior: bool = True,
    maybe_galactic: str | None = None,
) -> Verdict:
    """Choose the final redshift of one source. A pure function.

    Args:
        identification: How the counterpart, whose literature this is, was chosen.
        review: What people have decided. Only that can make a redshift VERIFIED.
        posterior: Whether ``z_post`` takes part; without it the steps are the paper's.
        maybe_galactic: A sentence on why it may not be a galaxy, if it may not.
    """
    identification = identification or Identification()
    review = review or Review()
    case = Case(redshift, literature, identification.rivals, posterior)
    verdict = apply_posterior(case, run_tree(case))
    if review.z is not None:
        verdict = apply_visual(case, verdict, review.z, review)
    elif review.inconclusive:
        verdict = apply_inconclusive(case, verdict, review)
    verdict = _weigh_opposition(case, verdict, review)
    if verdict.rule in _UNCONFIRMED and verdict.status != "UNCERTAIN":
        if identification.ambiguous:
            verdict = lowered(verdict, "its counterpart is ambiguous")
        elif is_toss_up(literature):
            verdict = lowered(verdict, "other spectroscopy disagrees, and neither is preferred")
    if review.conflict and verdict.qf == QF["UNCHALLENGED"] and _contradicted(verdict, review):
        verdict = lowered(verdict, "a reviewer saw features at another redshift")
    if maybe_galactic:
        if verdict.qf > QF["UNCERTAIN"]:
            verdict = lowered(verdict, "the source may not be a galaxy")
        verdict = replace(verdict, flags=(*verdict.flags, "maybe_galactic"))
        verdict = followed(verdict, maybe_galactic)
    verdict = _annotate(case, _qualify(case, verdict, review), identification, review)
    return _queue(case, verdict, review)


def _weigh_opposition(case: Case, verdict: Verdict, review: Review) -> Verdict:
    """An unconfirmed or weakly matched redshift that the spectrum opposes is not called reliable.

    An inconclusive inspection changes nothing here: the fit finds what a person does not.
    """
    if (final := verdict.z_final) is None:
        return verdict
    unconfirmed = verdict.rule in _UNCONFIRMED
    precise = case.leading is not None and case.leading.precise
    if opponent := case.opponent(final):
        cause = f"{opponent} contradicts it"
    elif unconfirmed and precise and case.rules_out(final):
        cause = "the spectrum rules it out, by a test that true redshifts seldom fail"
    elif case.nearly_meets(final):
        return followed(verdict, "z_irs misses it only narrowly, which is no conflict.")
    else:
        return verdict
    verdict = replace(verdict, flags=("redshift_conflict",))
    outweighed = case.post and verdict.rule in _MATCHES and not case.gives(final)
    if unconfirmed or verdict.rule in _ALONE or (outweighed and review.z is None):
        return lowered(replace(verdict, rule="conflict"), cause)
    return followed(verdict, f"However, {cause}.")


def _qualify(case: Case, verdict: Verdict, review: Review) -> Verdict:
    """Say where the spectrum's word is worth less than the status and the numbers suggest."""
    flags = case.redshift.flags
    if verdict.rule in _MATCHES and review.z is None and not case.gives(verdict.z_final):
        sentence = "The spectrum alone would not have given this redshift"
        if any(agree(verdict.z_final, e.value.z) for e in case.estimates):
            sentence = "The spectrum alone points to this redshift, but not with any confidence"
        sentence += ", for it shows no clear features." if "no_features" in flags else "."
        verdict = followed(replace(verdict, flags=(*verdict.flags, "weak_match")), sentence)
    if "uncalibrated" in flags and case.estimates:
        verdict = followed(
            verdict,
            "The outlier probabilities are uncalibrated: they have not been proven on spectra "
            "like this one, and may be too low.",
        )
    return verdict


def _contradicted(verdict: Verdict, review: Review) -> bool:
    return any(d.z is not None and not agree(verdict.z_final, d.z) for d in review.decisions)


def _annotate(
    case: Case, verdict: Verdict, identification: Identification, review: Review
) -> Verdict:
    """Add the flags and sentences that come from the counterpart, literature and review."""
    default, final = case.literature.default, verdict.z_final
    raised = {
        "literature_rejected": default and final is not None and not agree(final, default.z),
        "literature_discrepant": case.literature.discrepant,
        "literature_is_mcpl": default and not default.independent,
        "ambiguous_counterpart": identification.ambiguous,
        "review_stale": review.stale,
        "review_conflict": review.conflict,
    }
    if default and not default.independent:
        verdict = preceded(
            verdict,
            f"The literature redshift {default.z:.6g} was itself measured by MCPL on an IRS "
            "spectrum, so it confirms nothing.",
        )
    if strays := len(comparable(case.literature.measurements)) - len(case.known):
        verdict = preceded(
            verdict, f"Stray or coarse literature redshifts ({strays}) yield to the consensus."
        )
    if review.conflict:
        verdict = followed(verdict, f"Not applied, because reviewers disagree: {review.conflict}.")
    if review.stale:
        verdict = followed(verdict, VERDICT_FLAGS["review_stale"])
    flags = (*verdict.flags, *identification.flags, *(flag for flag in raised if raised[flag]))
    return replace(preceded(verdict, *identification.reasoning), flags=flags)


def _queue(case: Case, verdict: Verdict, review: Review) -> Verdict:
    """Decide whether the source needs inspection, and how urgently."""
    reasons = set(verdict.flags)
    if review.z is not None:
        reasons.discard("redshift_conflict")
    elif case.irs and not review.inconclusive:
        if verdict.rule == "literature_only" or verdict.status == "UNCERTAIN":
            reasons.add(str(verdict.status))
        if verdict.needs_review or _overrules_spectroscopy(case, verdict):
            reasons.add("overruled")
    base = max((_DOUBT[reason] for reason in reasons if reason in _DOUBT), default=None)
    if base is None:
        return replace(verdict, needs_review=False)
    p_outlier = min((e.p_outlier for e in case.estimates), default=1.0)
    return replace(
        verdict,
        needs_review=True,
        doubt=base + _DOUBT_STEP * (1 - p_outlier),
        flags=("needs_review", *verdict.flags),
    )


def _overrules_spectroscopy(case: Case, verdict: Verdict) -> bool:
    """Whether z_final is at odds with a precise default, or with every spectroscopic value."""
    final, leading = verdict.z_final, case.leading
    if leading and leading.precise:
        return not agree(final, leading.z)
    spectroscopic = [m for m in case.known if m.type == "SPEC"]
    return bool(spectroscopic) and not any(agree(final, m.z) for m in spectroscopic)

"""The part of section 8 that follows a person's inspection."""

from dataclasses import replace

from ideos.pipeline.core.redshifts import agree, delta
from ideos.pipeline.fit.result import Peak
from ideos.pipeline.verify.case import Case, Conclusion, Value, adopt, followed, preceded
from ideos.pipeline.verify.records import Review, Verdict
from ideos.pipeline.verify.tree import literature_stands

# The paper's "strong and isolated", in numbers. A peak is strong if it ranks this high or reaches
# this share of the first; isolated if no peak of half its height lies within this δ.
STRONG_RANK = 3
STRONG_SHARE = 0.25
CLUSTER_WIDTH = 0.02


def apply_visual(case: Case, automatic: Verdict, z_eye: float, review: Review) -> Verdict:
    """The verdict once features have been identified by eye at ``z_eye``."""
    seen = f"{review.reviewers} identified features by eye at z = {z_eye:.4f}."
    final = automatic.z_final
    upheld = final is not None and agree(z_eye, final)
    if upheld and automatic.status == "CONFIRMED":
        return followed(automatic, seen)
    verdict = (
        _best_agreeing(case, z_eye)
        or _secondary_peak(case, z_eye)
        or _posterior(case, z_eye)
        or adopt(
            "eye_only",
            "UNCERTAIN",
            Value(z_eye, None, "zIRSeye", "reviewer"),
            Conclusion(
                "No literature redshift and no strong, isolated peak of Q(z) agrees with it, "
                "so the visual redshift itself is adopted, as UNCERTAIN."
            ),
        )
    )
    if upheld and automatic.alt_rank and not verdict.alt_rank:
        verdict = replace(verdict, z_irs_alt=automatic.z_irs_alt, alt_rank=automatic.alt_rank)
    return replace(preceded(verdict, seen), p_random=automatic.p_random if upheld else None)


def apply_inconclusive(case: Case, automatic: Verdict, review: Review) -> Verdict:
    """The verdict once inspection has found nothing to go on."""
    seen = f"{review.reviewers} inspected the spectrum and found it inconclusive."
    if automatic.rule != "literature_only" or case.leading is None:
        return followed(automatic, seen)
    verdict = literature_stands(case, case.leading, "eye_inconclusive")
    return replace(preceded(verdict, *automatic.reasoning[:-1], seen), p_random=automatic.p_random)


def _best_agreeing(case: Case, z_eye: float) -> Verdict | None:
    """The nearest of z_ned, the alternates and z_irs. Repeats of the default do not compete."""
    rows = [m for m in case.known if agree(z_eye, m.z)]
    if case.leading and agree(z_eye, case.leading.z):
        rows = [case.leading, *(m for m in rows if m.precise and not case.leading.precise)]
    options = [(case.value_of(m), case.describe(m)) for m in rows]
    if case.irs and agree(z_eye, case.irs.value.z):
        options.append((case.irs.value, f"z_irs = {case.irs.value.z:.4f}"))
    if not options:
        return None
    return _verified(z_eye, *min(options, key=lambda option: delta(z_eye, option[0].z)))


def _secondary_peak(case: Case, z_eye: float) -> Verdict | None:
    peaks = case.redshift.peaks
    for rank, peak in enumerate(peaks[1:], start=2):
        strong = rank <= STRONG_RANK or peak.share >= STRONG_SHARE * peaks[0].share
        if strong and agree(z_eye, peak.z) and _isolated(peak, peaks):
            name = f"peak {rank} of Q(z), strong and isolated at z = {peak.z:.4f}"
            verdict = _verified(z_eye, Value(peak.z, None, "zIRSalt"), name)
            return replace(verdict, z_irs_alt=peak.z, alt_rank=rank)
    return None


def _posterior(case: Case, z_eye: float) -> Verdict | None:
    if case.post and agree(z_eye, case.post.value.z):
        return _verified(z_eye, case.post.value, f"z_post = {case.post.value.z:.4f}")
    return None


def _isolated(peak: Peak, peaks: tuple[Peak, ...]) -> bool:
    return not any(
        other is not peak
        and other.share >= peak.share / 2
        and delta(other.z, peak.z) < CLUSTER_WIDTH
        for other in peaks
    )


def _verified(z_eye: float, value: Value, name: str) -> Verdict:
    sentence = f"That agrees best with {name}, which is adopted: δ = {delta(z_eye, value.z):.4f}."
    return adopt("eye_match", "VERIFIED", value, Conclusion(sentence))

"""The step added to section 8: the posterior redshift decides where the tree is in doubt."""

from dataclasses import replace

from ideos.pipeline.core.redshifts import Measurement, agree
from ideos.pipeline.verify.case import (
    LIKELY,
    Case,
    Conclusion,
    RedshiftEstimate,
    adopt,
    adopt_match,
    lowered,
    preceded,
    status_alone,
)
from ideos.pipeline.verify.records import Verdict
from ideos.pipeline.verify.tree import literature_stands

# A redshift of ours that something else supports still needs z_post this sure of it.
PLAUSIBLE = 0.2


def apply_posterior(case: Case, tree: Verdict) -> Verdict:
    """The tree's verdict, or the posterior's where it has more to say."""
    if case.post is None:
        return tree
    return _demand_backing(case, _decide(case, tree, case.post), case.post)


def _demand_backing(case: Case, verdict: Verdict, post: RedshiftEstimate) -> Verdict:
    """A redshift measured here is reliable only if the posterior backs it.

    A photometric or IRS literature value is no substitute. It is seldom within 0.005 of the truth,
    so most weak peaks that meet it are accidents, however small the chance of any one accident.
    """
    z = verdict.z_final
    if z is None or verdict.status == "UNCERTAIN" or verdict.z_source in ("zNED", "zNEDalt"):
        return verdict
    supported = any(m.precise and agree(z, m.z) for m in case.known)
    if supported or (agree(post.value.z, z) and post.p_outlier < PLAUSIBLE):
        return verdict
    if verdict.rule in ("irs_only", "posterior_only") and case.opponent(z):
        return verdict  # That is a conflict, which is dealt with later.
    cause = f"no precise literature value supports it, and the posterior gives {post}"
    return lowered(replace(verdict, rule="unsupported"), cause)


def _decide(case: Case, tree: Verdict, post: RedshiftEstimate) -> Verdict:
    if tree.z_final is None or tree.rule == "default_match":
        return tree
    if case.leading is None:
        return _without_literature(case, tree, post)
    if tree.rule == "peak_match" and not agree(post.value.z, tree.z_final):
        return _contest_peak(case, tree, tree.z_final, post, case.leading)
    if tree.status == "CONFIRMED":
        return tree
    decided = _with_literature(case, post, case.leading)
    if tree.rule == "peak_match":
        if decided is None or decided.status != "CONFIRMED":
            return tree
        decided = replace(decided, z_irs_alt=tree.z_irs_alt, alt_rank=tree.alt_rank)
    if decided is None:
        if case.opponent(tree.z_final) is post:
            return tree
        *findings, conclusion = tree.reasoning
        return replace(tree, reasoning=(*findings, f"{post} does not confirm it.", conclusion))
    return preceded(decided, *tree.reasoning[:-1])


def _with_literature(case: Case, post: RedshiftEstimate, leading: Measurement) -> Verdict | None:
    """z_post's verdict, if it has one that overrules no spectroscopic redshift."""
    z = post.value.z
    if leading.precise and not agree(z, leading.z):
        return None
    match = case.match(z, case.known)
    if match and match.p_random < LIKELY:
        return adopt_match("posterior_match", case, post.value, f"z_post = {z:.4f}", match)
    if post.reliable and not any(m.precise for m in case.known):
        return _alone(post)
    return None


def _contest_peak(
    case: Case, tree: Verdict, z: float, post: RedshiftEstimate, leading: Measurement
) -> Verdict:
    """Set the match at ``z`` aside if z_post is reliable, matches the default or rules it out.

    Among twenty peaks, one meets a wrong literature redshift by chance in a tenth of all cases.
    """
    if not (post.reliable or agree(post.value.z, leading.z) or case.rules_out(z)):
        return tree
    decided = _with_literature(case, post, leading)
    decided = decided or literature_stands(case, leading, "literature_only")
    aside = f"That match is set aside, because the posterior gives {post}."
    return replace(preceded(decided, *tree.reasoning[:-1], aside), needs_review=True)


def _without_literature(case: Case, tree: Verdict, post: RedshiftEstimate) -> Verdict:
    irs = case.irs
    if irs is None or not post.reliable:
        return tree
    if agree(post.value.z, irs.value.z):
        if tree.status in ("PROBABLE", status_alone(post)):
            return tree
    elif irs.reliable:
        return tree
    return preceded(_alone(post), *tree.reasoning[:-1])


def _alone(post: RedshiftEstimate) -> Verdict:
    return adopt(
        "posterior_only",
        status_alone(post),
        post.value,
        f"No spectroscopic redshift opposes {post}.",
        Conclusion("That is reliable by itself, and is adopted."),
    )

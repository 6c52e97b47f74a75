"""The step added to section 8: the posterior redshift decides where the tree is in doubt."""

from dataclasses import replace

from ideos.pipeline.entry import Measurement, Verdict
from ideos.pipeline.random_match import agree
from ideos.pipeline.verify.case import (
    LIKELY,
    Case,
    Estimate,
    conclude,
    conclude_match,
    preceded,
    status_alone,
)
from ideos.pipeline.verify.tree import literature_stands


def apply_posterior(case: Case, tree: Verdict) -> Verdict:
    """The tree's verdict, or the posterior's where it has more to say."""
    post = case.post
    if post is None or tree.z_final is None or tree.rule == "default_match":
        return tree
    if case.leading is None:
        return _without_literature(case, tree, post)
    if tree.rule == "peak_match" and not agree(post.value.z, tree.z_final):
        return _contest_peak(case, tree, post, case.leading)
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


def _with_literature(case: Case, post: Estimate, leading: Measurement) -> Verdict | None:
    """z_post's verdict, if it has one that overrules no spectroscopic redshift."""
    z = post.value.z
    if leading.precise and not agree(z, leading.z):
        return None
    match = case.match(z, case.known)
    if match and match.p_random < LIKELY:
        return conclude_match("posterior_match", case, post.value, f"z_post = {z:.4f}", match)
    if post.reliable and not any(m.precise for m in case.known):
        return _alone(post)
    return None


def _contest_peak(case: Case, tree: Verdict, post: Estimate, leading: Measurement) -> Verdict:
    """Set a matching peak aside if z_post, lying elsewhere, is reliable or matches the default.

    Among twenty peaks, one meets a wrong literature redshift by chance in a tenth of all cases.
    """
    if not post.reliable and not agree(post.value.z, leading.z):
        return tree
    decided = _with_literature(case, post, leading)
    decided = decided or literature_stands(case, leading, "literature_only")
    aside = f"That match is set aside, because the posterior gives {post}."
    return replace(preceded(decided, *tree.reasoning[:-1], aside), needs_review=True)


def _without_literature(case: Case, tree: Verdict, post: Estimate) -> Verdict:
    irs = case.irs
    if irs is None or not post.reliable:
        return tree
    if agree(post.value.z, irs.value.z):
        if tree.status in ("PROBABLE", status_alone(post)):
            return tree
    elif irs.reliable:
        return tree
    return preceded(_alone(post), *tree.reasoning)


def _alone(post: Estimate) -> Verdict:
    sentence = f"{post} is reliable by itself, and is adopted."
    return conclude("posterior_only", status_alone(post), post.value, sentence)

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.verify import QF, RULES, Z_ORIGINS, Z_SOURCES, verify
from ideos.pipeline.verify.records import Review
from support.assessed import eye, fit, literature, measurement, shifted, with_posterior

NONE = Literature()
UNFITTED = Redshift(z_max=4)
MCPL = summarise([measurement(0.5, reference="2016MNRAS.455.1796H")])
FAR = (1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8, 3.0, 3.2)


def brief(verdict):
    queued = " review" * verdict.needs_review
    return f"{verdict.z_final} {verdict.z_source} {verdict.status} {verdict.rule}{queued}"


# fmt: off
TREE = [
    (UNFITTED, NONE, "None None None no_redshift"),
    (UNFITTED, literature(0.5), "0.5 zNED UNCHALLENGED literature_only"),
    (UNFITTED, MCPL, "0.5 zNED UNCERTAIN literature_only"),
    (fit(0.507), literature(0.5), "0.5 zNED CONFIRMED default_match"),
    (fit(0.508), literature(0.5), "0.5 zNED UNCHALLENGED literature_only review"),
    (fit(0.501), literature((0.5, "UNKNOWN")), "0.5 zNED CONFIRMED default_match"),
    (fit(0.501), literature((0.5, "PHOT")), "0.501 zIRS CONFIRMED default_match"),
    (fit(0.501), literature((0.5, "IRS")), "0.501 zIRS CONFIRMED default_match"),
    (fit(0.501), literature((0.5, "PHOT"), 0.9), "0.501 zIRS CONFIRMED default_match review"),
    (fit(0.501), literature(0.9, 0.5), "0.5 zNEDalt CONFIRMED peak_match review"),
    (fit(0.501), literature(0.9, (0.5, "PHOT")), "0.9 zNED UNCHALLENGED literature_only review"),
    (fit(0.1, peaks=[0.501]), literature(0.5), "0.5 zNED CONFIRMED peak_match"),
    (fit(0.1, peaks=[0.501]), literature((0.5, "PHOT")), "0.501 zIRSalt CONFIRMED peak_match"),
    (fit(0.1, peaks=[1, 2, 0.506]), literature(0.5), "0.5 zNED ROBUST peak_match"),
    (fit(0.1, peaks=[*FAR, 0.506]), literature(0.5),
     "0.5 zNED UNCHALLENGED literature_only review"),
    (fit(0.1), literature(0.5, 0.5001), "0.5 zNED PROBABLE literature_only review"),
    (fit(0.1), literature((0.5, "PHOT")), "0.5 zNED UNCERTAIN literature_only review"),
    (fit(0.1), literature((0.5, "IRS")), "0.5 zNED UNCERTAIN literature_only review"),
    (fit(0.1), literature((0.5, "UNKNOWN")), "0.5 zNED UNCERTAIN literature_only review"),
    (fit(0.1, 0.001), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.1, 0.009), NONE, "0.1 zIRS PROBABLE irs_only"),
    (fit(0.1, 0.01), NONE, "0.1 zIRS ROBUST irs_only"),
    (fit(0.1, 0.05), NONE, "0.1 zIRS UNCERTAIN irs_only review"),
    (fit(0.501, 0.2), MCPL, "0.501 zIRS UNCERTAIN irs_only review"),
    (fit(0.054, z_max=0.1), literature(0.05), "0.05 zNED UNCHALLENGED literature_only review"),
]

POSTERIOR = [
    (fit(0.1, post=(0.501, 0.6)), literature(0.5), "0.5 zNED CONFIRMED posterior_match"),
    (fit(0.1, post=(0.501, 0.1)), literature((0.5, "PHOT")),
     "0.501 zIRSpost CONFIRMED posterior_match"),
    # A rough literature value, or none, leaves a redshift of ours in need of the posterior.
    (fit(0.501, post=(0.501, 0.1)), literature((0.5, "PHOT")),
     "0.501 zIRS CONFIRMED default_match"),
    (fit(0.1, post=(0.501, 0.6)), literature((0.5, "PHOT")),
     "0.501 zIRSpost UNCERTAIN unsupported review"),
    (fit(0.1, peaks=[0.501], post=(0.1, 0.3)), literature((0.5, "PHOT")),
     "0.501 zIRSalt UNCERTAIN unsupported review"),
    (fit(0.501, post=(0.7, 0.001)), literature((0.5, "IRS")),
     "0.501 zIRS UNCERTAIN unsupported review"),
    (fit(0.1, 0.02, post=(0.1, 0.4)), NONE, "0.1 zIRS UNCERTAIN unsupported review"),
    (fit(0.1, 0.02, post=(0.1, 0.1)), NONE, "0.1 zIRS ROBUST irs_only"),
    (fit(0.1, post=(0.501, 0.6)), literature((0.9, "IRS"), 0.5),
     "0.5 zNEDalt CONFIRMED posterior_match"),
    (fit(0.1, peaks=[1, 2, 0.506], post=(0.501, 0.6)), literature(0.5),
     "0.5 zNED CONFIRMED posterior_match"),
    (fit(0.1, post=(0.7, 0.001)), literature((0.5, "PHOT")),
     "0.7 zIRSpost PROBABLE posterior_only"),
    (fit(0.1, post=(0.7, 0.03)), literature((0.5, "IRS")), "0.7 zIRSpost ROBUST posterior_only"),
    (fit(0.1, post=(0.7, 0.2)), literature((0.5, "PHOT")),
     "0.5 zNED UNCERTAIN literature_only review"),
    (fit(0.1, post=(0.7, 0.001)), NONE, "0.7 zIRSpost PROBABLE posterior_only"),
    (fit(0.7, 0.03, post=(0.701, 0.001)), NONE, "0.701 zIRSpost PROBABLE posterior_only"),
    (fit(0.7, 0.001, post=(0.701, 0.0001)), NONE, "0.7 zIRS PROBABLE irs_only"),
    (fit(0.1, post=(0.7, 0.2)), NONE, "0.1 zIRS UNCERTAIN irs_only review"),
    (fit(0.1, 0.001, post=(0.7, 0.001)), NONE, "0.1 zIRS UNCERTAIN conflict review"),
    (fit(0.1, 0.02, post=(0.7, 0.001)), literature((0.5, "PHOT")),
     "0.7 zIRSpost UNCERTAIN conflict review"),
    # It never overrules spectroscopy.
    (fit(0.1, post=(0.7, 0.001)), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.1, post=(0.7, 0.001)), literature(0.5, 0.7), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.1, post=(0.7, 0.001)), literature((0.5, "UNKNOWN")),
     "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.1, post=(0.7, 0.001)), literature((0.5, "PHOT"), 0.9),
     "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.501, post=(0.7, 0.001)), literature(0.5), "0.5 zNED CONFIRMED default_match review"),
    (fit(0.501, 0.99, post=(0.7, 0.001)), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    # A near miss is excused only if neither estimator is sure.
    (fit(0.515, 0.03, post=(0.515, 0.2)), literature(0.5),
     "0.5 zNED UNCHALLENGED literature_only review"),
    (fit(0.525, 0.03, post=(0.525, 0.2)), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.515, 0.005, post=(0.515, 0.2)), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.515, 0.03, post=(0.515, 0.04)), literature(0.5), "0.5 zNED UNCERTAIN conflict review"),
    # A secondary peak that met the literature by chance.
    (fit(0.7, peaks=[0.501], post=(0.7, 0.001)), literature(0.5),
     "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.7, peaks=[0.501], post=(0.7, 0.3)), literature(0.5), "0.5 zNED CONFIRMED peak_match"),
    (fit(0.1, peaks=[0.9], post=(0.501, 0.3)), literature(0.5, 0.9),
     "0.5 zNED CONFIRMED posterior_match review"),
]

EYE = [
    (fit(0.1), literature(0.5), eye(0.502), "0.5 zNED VERIFIED eye_match"),
    (fit(0.1), literature(0.5, 0.502), eye(0.502), "0.5 zNED VERIFIED eye_match"),
    (fit(0.1), literature(0.5, 0.9), eye(0.902), "0.9 zNEDalt VERIFIED eye_match"),
    (fit(0.1), literature(0.5), eye(0.102), "0.1 zIRS VERIFIED eye_match"),
    (fit(0.51), literature(0.5), eye(0.504), "0.5 zNED VERIFIED eye_match"),
    (fit(0.51), literature(0.5), eye(0.506), "0.51 zIRS VERIFIED eye_match"),
    (fit(0.1, peaks=[0.8]), literature(0.5), eye(0.802), "0.8 zIRSalt VERIFIED eye_match"),
    (fit(0.1, peaks=[0.8, 0.82]), literature(0.5), eye(0.802), "0.802 zIRSeye UNCERTAIN eye_only"),
    (fit(0.1, peaks=[*FAR, 0.8]), NONE, eye(0.802), "0.802 zIRSeye UNCERTAIN eye_only"),
    (fit(0.1, post=(0.7, 0.001)), literature(0.5), eye(0.701), "0.7 zIRSpost VERIFIED eye_match"),
    (fit(0.1, post=(0.7, 0.001)), literature(0.5), eye(0.5), "0.5 zNED VERIFIED eye_match"),
    (fit(0.501), literature(0.5), eye(0.5), "0.5 zNED CONFIRMED default_match"),
    (fit(0.501, peaks=[0.8]), literature(0.5), eye(0.8), "0.8 zIRSalt VERIFIED eye_match"),
    (UNFITTED, NONE, eye(0.8), "0.8 zIRSeye UNCERTAIN eye_only"),
    (fit(0.1), literature(0.5, 0.5001), eye(), "0.5 zNED PROBABLE eye_inconclusive"),
    (fit(0.1, 0.001), literature(0.5), eye(), "0.5 zNED UNCERTAIN conflict review"),
    (fit(0.1), literature(0.5), eye(), "0.5 zNED UNCHALLENGED eye_inconclusive"),
    (fit(0.1), literature((0.5, "PHOT")), eye(), "0.5 zNED UNCERTAIN eye_inconclusive"),
    (fit(0.1), NONE, eye(), "0.1 zIRS UNCERTAIN irs_only"),
    (fit(0.501), literature(0.5), eye(), "0.5 zNED CONFIRMED default_match"),
]
# fmt: on


@pytest.mark.parametrize(("redshift", "known", "expected"), TREE)
def test_the_tree(redshift, known, expected):
    assert brief(verify(redshift, known)) == expected


@pytest.mark.parametrize(("redshift", "known", "expected"), POSTERIOR)
def test_the_posterior_step_and_its_switch(redshift, known, expected):
    assert brief(verify(redshift, known)) == expected
    without = replace(redshift, z_post=None, p_post_outlier=None)
    assert verify(redshift, known, posterior=False) == verify(without, known)


@pytest.mark.parametrize(("redshift", "known", "review", "expected"), EYE)
def test_after_inspection(redshift, known, review, expected):
    verdict = verify(redshift, known, review=review)
    assert brief(verdict) == expected
    assert "Reviewer A" in " ".join(verdict.reasoning)


def test_the_cases_reach_every_rule_status_and_origin():
    words = {word for case in TREE + POSTERIOR + EYE for word in case[-1].split()}
    assert words >= {*RULES, *QF, *Z_SOURCES}


def test_the_origin_is_where_the_value_came_from_whatever_the_paper_calls_it():
    verdicts = [
        verify(fit(0.5), summarise([measurement(0.5, origin=origin)]))
        for origin in ("NED", "table", "header")
    ]
    assert {verdict.z_source for verdict in verdicts} == {"zNED"}
    verdicts += [verify(fit(0.5), literature((0.5, "PHOT"))), verify(fit(0.1), NONE, review=eye(1))]
    assert [verdict.z_origin for verdict in verdicts] == list(Z_ORIGINS)
    assert verify(UNFITTED, NONE).z_origin is None


def test_the_reasoning_gives_the_numbers():
    text = " ".join(verify(fit(0.1, 0.42, peaks=[0.503]), literature(0.5)).reasoning)
    for part in ("z_irs = 0.1000", "42%", "0.5 (spectroscopic)", "Peak 2", "δ = 0.0020", "0.50%"):
        assert part in text


def test_rival_candidates_raise_the_chance_of_a_random_match():
    alone = verify(fit(0.506), literature(0.5))
    rivals = Identification(rivals=(0.5, 0.9, 1.5))
    chosen = verify(fit(0.506), literature(0.5), identification=rivals)
    assert chosen.p_random == pytest.approx(3 * alone.p_random)
    assert (alone.status, chosen.status) == ("CONFIRMED", "ROBUST")


def test_an_ambiguous_counterparts_unconfirmed_redshift_is_uncertain():
    verdict = verify(fit(0.1), literature(0.5), identification=Identification(ambiguous=True))
    assert brief(verdict) == "0.5 zNED UNCERTAIN literature_only review"
    assert "UNCHALLENGED" not in " ".join(verdict.reasoning)


def broad_posterior(floor, **fields):
    """Sure of z = 0.1 to 0.01, so not reliable, with ``floor`` of its weight spread evenly."""
    return replace(with_posterior(fit(0.1, peaks=[0.801], post=(0.1, 0.4)), floor), **fields)


@pytest.mark.parametrize(
    ("redshift", "known", "expected"),
    [
        (broad_posterior(1e-6), literature(0.5), "UNCERTAIN conflict"),
        (broad_posterior(1e-6), literature(0.8), "UNCERTAIN conflict"),
        (broad_posterior(0.1), literature(0.8), "CONFIRMED peak_match"),
        (broad_posterior(0.1), literature(0.5), "UNCHALLENGED literature_only"),
        (broad_posterior(1e-6), literature(0.125), "UNCHALLENGED literature_only"),
        (broad_posterior(1e-6), literature(4.01), "UNCHALLENGED literature_only"),
        (broad_posterior(1e-6), literature(0.5, 0.5001), "PROBABLE literature_only"),
        (broad_posterior(1e-3), literature(0.5), "UNCERTAIN conflict"),
        (broad_posterior(1e-3, flags=("little_coverage",)), literature(0.5), "UNCHALLENGED"),
        (broad_posterior(0, flags=("no_features",)), literature(0.5), "UNCHALLENGED"),
    ],
)
def test_features_can_rule_a_redshift_out_without_fixing_another(redshift, known, expected):
    verdict = verify(redshift, known)
    assert verdict.z_final == known.default.z and expected in brief(verdict)
    assert verify(redshift, known, posterior=False).qf >= 2


def test_a_toss_up_between_spectroscopic_redshifts_is_uncertain():
    def status(*redshifts):
        return verify(fit(0.1), summarise(map(measurement, redshifts))).status

    assert status(0.5, 0.9) == status(0.9, 0.5, 0.5) == "UNCERTAIN"
    assert status(0.5, 0.5, 0.9) == verify(fit(0.1), literature(0.5, 0.9)).status == "UNCHALLENGED"


def test_a_redshift_that_one_of_two_reviewers_contradicts_is_uncertain():
    def status(z):
        split = Review(decisions=eye(z).decisions + eye().decisions, conflict="they differ")
        return verify(fit(0.1), literature(0.5), review=split).status

    assert (status(0.1), status(0.5)) == ("UNCERTAIN", "UNCHALLENGED")


def test_the_most_doubtful_come_first():
    verdicts = [
        verify(fit(0.1), literature(0.5), review=Review(conflict="they differ")),
        verify(fit(0.1, 0.001), literature(0.5)),
        verify(fit(0.1, 0.2), NONE),
        verify(fit(0.1, 0.9), NONE),
        verify(fit(0.1), literature(0.5)),
        verify(fit(0.1), literature(0.5, 0.5001)),
        verify(fit(0.5), literature(0.5)),
    ]
    assert all(np.diff([verdict.doubt for verdict in verdicts]) < 0)


def test_wrong_literature_is_never_made_reliable_by_a_peak_against_a_reliable_posterior():
    random = np.random.default_rng(1)
    lucky = 0
    for _ in range(500):
        redshift = fit(0.3, peaks=np.expm1(random.uniform(0, 1.6, 19)), post=(0.3, 0.002))
        wrong = literature(shifted(0.3, random.uniform(0.02, 0.5)))
        lucky += verify(redshift, wrong, posterior=False).rule == "peak_match"
        verdict = verify(redshift, wrong)
        assert verdict.qf == 1 and verdict.needs_review
    assert lucky > 20


def test_seeing_nothing_leaves_a_conflict_in_the_queue():
    starburst = fit(0.016, 0.0001, post=(0.016, 0.0001))
    for known in (literature(0.31), literature(0.31, 0.3101)):
        verdict = verify(starburst, known, review=eye())
        assert brief(verdict) == "0.31 zNED UNCERTAIN conflict review"
        assert verdict.qf == 1 and "redshift_conflict" in verdict.flags


def test_a_match_on_a_featureless_spectrum_keeps_its_status_and_is_called_weak():
    featureless = replace(fit(0.501, post=(0.501, 0.5)), flags=("no_features",))
    verdict = verify(featureless, literature(0.5))
    assert (verdict.status, verdict.flags) == ("CONFIRMED", ("weak_match",))
    assert "but not with any confidence, for it shows no" in verdict.reasoning[-1]
    assert verify(fit(0.501, post=(0.501, 0.1)), literature(0.5)).flags == ()


def test_an_uncalibrated_probability_is_called_so():
    verdict = verify(replace(fit(0.1, 0.001), flags=("uncalibrated",)), NONE)
    assert verdict.status == "PROBABLE" and "are uncalibrated" in verdict.reasoning[-1]


@pytest.mark.parametrize("outweighed", [0.536, 0.2])
def test_no_peak_makes_a_stray_or_a_rounded_value_final(outweighed):
    known = literature(*[0.15834] * 20, outweighed)
    assert brief(verify(fit(outweighed), known)) == "0.15834 zNED PROBABLE literature_only review"


def test_a_precise_default_gives_way_unasked_only_to_an_alternate_and_is_queued():
    redshifts, risks = (0.1, 0.108, 0.502, 0.9), (0.001, 0.5)
    for z_irs, peak, z_post, p_irs, p_post in product(*[redshifts] * 3, risks, risks):
        redshift = fit(z_irs, p_irs, peaks=[peak], post=(z_post, p_post))
        for known in (literature(0.5), literature((0.5, "UNKNOWN"), 0.9, (0.1, "IRS"))):
            verdict = verify(redshift, known)
            assert verdict.z_final == 0.5 or (verdict.alt_rank and verdict.needs_review)

"""Over seeded cases of every kind, the parts of a verdict never contradict one another."""

import re
from dataclasses import replace
from random import Random
from typing import NamedTuple

import pytest

from ideos.pipeline.core.redshifts import agree, delta
from ideos.pipeline.counterparts.literature import credible, summarise
from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.verify import QF, RULES, STATUSES, VERDICT_FLAGS, Z_ORIGINS, Z_SOURCES, verify
from ideos.pipeline.verify.decisions import resolve
from ideos.pipeline.verify.records import Decision, Review, Verdict
from support.assessed import fit, measurement, with_posterior

pytestmark = pytest.mark.slow

Z = (0.1001, 0.1031, 0.1081, 0.5001, 0.5021, 0.5071, 0.9001, 2.0001)
P = (0.001, 0.03, 0.1, 0.3, 0.8)
LABELS = ("SPEC", "SPEC", "SPEC", "SPEC?", "PHOT", "IRS", "UNKNOWN")
MATCHES = ("default_match", "peak_match", "posterior_match")


class Trial(NamedTuple):
    redshift: Redshift
    known: Literature
    found: Identification
    review: Review
    posterior: bool

    def verdict(self, **changes) -> Verdict:
        redshift, known, found, review, posterior = self._replace(**changes)
        return verify(redshift, known, identification=found, review=review, posterior=posterior)

    @property
    def estimates(self):
        fitted = self.redshift
        both = [(fitted.z_irs, fitted.p_005), (fitted.z_post, fitted.p_post_outlier)]
        return [(z, p) for z, p in both[: 1 + self.posterior] if z is not None]


def draw_fit(random):
    if random.random() < 0.03:
        return Redshift(z_max=4, flags=("not_fitted",))
    flags = tuple(flag for flag in ("no_features", "uncalibrated") if random.random() < 0.15)
    p_irs, p_post = random.choices(P[-1:] if "no_features" in flags else P, k=2)
    z_irs, *peaks = random.sample(Z, random.randint(1, 5))
    z_post = random.choice((z_irs, random.choice(Z)))
    redshift = fit(z_irs, p_irs, peaks=peaks, post=(z_post, p_post), z_max=random.choice((2.1, 4)))
    return with_posterior(replace(redshift, flags=flags), random.choice((1e-9, 0.1)))


def draw_literature(random):
    first = random.choice(Z)
    return summarise(
        measurement(
            random.choice((first, random.choice(Z))),
            random.choice(LABELS),
            preferred=row == 0 and random.random() < 0.7,
            origin=random.choice(("NED", "table", "header")),
            reference="2016MNRAS.455.1796H" if random.random() < 0.08 else None,
        )
        for row in range(random.choice((0, 1, 1, 2, 3, 4)))
    )


def draw_review(random):
    seen = [random.choice((None, None, *Z[::2])) for _ in range(random.choice((0, 0, 0, 1, 1, 2)))]
    decisions = [
        Decision(id="1", reviewer=f"Reviewer {n}", z=z, inconclusive=z is None, fingerprint="now")
        for n, z in enumerate(seen)
    ]
    return resolve(decisions, "now" if random.random() < 0.9 else "changed")


@pytest.fixture(scope="module")
def trials():
    random, drawn = Random(13), []
    for _ in range(6000):
        rivals = tuple(random.sample(Z, 3)) if random.random() < 0.15 else ()
        found = Identification(ambiguous=random.random() < 0.15, rivals=rivals)
        parts = draw_fit(random), draw_literature(random), found, draw_review(random)
        trial = Trial(*parts, posterior=random.random() < 0.85)
        drawn.append((trial, trial.verdict()))
    return drawn


def test_the_cases_reach_every_rule_status_origin_and_flag(trials):
    verdicts = [verdict for _, verdict in trials]
    assert {v.rule for v in verdicts} == set(RULES)
    assert {v.status for v in verdicts} == {*STATUSES, None}
    assert {v.z_source for v in verdicts} == {*Z_SOURCES, None}
    assert {v.z_origin for v in verdicts} == {*Z_ORIGINS, None}
    passed_on = {"offset_counterpart", "no_counterpart", "not_in_snapshot"}
    passed_on |= {"unsure_header", "review_unmatched", "maybe_galactic"}
    assert {flag for v in verdicts for flag in v.flags} == set(VERDICT_FLAGS) - passed_on


def test_the_value_is_the_one_that_its_source_and_origin_name(trials):
    for trial, verdict in trials:
        default = trial.known.default
        held = {
            "zNED": [(default.z, default.origin)] if default else [],
            "zNEDalt": [(m.z, m.origin) for m in trial.known.alternates],
            "zIRS": [(trial.redshift.z_irs, "spectrum")],
            "zIRSalt": [(verdict.z_irs_alt, "spectrum")],
            "zIRSpost": [(trial.redshift.z_post, "spectrum")] * trial.posterior,
            "zIRSeye": [(trial.review.z, "reviewer")],
            None: [(None, None)],
        }
        assert (verdict.z_final, verdict.z_origin) in held[verdict.z_source], trial
        rejected = default is not None and not agree(verdict.z_final, default.z)
        assert ("literature_rejected" in verdict.flags) == rejected, trial


def test_each_status_has_what_its_meaning_claims(trials):
    for trial, verdict in trials:
        assert verdict.qf == QF.get(verdict.status, 0), trial
        final = verdict.z_final
        risk = min((p for z, p in trial.estimates if agree(z, final)), default=1)
        chance = verdict.p_random if verdict.rule in MATCHES else 1
        spectroscopic = any(m.type == "SPEC" and m.z == final for m in trial.known.measurements)
        earned = {
            "CONFIRMED": chance < 0.01,
            "VERIFIED": final is not None and agree(trial.review.z, final),
            "PROBABLE": risk < 0.01 or (trial.known.control and spectroscopic),
            "ROBUST": min(chance, risk) < 0.05,
            "UNCHALLENGED": spectroscopic,
            "UNCERTAIN": final is not None,
            None: final is None,
        }
        assert earned[verdict.status], trial


def test_only_a_match_or_a_sighting_stands_against_a_reliable_measurement(trials):
    for trial, verdict in trials:
        conflict = "redshift_conflict" in verdict.flags
        excused = "only narrowly" in " ".join(verdict.reasoning)
        for z, p in trial.estimates:
            if p < 0.05 and not agree(z, verdict.z_final) and not conflict:
                assert excused and p >= 0.01 and delta(z, verdict.z_final) < 0.015, trial
                assert trial.redshift.p_post_outlier >= 0.05, trial
        assert conflict or verdict.rule != "conflict", trial
        if conflict:
            assert verdict.qf == 1 or verdict.rule in (*MATCHES, "eye_match"), trial
            assert verdict.qf == 1 or "weak_match" not in verdict.flags or not trial.posterior
            assert verdict.needs_review or trial.review.z is not None, trial


def test_seeing_nothing_changes_no_value_status_or_conflict(trials):
    for trial, verdict in trials:
        if trial.review.inconclusive:
            unseen = trial.verdict(review=Review())
            assert (verdict.z_final, verdict.status) == (unseen.z_final, unseen.status), trial
            assert ("redshift_conflict" in verdict.flags) == ("redshift_conflict" in unseen.flags)


def test_the_queue_holds_what_is_in_doubt_and_uninspected(trials):
    always = {"review_conflict", "review_stale", "ambiguous_counterpart"}
    for trial, verdict in trials:
        flags, review = set(verdict.flags), trial.review
        assert len(flags) == len(verdict.flags), trial
        assert verdict.needs_review == ("needs_review" in flags) == (0 < verdict.doubt <= 1), trial
        if flags & always:
            assert verdict.needs_review, trial
        elif review.z is not None or (review.inconclusive and "redshift_conflict" not in flags):
            assert not verdict.needs_review, trial
        elif verdict.status in ("UNCERTAIN", "UNCHALLENGED") and trial.estimates:
            assert verdict.needs_review, trial


def test_a_doubtful_counterpart_makes_no_redshift_reliable_by_itself(trials):
    for trial, verdict in trials:
        if trial.found.ambiguous and verdict.rule in ("literature_only", "eye_inconclusive"):
            assert verdict.qf == 1, trial


def test_a_match_is_weak_where_the_spectrum_alone_points_elsewhere_or_nowhere(trials):
    for trial, verdict in trials:
        alone = any(agree(z, verdict.z_final) and p < 0.5 for z, p in trial.estimates)
        weak = verdict.rule in MATCHES and not alone and trial.review.z is None
        text = " ".join(verdict.reasoning)
        points = any(agree(verdict.z_final, z) for z, _ in trial.estimates) if weak else False
        assert ("weak_match" in verdict.flags) == weak, trial
        assert ("alone points to this redshift" in text) == points, trial
        assert ("alone would not have given" in text) == (weak and not points), trial


def test_the_reasoning_tells_of_the_outcome_and_of_no_other(trials):
    for trial, verdict in trials:
        text = " ".join(verdict.reasoning)
        assert all(line.endswith(".") for line in verdict.reasoning) and text, trial
        assert len(set(verdict.reasoning)) == len(verdict.reasoning), text
        assert set(re.findall("|".join(STATUSES), text)) <= {verdict.status}, text
        assert len(re.findall("is adopted|is kept", text)) <= 1, text
        assert all(float(z) == verdict.z_final for z in re.findall(r"([\d.]+) is kept", text)), text
        assert "is reliable by itself" not in text or verdict.qf >= 2, text
        assert verdict.qf != 1 or "UNCERTAIN" in text, text
        if "literature value is adopted" in text:
            assert verdict.z_source.startswith("zNED"), text
        if "measured here is adopted" in text:
            assert verdict.z_origin == "spectrum", text
        if "no precise literature value supports" in text:
            precise = [m for m in credible(trial.known) if m.precise]
            assert not any(agree(verdict.z_final, m.z) for m in precise), text
        opposed = re.search("contradicts it|rules it out", text) is not None
        assert opposed == ("redshift_conflict" in verdict.flags), text
        assert "NED" not in text and "The IRS" not in text, text
        quoted = "uncalibrated" in trial.redshift.flags
        assert ("uncalibrated" in text) == quoted, text

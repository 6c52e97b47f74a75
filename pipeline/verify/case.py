"""The evidence on one source, and what the steps of the verification have in common."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ideos.pipeline.core.redshifts import TOLERANCE, Measurement, agree, delta
from ideos.pipeline.counterparts.literature import credible
from ideos.pipeline.counterparts.records import Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.verify.codes import QF
from ideos.pipeline.verify.random_match import random_match_probability
from ideos.pipeline.verify.records import Verdict

SURE = 0.01
LIKELY = 0.05
EVEN = 0.5

# A redshift that is this near, in δ, is missed by the fit's imprecision and not by a wrong peak.
NEAR_MISS = 3 * TOLERANCE

# The posterior rules a redshift out if it has under these shares within these distances of it, in
# ln(1+z). They are no probabilities, for its tails are far too thin, and the more so over a short
# range of wavelength: they are set by how often true redshifts fall below them, out of fold.
RULED_OUT = {TOLERANCE: 3e-5, NEAR_MISS: 1e-2}
LITTLE_COVERAGE = 0.1

_TYPE_WORDS = {
    "SPEC": "spectroscopic",
    "PHOT": "photometric",
    "IRS": "from an IRS spectrum",
    "UNKNOWN": "of unknown type",
}


class Conclusion(str):
    """The sentence of a verdict that makes its redshift final, which a later step may replace."""


class Value(NamedTuple):
    """A redshift that could become final, with its keys of ``Z_SOURCES`` and ``Z_ORIGINS``."""

    z: float
    error: float | None
    source: str
    origin: str = "spectrum"


class RedshiftEstimate(NamedTuple):
    """``z_irs`` or ``z_post``, with its outlier probability."""

    name: str
    value: Value
    p_outlier: float

    @property
    def reliable(self) -> bool:
        """Whether it would have Qf 2 by itself."""
        return self.p_outlier < LIKELY

    def __str__(self) -> str:
        return f"{self.name} = {self.value.z:.4f} (outlier probability {percent(self.p_outlier)})"


class Match(NamedTuple):
    """A literature redshift that agrees with one of ours, and the chance of an accident."""

    measurement: Measurement
    delta: float
    p_random: float

    @property
    def status(self) -> str:
        """What the agreement is worth, given that ``p_random`` is under 5%."""
        return "CONFIRMED" if self.p_random < SURE else "ROBUST"

    def __str__(self) -> str:
        return f"δ = {self.delta:.4f}, and the chance of a random match is {percent(self.p_random)}"


@dataclass(frozen=True)
class Case:
    """What is known of one source before anyone has looked at it.

    Attributes:
        rivals: The redshifts of all the candidates, if the redshift chose the counterpart.
        posterior: Whether ``z_post`` takes part.
    """

    redshift: Redshift
    literature: Literature
    rivals: tuple[float, ...]
    posterior: bool

    @cached_property
    def irs(self) -> RedshiftEstimate | None:
        """The MCPL redshift."""
        fit = self.redshift
        return _estimate("z_irs", fit.z_irs, fit.z_irs_err, fit.p_005, "zIRS")

    @cached_property
    def post(self) -> RedshiftEstimate | None:
        """The posterior redshift, unless that step is turned off."""
        fit = self.redshift
        z = fit.z_post if self.posterior else None
        return _estimate("z_post", z, fit.z_post_err, fit.p_post_outlier, "zIRSpost")

    @cached_property
    def estimates(self) -> list[RedshiftEstimate]:
        """The estimates ``post`` and ``irs``, in that order, where they exist."""
        return [estimate for estimate in (self.post, self.irs) if estimate]

    @cached_property
    def known(self) -> list[Measurement]:
        """The literature redshifts that may confirm ours, the default first."""
        return credible(self.literature)

    @cached_property
    def leading(self) -> Measurement | None:
        """The default literature redshift, or if that is MCPL's own, the best independent one."""
        default = self.literature.default
        if default and default.independent:
            return default
        return min(self.known, key=lambda m: (m.type != "SPEC", not m.precise), default=None)

    def gives(self, z: float | None) -> bool:
        """Whether the spectrum alone gives ``z``, and is at least as likely right as wrong."""
        if z is None or "no_features" in self.redshift.flags:
            return False
        return any(e.p_outlier <= EVEN and agree(e.value.z, z) for e in self.estimates)

    def opponent(self, z: float) -> RedshiftEstimate | None:
        """A reliable redshift of ours that disagrees with ``z``."""
        rivals = [self.post] if self.post and self.nearly_meets(z) else self.estimates
        return next((e for e in rivals if e.reliable and not agree(e.value.z, z)), None)

    def nearly_meets(self, z: float) -> bool:
        """Whether a barely reliable z_irs just misses this precise literature redshift.

        Broad features do that to true redshifts, and the posterior then doubts its own value.
        """
        irs, post = self.irs, self.post
        if irs is None or post is None or post.reliable or not SURE <= irs.p_outlier < LIKELY:
            return False
        precise = any(m.precise and m.z == z for m in self.known)
        return precise and TOLERANCE <= delta(irs.value.z, z) < NEAR_MISS

    def rules_out(self, z: float) -> bool:
        """Whether the features exclude ``z``, which they can do without fixing the redshift.

        A control-sample redshift, or one beyond the search, needs a reliable opponent instead.
        """
        fit, curves = self.redshift, self.redshift.curves
        if self.post is None or curves is None or "no_features" in fit.flags:
            return False
        if self.literature.control or z > fit.z_max:
            return False
        centre = round((math.log1p(z) - curves.start) / curves.step)
        discount = LITTLE_COVERAGE if "little_coverage" in fit.flags else 1.0
        for distance, share in RULED_OUT.items():
            reach = round(distance / curves.step)
            near = curves.posterior[max(centre - reach, 0) : max(centre + reach + 1, 0)]
            if len(near) == 0 or near.sum() >= discount * share:
                return False
        return True

    def match(self, z: float, among: Sequence[Measurement], *, rank: int = 1) -> Match | None:
        """The agreement of our ``rank``-th solution with the literature, if there is any."""
        near = [m for m in among if agree(z, m.z)]
        if not near:
            return None
        radius = min(abs(math.log1p(z) - math.log1p(m.z)) for m in near)
        p_random = random_match_probability(
            [*(m.z for m in among), *self.rivals],
            radius=radius,
            peaks=rank,
            z_max=self.redshift.z_max,
        )
        chosen = min(
            near,
            key=lambda m: (not m.precise, m is not self.leading, m.label != "SPEC", delta(z, m.z)),
        )
        return Match(chosen, delta(z, chosen.z), p_random)

    def value_of(self, measurement: Measurement) -> Value:
        """A literature redshift as a final value."""
        source = "zNED" if measurement is self.literature.default else "zNEDalt"
        return Value(measurement.z, measurement.error, source, measurement.origin)

    def describe(self, measurement: Measurement) -> str:
        """A literature redshift as a noun phrase."""
        which = "the" if measurement is self.literature.default else "the alternate"
        kind = _TYPE_WORDS[measurement.type] + ", marked uncertain" * measurement.doubtful
        return f"{which} literature redshift {measurement.z:.6g} ({kind})"


def adopt(rule: str, status: str, value: Value, *reasoning: str) -> Verdict:
    """A verdict that makes ``value`` final."""
    return Verdict(
        rule=rule,
        status=status,
        qf=QF[status],
        z_final=value.z,
        z_final_err=value.error,
        z_source=value.source,
        z_origin=value.origin,
        reasoning=reasoning,
    )


def adopt_match(rule: str, case: Case, ours: Value, subject: str, match: Match) -> Verdict:
    """The verdict when ``ours``, called ``subject``, agrees with the literature."""
    theirs = match.measurement
    verdict = adopt(
        rule,
        match.status,
        case.value_of(theirs) if theirs.precise else ours,
        f"{subject} agrees with {case.describe(theirs)}: {match}.",
        Conclusion(
            "The literature value is adopted."
            if theirs.precise
            else "The value measured here is adopted, as the more precise."
        ),
    )
    return replace(verdict, p_random=match.p_random)


def status_alone(estimate: RedshiftEstimate) -> str:
    """The status of a measured redshift that nothing else supports."""
    if estimate.p_outlier < SURE:
        return "PROBABLE"
    return "ROBUST" if estimate.reliable else "UNCERTAIN"


def lowered(verdict: Verdict, cause: str) -> Verdict:
    """The verdict as UNCERTAIN, with a new conclusion in place of the old."""
    sentence = f"The redshift {verdict.z_final:.6g} is kept, but as UNCERTAIN, because {cause}."
    kept = (line for line in verdict.reasoning if not isinstance(line, Conclusion))
    reasoning = (*kept, Conclusion(sentence))
    return replace(verdict, status="UNCERTAIN", qf=QF["UNCERTAIN"], reasoning=reasoning)


def preceded(verdict: Verdict, *sentences: str) -> Verdict:
    """The verdict with more reasoning in front."""
    return replace(verdict, reasoning=sentences + verdict.reasoning)


def followed(verdict: Verdict, *sentences: str) -> Verdict:
    """The verdict with more reasoning behind."""
    return replace(verdict, reasoning=verdict.reasoning + sentences)


def percent(probability: float) -> str:
    """A probability with the digits that matter."""
    if probability < 0.0001:
        return "under 0.01%"
    return f"{probability:.{2 if probability < 0.02 else 1 if probability < 0.1 else 0}%}"


def _estimate(
    name: str, z: float | None, error: float | None, p_outlier: float | None, source: str
) -> RedshiftEstimate | None:
    if z is None:
        return None
    return RedshiftEstimate(name, Value(z, error, source), 1.0 if p_outlier is None else p_outlier)

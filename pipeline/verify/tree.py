"""The part of section 8 that needs no visual inspection."""

from dataclasses import replace

from ideos.pipeline.core.redshifts import Measurement, agree, delta
from ideos.pipeline.verify.case import (
    LIKELY,
    Case,
    Conclusion,
    RedshiftEstimate,
    Value,
    adopt,
    adopt_match,
    preceded,
    status_alone,
)
from ideos.pipeline.verify.records import Verdict


def run_tree(case: Case) -> Verdict:
    """Section 8's verdict. Its rule is ``literature_only`` where the paper would inspect it."""
    irs, leading = case.irs, case.leading
    if irs is None:
        unmeasured = "No redshift could be measured from the spectrum."
        if standing := leading or case.literature.default:
            return preceded(literature_stands(case, standing, "literature_only"), unmeasured)
        return Verdict(
            rule="no_redshift", reasoning=(unmeasured, "No literature redshift is known.")
        )
    if leading is None:
        return adopt(
            "irs_only",
            status_alone(irs),
            irs.value,
            f"There is no independent literature redshift. The spectrum gives {irs}.",
            Conclusion(
                f"That redshift is kept as {status_alone(irs)}, by its outlier probability."
            ),
        )
    match = case.match(irs.value.z, [leading, *case.known] if case.rivals else [leading])
    if match and agree(irs.value.z, leading.z) and match.p_random < LIKELY:
        return adopt_match("default_match", case, irs.value, f"z_irs = {irs.value.z:.4f}", match)
    verb = "agrees with" if agree(irs.value.z, leading.z) else "differs from"
    return preceded(
        _search_peaks(case, irs, leading),
        f"{irs} {verb} {case.describe(leading)}: δ = {delta(irs.value.z, leading.z):.4f}.",
    )


def literature_stands(case: Case, measurement: Measurement, rule: str) -> Verdict:
    """The verdict on a literature redshift that the spectrum does not confirm."""
    if case.literature.control:
        status, why = "PROBABLE", "two or more spectroscopic measurements agree on it"
    elif measurement.type == "SPEC":
        status, why = "UNCHALLENGED", "it is spectroscopic, though not confirmed"
    else:
        status, why = "UNCERTAIN", "it is neither confirmed nor known to be spectroscopic"
    sentence = Conclusion(
        f"The literature redshift {measurement.z:.6g} is kept as {status}: {why}."
    )
    return adopt(rule, status, case.value_of(measurement), sentence)


def _search_peaks(case: Case, irs: RedshiftEstimate, leading: Measurement) -> Verdict:
    """Look down the peaks of Q(z) for the first that agrees with the literature beyond chance."""
    outcome = "No peak of Q(z) agrees with the literature."
    weak = None
    for rank, peak in enumerate(case.redshift.peaks, start=1):
        match = case.match(peak.z, case.known, rank=rank)
        if match is None:
            continue
        subject = f"Peak {rank} of Q(z), at z = {peak.z:.4f},"
        if match.p_random < LIKELY:
            ours = irs.value if rank == 1 else Value(peak.z, None, "zIRSalt")
            verdict = adopt_match("peak_match", case, ours, subject, match)
            return replace(verdict, z_irs_alt=peak.z, alt_rank=rank)
        if weak is None:
            weak = match.p_random
            outcome = f"{subject} is near a literature value, but that proves nothing: {match}."
    verdict = literature_stands(case, leading, "literature_only")
    return replace(preceded(verdict, outcome), p_random=weak)

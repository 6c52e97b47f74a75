"""The vocabulary of a verdict: statuses, origins, rules and flags, each with its meaning."""

STATUSES = {
    "CONFIRMED": "The spectrum and the literature agree, with under 1% chance of an accident.",
    "VERIFIED": "A person identified features of the spectrum at this redshift.",
    "PROBABLE": "Several spectroscopic redshifts agree, or a measured one has an outlier "
    "probability under 1%.",
    "ROBUST": "The chance of an accidental agreement, or of an outlier, is 1% to 5%.",
    "UNCHALLENGED": "A spectroscopic redshift that the spectrum does not confirm or refute.",
    "UNCERTAIN": "The best value available, but it may well be wrong.",
}

QF = {"CONFIRMED": 3, "VERIFIED": 3, "PROBABLE": 2, "ROBUST": 2, "UNCHALLENGED": 2, "UNCERTAIN": 1}

Z_SOURCES = {
    "zNED": "The default literature redshift.",
    "zNEDalt": "An alternate literature redshift.",
    "zIRS": "The highest peak of Q(z).",
    "zIRSalt": "A secondary peak of Q(z).",
    "zIRSpost": "The posterior redshift.",
    "zIRSeye": "A reviewer's visual redshift.",
}

Z_ORIGINS = {
    "NED": "The NASA/IPAC Extragalactic Database, as the project's snapshot records it.",
    "table": "One of the project's own tables.",
    "header": "The header of the spectrum's file.",
    "spectrum": "Measured here, from the spectrum.",
    "reviewer": "A reviewer's inspection of the spectrum.",
}

RULES = {
    "no_redshift": "Neither the spectrum nor the literature gives a redshift.",
    "default_match": "z_irs agrees with the default literature redshift.",
    "peak_match": "A peak of Q(z) agrees with one of the literature redshifts.",
    "posterior_match": "z_post agrees with one of the literature redshifts.",
    "unsupported": "Neither z_post nor a spectroscopic redshift supports the measured one.",
    "posterior_only": "z_post is reliable by itself, and no spectroscopic redshift opposes it.",
    "irs_only": "There is no independent literature redshift, so z_irs stands by itself.",
    "literature_only": "The spectrum neither confirms nor refutes the literature redshift.",
    "conflict": "The spectrum contradicts a credible redshift, and nobody has seen features.",
    "eye_match": "A visual redshift agrees with a literature or measured redshift.",
    "eye_only": "A visual redshift agrees with no other, and is taken as it is.",
    "eye_inconclusive": "Inspection was inconclusive, so the literature redshift stands.",
}

VERDICT_FLAGS = {
    "needs_review": "The source is waiting for inspection by eye.",
    "redshift_conflict": "The spectrum gives another reliable redshift, or rules z_final out.",
    "maybe_galactic": "It may lie in the Galaxy or the Local Group, so no redshift is reliable.",
    "weak_match": "The literature is matched, but the spectrum alone does not establish z_final.",
    "literature_rejected": "z_final disagrees with the default literature redshift.",
    "literature_discrepant": "The spectroscopic literature redshifts span over 0.005 (1 + z), "
    "strays and roundings aside.",
    "literature_is_mcpl": "The default literature redshift is an earlier MCPL measurement.",
    "ambiguous_counterpart": "More than one catalogued object could be the counterpart.",
    "offset_counterpart": "The counterpart lies outside the error circle of the position.",
    "no_counterpart": "The catalogs searched hold no counterpart.",
    "unsure_header": "The header's name or redshift is that of one of several objects here.",
    "not_in_snapshot": "The NED snapshot lacks this position, or the counterpart's redshifts.",
    "review_stale": "The spectrum has changed since it was inspected.",
    "review_conflict": "Reviewers disagree, so what they disagree on is not applied.",
    "review_unmatched": "The counterpart that a reviewer chose is no longer a candidate.",
}

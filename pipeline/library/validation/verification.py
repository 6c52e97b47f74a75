"""How the verification treats right and wrong literature redshifts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.library.validation.cases import OBSERVED
from ideos.pipeline.library.validation.crossval import Outcome
from ideos.pipeline.library.validation.metrics import RELIABLE
from ideos.pipeline.library.validation.screening import assess_alone
from ideos.pipeline.verify.records import Verdict

# Wrong redshifts for each spectrum as observed, and for each of its many altered copies.
WRONG_DRAWS, ALTERED_DRAWS = 20, 4
WRONG_OFFSETS = (0.02, 0.5)  # in ln(1+z)


def verification_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Verdicts on the galaxies, each given one spectroscopic literature redshift.

    The ``altered_`` columns are of their degraded, cut and shifted copies. ``conflict`` counts
    the redshifts that the spectrum contradicts or rules out.
    """
    observed = _trials([o for o in outcomes if o.test == OBSERVED], WRONG_DRAWS)
    altered = _trials(
        [o for o in outcomes if o.test != OBSERVED and o.redshift.curves], ALTERED_DRAWS
    )
    return pd.DataFrame(
        {"literature": name}
        | _counts(observed[name])
        | {f"altered_{key}": count for key, count in _counts(altered[name]).items()}
        for name in observed
    )


def _trials(outcomes: Sequence[Outcome], draws: int) -> dict[str, list[Verdict]]:
    random = np.random.default_rng(0)
    right, wrong, wrong_and_clear = [], [], []
    for outcome in outcomes:
        redshift, z_true = outcome.redshift, outcome.z_true
        if z_true is None:
            continue
        right.append(_verdict(redshift, z_true))
        verdicts = [_verdict(redshift, z) for z in _wrong_redshifts(z_true, random, draws)]
        wrong += verdicts
        if redshift.p_post_outlier is not None and redshift.p_post_outlier < RELIABLE:
            wrong_and_clear += verdicts
    return {"true": right, "wrong": wrong, "wrong, with a reliable z_post": wrong_and_clear}


def _counts(verdicts: Sequence[Verdict]) -> dict[str, int]:
    return {
        "count": len(verdicts),
        "confirmed": sum(verdict.status == "CONFIRMED" for verdict in verdicts),
        "reliable": sum(verdict.qf >= 2 for verdict in verdicts),
        "conflict": sum(verdict.rule == "conflict" for verdict in verdicts),
        "queued": sum(verdict.needs_review for verdict in verdicts),
    }


def _wrong_redshifts(z: float, random: np.random.Generator, draws: int) -> list[float]:
    """Offsets go either way, but upwards where the redshift would turn negative."""
    position, offset = np.log1p(z), random.uniform(*WRONG_OFFSETS, draws)
    down = (random.random(draws) < 0.5) & (offset < position)
    return [float(value) for value in np.expm1(position + np.where(down, -offset, offset))]


def _verdict(redshift: Redshift, z: float) -> Verdict:
    return assess_alone(redshift, z).verdict

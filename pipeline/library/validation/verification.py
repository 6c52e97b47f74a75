"""How the verification treats right and wrong literature redshifts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.library.validation.cases import OBSERVED
from ideos.pipeline.library.validation.crossval import Outcome
from ideos.pipeline.library.validation.metrics import RELIABLE
from ideos.pipeline.verify import verify
from ideos.pipeline.verify.records import Verdict

WRONG_DRAWS = 20  # for each source
WRONG_OFFSETS = (0.02, 0.5)  # in ln(1+z)


def verification_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Verdicts on the real spectra, each given one spectroscopic literature redshift."""
    random = np.random.default_rng(0)
    right, wrong, wrong_and_clear = [], [], []
    for outcome in outcomes:
        redshift = outcome.redshift
        if outcome.test != OBSERVED or outcome.z_true is None:
            continue
        right.append(_verdict(redshift, outcome.z_true))
        verdicts = [_verdict(redshift, z) for z in _wrong_redshifts(outcome.z_true, random)]
        wrong += verdicts
        if redshift.p_post_outlier is not None and redshift.p_post_outlier < RELIABLE:
            wrong_and_clear += verdicts
    groups = {"true": right, "wrong": wrong, "wrong, with a reliable z_post": wrong_and_clear}
    return pd.DataFrame(
        {
            "literature": name,
            "count": len(verdicts),
            "confirmed": sum(verdict.status == "CONFIRMED" for verdict in verdicts),
            "reliable": sum(verdict.qf >= 2 for verdict in verdicts),
            "queued": sum(verdict.needs_review for verdict in verdicts),
        }
        for name, verdicts in groups.items()
    )


def _wrong_redshifts(z: float, random: np.random.Generator) -> list[float]:
    """Offsets go either way, but upwards where the redshift would turn negative."""
    position, offset = np.log1p(z), random.uniform(*WRONG_OFFSETS, WRONG_DRAWS)
    down = (random.random(WRONG_DRAWS) < 0.5) & (offset < position)
    return [float(value) for value in np.expm1(position + np.where(down, -offset, offset))]


def _verdict(redshift: Redshift, z: float) -> Verdict:
    return verify(redshift, summarise([Measurement(z=z, type="SPEC")]))

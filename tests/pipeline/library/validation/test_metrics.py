import pytest

from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.library.validation.cases import OBSERVED
from ideos.pipeline.library.validation.crossval import Outcome
from ideos.pipeline.library.validation.metrics import (
    accuracy_table,
    family_table,
    featureless_table,
    outcome_table,
)


def outcome(z_true, z, p, test=OBSERVED):
    numbers = {"z_irs": z, "z_post": z, "z_irs_err": 0.003, "z_post_err": 0.003, "snr": 5.0}
    redshift = Redshift(z_max=4, p_005=0.5, p_post_outlier=p, **numbers)
    return Outcome(
        test=test,
        fold=0,
        id=None if z_true is None else "a",
        sample="all",
        z_true=z_true,
        redshift=redshift,
        z_chi2=None,
        family="AGN",
    )


def test_figures_of_a_small_table():
    table = outcome_table(
        [
            outcome(1.0, 1.002, 0.001),
            outcome(1.0, 0.992, 0.2),
            outcome(1.0, 1.011, 0.001),
            outcome(None, 2.0, 0.04, "pure noise"),
            outcome(None, 2.0, 0.9, "pure noise"),
        ]
    )
    row = accuracy_table(table).set_index("estimator").loc["posterior"]
    assert (row["count"], row.outliers, row.reliable, row.reliable_outliers) == (3, 1, 2, 1)
    assert (row.bias, row.sigma, row.coverage) == pytest.approx((-0.0015, 0.005 / 2**0.5, 0.5))
    assert featureless_table(table)["claimed"].tolist() == [0, 1]
    row = family_table(table).set_index("estimator").loc["posterior"]
    assert (row.family, row["count"], row.covered) == ("AGN", 2, 1)
    assert row.pull == pytest.approx(34**0.5 / 3)

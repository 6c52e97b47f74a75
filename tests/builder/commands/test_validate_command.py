"""The accuracy of the whole method on the real reference sample, out of fold."""

import json

import pandas as pd
import pytest

from ideos.pipeline.fit.library import load_library
from ideos.pipeline.library.validation.cases import AS_LRS, LRS_SHIFTED
from support.commands import ideos

pytestmark = pytest.mark.slow

OBSERVED = "as observed"
SHIFTED_5, SHIFTED_2 = "shifted to z 0.2-2.5, S/N 5", "shifted to z 0.2-2.5, S/N 2"


@pytest.fixture(scope="module")
def report(shared_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    ideos("validate", shared_data / "reference" / "sources.csv", "--out", folder)
    return folder


@pytest.fixture(scope="module")
def summary(report):
    return json.loads((report / "validation.json").read_text())


def figures(summary, test, sample, estimator):
    key = (test, sample, estimator)
    (row,) = (r for r in summary["accuracy"] if (r["test"], r["sample"], r["estimator"]) == key)
    return row


@pytest.mark.parametrize(
    ("test", "sample", "estimator", "outliers", "sigma"),
    [
        (OBSERVED, "galaxy", "MCPL", 0.04, 0.0008),
        (OBSERVED, "galaxy", "posterior", 0.02, 0.0006),
        (OBSERVED, "agn, S/N > 10", "MCPL", 0.20, None),
        (OBSERVED, "agn, S/N > 10", "posterior", 0.06, 0.0013),
        (OBSERVED, "agn", "MCPL", 0.38, None),
        (OBSERVED, "agn", "posterior", 0.24, None),
        (SHIFTED_5, "all", "MCPL", 0.10, None),
        (SHIFTED_2, "all", "MCPL", 0.18, None),
    ],
)
def test_accuracy_targets(summary, test, sample, estimator, outliers, sigma):
    row = figures(summary, test, sample, estimator)
    assert row["fraction"] <= outliers
    assert sigma is None or row["sigma"] <= sigma


@pytest.mark.parametrize(("test", "outliers"), [(SHIFTED_5, 0.08), (SHIFTED_2, 0.11)])
def test_posterior_on_shifted_galaxies_gets_no_worse(summary, test, outliers):
    """These bounds guard today's figures. The aims, 4% and 9%, are not met."""
    row = figures(summary, test, "all", "posterior")
    assert row["fraction"] <= outliers
    assert row["reliable_outliers"] <= 0.015 * row["reliable"]


@pytest.mark.parametrize("estimator", ["MCPL", "posterior"])
def test_probabilities_and_errors_are_honest(summary, estimator):
    row = figures(summary, OBSERVED, "all", estimator)
    assert row["count"] == 307
    assert row["reliable"] >= (0.65 if estimator == "posterior" else 0.5) * row["count"]
    assert row["reliable_outliers"] <= 0.015 * row["reliable"]
    assert 0.60 <= row["coverage"] <= 0.76
    assert row["outliers"] < figures(summary, OBSERVED, "all", "minimum chi2")["outliers"]


@pytest.mark.parametrize("estimator", ["MCPL", "posterior"])
@pytest.mark.parametrize("test", [AS_LRS, LRS_SHIFTED])
def test_no_wrong_redshift_is_called_sure_at_the_resolution_of_lrs(summary, test, estimator):
    row = figures(summary, test, "all", estimator)
    assert row["reliable"] > 0.35 * row["count"]
    assert row["reliable_outliers"] == 0


def test_errors_are_honest_in_each_family(summary):
    assert {"obscured", "early type"} < {row["family"] for row in summary["families"]}
    for row in summary["families"]:
        assert row["pull"] < 1.4, row
        assert row["count"] < 40 or 0.55 <= row["covered"] / row["count"] <= 0.82, row


def test_few_real_spectra_are_flagged_for_rogue_pixels(report):
    flags = pd.read_csv(report / "outcomes.csv").query("test == @OBSERVED")["flags"]
    assert 0 < flags.str.contains("rogue_pixels", na=False).mean() < 0.15


def test_featureless_spectra_are_not_claimed(summary):
    assert len(summary["featureless"]) == 12
    assert all(row["claimed"] <= 0.01 * row["count"] for row in summary["featureless"])


def test_verification_targets(summary):
    right, wrong, clear = summary["verification"]
    assert right["confirmed"] >= 0.78 * right["count"]
    assert wrong["confirmed"] <= 0.025 * wrong["count"]
    assert clear["queued"] >= 0.9 * clear["count"] > 0


def test_report_has_its_figures_and_labels_simulations(report):
    page = (report / "index.html").read_text(encoding="utf-8")
    pictures = list(report.glob("*.png"))
    assert len(pictures) == 7
    assert all(f'src="{picture.name}"' in page for picture in pictures)
    outcomes = pd.read_csv(report / "outcomes.csv")
    assert (outcomes["simulated"] == outcomes["id"].isna()).all()


def test_built_in_library_is_what_training_gives(shared_data, tmp_path):
    ideos("train", shared_data / "reference" / "sources.csv", "--out", tmp_path / "new.npz")
    new, shipped = load_library(tmp_path / "new.npz"), load_library()
    assert new.template_names == shipped.template_names
    assert new.templates.bands == pytest.approx(shipped.templates.bands, abs=1e-3)
    assert new.calibration.mcpl.outlier_005 == pytest.approx(
        shipped.calibration.mcpl.outlier_005, rel=0.02
    )
    assert new.calibration.posterior.outlier == pytest.approx(
        shipped.calibration.posterior.outlier, abs=0.02
    )

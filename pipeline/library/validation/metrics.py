"""Accuracy and reliability figures from cross-validated outcomes."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.posterior import OUTLIER
from ideos.pipeline.library.training.calibrate import wilson_interval
from ideos.pipeline.library.validation.cases import DEGRADED, OBSERVED
from ideos.pipeline.library.validation.crossval import Outcome

RELIABLE, CLAIMED = 0.01, 0.05  # outlier probabilities
# Each estimator's redshift, error and outlier probability.
ESTIMATORS = {
    "minimum chi2": ("z_chi2", None, None),
    "MCPL": ("z_irs", "z_irs_err", "p_005"),
    "posterior": ("z_post", "z_post_err", "p_post_outlier"),
}
_MEASURED = (
    *("z_irs", "z_irs_err", "gamma", "r_ratio", "a_param", "p_005", "p_05"),
    *("z_post", "z_post_err", "p_post_outlier", "snr"),
)
_APART = ("redshift", "kind", "source")


def outcome_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """A row for each measurement."""
    return pd.DataFrame(
        {key: value for key, value in vars(outcome).items() if key not in _APART}
        | {name: getattr(outcome.redshift, name) for name in _MEASURED}
        | {"flags": " ".join(outcome.redshift.flags), "kind_true": outcome.kind}
        | {"kind": outcome.redshift.kind, "p_galactic": outcome.redshift.p_galactic}
        for outcome in outcomes
    )


def errors(rows: pd.DataFrame, column: str) -> pd.Series:
    """Δz / (1+z) of a redshift column."""
    return (rows[column] - rows["z_true"]) / (1 + rows["z_true"])


def accuracy_table(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each test, sample and estimator.

    ``sigma``, ``bias`` and ``coverage`` (within the quoted 1σ) are those of the non-outliers.
    ``reliable`` counts outlier probabilities under 1%.
    """
    records = []
    for test, sample, rows in _selections(table[table["z_true"].notna()]):
        for estimator, (column, error, probability) in ESTIMATORS.items():
            if rows[column].isna().all():
                continue
            offset = errors(rows, column)
            wrong = offset.abs() > OUTLIER
            low, high = wilson_interval(int(wrong.sum()), len(rows))
            record = {"test": test, "sample": sample, "estimator": estimator, "count": len(rows)}
            record |= {"outliers": wrong.sum(), "fraction": wrong.mean(), "low": low, "high": high}
            record |= {"sigma": offset[~wrong].std(), "bias": offset[~wrong].mean()}
            if error and probability:
                covered = (rows[column] - rows["z_true"]).abs() <= rows[error]
                sure = rows[probability] < RELIABLE
                record |= {"coverage": covered[~wrong].mean(), "reliable": sure.sum()}
                record |= {"reliable_outliers": (sure & wrong).sum()}
            records.append(record)
    return pd.DataFrame(records).astype({"reliable": "Int64", "reliable_outliers": "Int64"})


def family_table(table: pd.DataFrame) -> pd.DataFrame:
    """How the quoted errors hold for the real non-outliers that each family of templates fits.

    ``covered`` counts those within 1σ, and ``pull`` is the rms offset in units of the quoted σ.
    """
    records, galaxies = [], table[table["z_true"].notna()]
    for family, rows in galaxies[galaxies["test"] == OBSERVED].groupby("family"):
        for estimator, (column, error, _) in ESTIMATORS.items():
            good = rows[errors(rows, column).abs() <= OUTLIER]
            if error and len(good):
                pulls = (good[column] - good["z_true"]) / good[error]
                record = {"family": family, "estimator": estimator, "count": len(good)}
                record |= {"covered": (pulls.abs() <= 1).sum(), "pull": (pulls**2).mean() ** 0.5}
                records.append(record | {"error": (good[error] / (1 + good[column])).median()})
    columns = ["family", "estimator", "count", "covered", "pull", "error"]
    return pd.DataFrame(records, columns=columns)


def featureless_table(table: pd.DataFrame) -> pd.DataFrame:
    """How often a simulated spectrum with no features gets an outlier probability under 5%."""
    return pd.DataFrame(
        {"test": f"simulated {test}", "estimator": estimator, "count": len(rows)}
        | {"claimed": int(np.sum(rows[probability] < CLAIMED))}
        for test, rows in table[table["id"].isna()].groupby("test")
        for estimator, (_, _, probability) in ESTIMATORS.items()
        if probability
    )


def _selections(table: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    observed = table[table["test"] == OBSERVED]
    yield OBSERVED, "all", observed
    for sample, rows in observed.groupby("sample"):
        if sample != "all":
            yield OBSERVED, sample, rows
        if len(bright := rows[rows["snr"] > 10]):
            yield OBSERVED, f"{sample}, S/N > 10", bright
    degraded = table.loc[table["test"] == DEGRADED, "id"]
    if len(degraded):
        yield "before degrading", "all", observed[observed["id"].isin(degraded)]
    for test, rows in table[table["test"] != OBSERVED].groupby("test"):
        yield test, "all", rows


def reliability_map(table: pd.DataFrame) -> tuple[Floats, Floats, Floats, Floats]:
    """γ (G,), log10 R (H,), and MCPL's (H, G) outlier fraction and scatter on those tiles.

    As in appendix A they are those of the 200 and the 30 nearest results. A tile with no result
    near it is NaN.
    """
    points = np.column_stack([table["gamma"], np.log10(table["r_ratio"]) / 2])
    gamma, half_log_r = np.linspace(0, 1, 31), np.linspace(0, max(points[:, 1].max(), 0.1), 25)
    tiles = np.stack(np.meshgrid(gamma, half_log_r), axis=-1)
    offset = errors(table, "z_irs").to_numpy()
    good = np.abs(offset) <= OUTLIER
    distance, nearest = KDTree(points).query(tiles, min(200, len(points)))
    empty = np.where(distance[..., 0] < 0.08, 0, np.nan)
    scatter = np.full(empty.shape, np.nan)
    if good.sum() > 1:
        scatter = offset[good][KDTree(points[good]).query(tiles, min(30, good.sum()))[1]].std(-1)
    return gamma, 2 * half_log_r, 1 - good[nearest].mean(axis=-1) + empty, scatter + empty

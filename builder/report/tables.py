"""The report's tables, as numbers and as text to read."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ideos.pipeline.library.validation.crossval import Outcome
from ideos.pipeline.library.validation.metrics import (
    accuracy_table,
    family_table,
    featureless_table,
    outcome_table,
)
from ideos.pipeline.library.validation.screening import calibration_table, screening_table
from ideos.pipeline.library.validation.verification import verification_table


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """The results of one cross-validation. The last two tables need Galactic objects."""

    outcomes: pd.DataFrame
    accuracy: pd.DataFrame
    families: pd.DataFrame
    featureless: pd.DataFrame
    verification: pd.DataFrame
    simulated: bool
    screening: pd.DataFrame
    p_galactic: pd.DataFrame


def make_report(outcomes: Sequence[Outcome], *, simulated: bool) -> Report:
    """Work out every figure."""
    table = outcome_table(outcomes)
    # Without them the built-in Galactic models were used, which may have seen these galaxies.
    has_galactic = any(outcome.source for outcome in outcomes)
    return Report(
        outcomes=table,
        accuracy=accuracy_table(table),
        families=family_table(table),
        featureless=featureless_table(table),
        verification=verification_table(outcomes),
        simulated=simulated,
        screening=screening_table(outcomes) if has_galactic else pd.DataFrame(),
        p_galactic=calibration_table(outcomes) if has_galactic else pd.DataFrame(),
    )


def readable_tables(report: Report) -> dict[str, pd.DataFrame]:
    """The summary tables by title, with every cell as text."""
    accuracy, nulls, verdicts = report.accuracy, report.featureless, report.verification
    families = report.families
    return {
        "Accuracy (an outlier is wrong by more than 0.005 (1 + z))": pd.DataFrame(
            {
                "test": accuracy["test"],
                "sample": accuracy["sample"],
                "estimator": accuracy["estimator"],
                "outliers": _shares(accuracy["outliers"], accuracy["count"]),
                "σ": _formatted(accuracy["sigma"], ".5f"),
                "within 1σ": _formatted(accuracy["coverage"], ".0%"),
                "p < 0.01": _shares(accuracy["reliable"], accuracy["count"]),
                "of them wrong": _formatted(accuracy["reliable_outliers"], ".0f"),
            }
        ),
        "Errors by family of templates (real non-outliers)": pd.DataFrame(
            {
                "family": families["family"],
                "estimator": families["estimator"],
                "median quoted σ": _formatted(families["error"], ".5f"),
                "within 1σ": _shares(families["covered"], families["count"]),
                "rms offset / σ": _formatted(families["pull"], ".2f"),
            }
        ),
        "Spectra with no features": nulls[["test", "estimator"]].assign(
            **{"p < 0.05": _shares(nulls["claimed"], nulls["count"])}
        ),
        "Verification": verdicts[["literature"]].assign(
            CONFIRMED=_shares(verdicts["confirmed"], verdicts["count"]),
            **{"Qf ≥ 2": _shares(verdicts["reliable"], verdicts["count"])},
            conflict=_shares(verdicts["conflict"], verdicts["count"]),
            queued=_shares(verdicts["queued"], verdicts["count"]),
        ),
        "Verification of the altered copies": verdicts[["literature"]].assign(
            **{"Qf ≥ 2": _shares(verdicts["altered_reliable"], verdicts["altered_count"])},
            conflict=_shares(verdicts["altered_conflict"], verdicts["altered_count"]),
        ),
        **_galactic_tables(report.screening, report.p_galactic),
    }


def _galactic_tables(screening: pd.DataFrame, bins: pd.DataFrame) -> dict[str, pd.DataFrame]:
    if screening.empty:
        return {}
    headings = {
        "named": "kind right",
        "set_aside": "set aside",
        "doubtful": "doubtful",
        "reliable": "Qf ≥ 2",
        "informed": "set aside, given its z or header",
    }
    shares = {title: _shares(screening[key], screening["count"]) for key, title in headings.items()}
    return {
        "Selection, on the spectrum alone": screening[["kind", "test"]].assign(**shares),
        "Calibration of p_galactic": pd.DataFrame(
            {
                "p_galactic": [f"{row.low:g} to {row.high:g}" for row in bins.itertuples()],
                "mean": _formatted(bins["expected"] / bins["count"], ".1%"),
                "Galactic": _shares(bins["galactic"], bins["count"]),
            }
        ),
    }


def _formatted(values: pd.Series, style: str) -> list[str]:
    return ["" if pd.isna(value) else format(value, style) for value in values]


def _shares(parts: pd.Series, wholes: pd.Series) -> list[str]:
    return [
        "" if pd.isna(part) or not whole else f"{part / whole:.1%} ({part}/{whole})"
        for part, whole in zip(parts, wholes, strict=True)
    ]

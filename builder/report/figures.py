"""The report's figures, after those of the paper's section 7 and appendix A."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ideos.pipeline.fit.posterior import GROSS_OUTLIER, OUTLIER
from ideos.pipeline.library.training.calibrate import A_BINS, binned_outliers
from ideos.pipeline.library.validation.cases import DEGRADED, OBSERVED
from ideos.pipeline.library.validation.metrics import ESTIMATORS, errors, reliability_map

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#777777"
COLOURS = dict(zip(ESTIMATORS, (GREY, ORANGE, BLUE), strict=True))
ERROR_BINS = np.linspace(-0.008, 0.008, 33)
PROBABILITY_BINS = (0, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1.01)


def _observed(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["test"] == OBSERVED]


def _histogram(axes: Axes, offsets: pd.Series, label: str, colour: str) -> None:
    clipped = offsets.clip(ERROR_BINS[0], ERROR_BINS[-1])
    axes.hist(clipped, ERROR_BINS.tolist(), histtype="step", color=colour, lw=1.5, label=label)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel="Δz / (1 + z); the end bins hold all beyond", ylabel="spectra")
    axes.legend(frameon=False)


def _points(axes: Axes, points: list[dict[str, float]], label: str, colour: str) -> None:
    x, y, low, high = pd.DataFrame(points)[["score", "fraction", "low", "high"]].to_numpy().T
    axes.errorbar(x, y, np.abs([y - low, high - y]), fmt="o", ms=4, color=colour, label=label)
    axes.set(ylabel="outlier fraction, with 68% Wilson interval")
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set_ylim(-0.001, 1.2)
    axes.legend(frameon=False)


def error_histogram(figure: Figure, table: pd.DataFrame) -> None:
    """Redshift errors of the spectra as observed."""
    axes = figure.subplots()
    for name, (column, _, _) in ESTIMATORS.items():
        _histogram(axes, errors(_observed(table), column), name, COLOURS[name])
    for edge in (-OUTLIER, OUTLIER):
        axes.axvline(edge, color=GREY, ls=":")


def z_against_z(figure: Figure, table: pd.DataFrame) -> None:
    """Measured against true redshift. Filled points have an outlier probability under 1%."""
    rows = _observed(table)
    panels = figure.subplots(1, len(ESTIMATORS), sharex=True, sharey=True)
    for axes, (name, (column, _, probability)) in zip(panels, ESTIMATORS.items(), strict=True):
        sure = rows[probability] < 0.01 if probability else np.zeros(len(rows), bool)
        faces = np.where(sure, COLOURS[name], "none")
        axes.scatter(rows["z_true"], rows[column], 14, facecolors=faces, edgecolors=COLOURS[name])
        axes.axline((0, 0), (1, 1), color=GREY, lw=0.5)
        axes.set_xscale("function", functions=(np.arcsinh, np.sinh))
        axes.set_yscale("function", functions=(np.arcsinh, np.sinh))
        axes.set(title=name, xlabel="true z")
    panels[0].set(ylabel="measured z")


def r_against_gamma(figure: Figure, table: pd.DataFrame) -> None:
    """MCPL's reliability parameters for the spectra as observed."""
    axes, rows = figure.subplots(), _observed(table)
    wrong = errors(rows, "z_irs").abs() > OUTLIER
    for chosen, style, label in ((~wrong, "o", "right"), (wrong, "x", "outlier")):
        colour = ORANGE if label == "outlier" else BLUE
        axes.plot(
            rows["gamma"][chosen], rows["r_ratio"][chosen], style, c=colour, ms=4, label=label
        )
    axes.set(xlabel="γ", ylabel="R", yscale="log")
    axes.legend(frameon=False)


def reliability(figure: Figure, table: pd.DataFrame) -> None:
    """The reliability map: MCPL's outlier fraction and scatter among neighbours, in all tests."""
    gamma, log_r, fraction, scatter = reliability_map(table)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, values, label in zip(panels, (fraction, scatter), ("outliers", "σ"), strict=True):
        figure.colorbar(axes.pcolormesh(gamma, log_r, values, cmap="viridis"), ax=axes)
        axes.set(xlabel="γ", title=label)
    panels[0].set(ylabel="log₁₀ R")


def outliers_against_a(figure: Figure, table: pd.DataFrame) -> None:
    """MCPL's outlier fraction and scatter against A, in all tests. Lines are the predictions."""
    left, right = figure.subplots(1, 2)
    a_param, offset = table["a_param"].to_numpy(), errors(table, "z_irs").to_numpy()
    bins = table.assign(offset=offset).groupby(np.digitize(a_param, A_BINS))
    centre = bins["a_param"].mean()
    for threshold, column, colour in ((OUTLIER, "p_005", BLUE), (GROSS_OUTLIER, "p_05", ORANGE)):
        left.plot(centre, bins[column].mean(), color=colour, lw=1)
        _points(
            left, binned_outliers(a_param, offset, A_BINS, threshold), f"D = {threshold}", colour
        )
    right.plot(centre, bins["offset"].agg(lambda d: d[d.abs() <= OUTLIER].std()), "o", color=BLUE)
    right.plot(centre, bins["z_irs_err"].mean() / (1 + bins["z_irs"].mean()), color=BLUE, lw=1)
    left.set(xlabel="A")
    right.set(xlabel="A", ylabel="σ of Δz / (1 + z)", ylim=(0, None))


def calibration(figure: Figure, table: pd.DataFrame) -> None:
    """Outlier fraction against the quoted probability. Above the line is overconfident."""
    panels = figure.subplots(1, 2)
    samples = {"as observed": _observed(table), "all tests": table}
    for axes, (title, rows) in zip(panels, samples.items(), strict=True):
        for name, (column, _, probability) in ESTIMATORS.items():
            if probability:
                quoted, offset = rows[probability].to_numpy(), errors(rows, column).to_numpy()
                _points(
                    axes, binned_outliers(quoted, offset, PROBABILITY_BINS), name, COLOURS[name]
                )
        axes.set_xscale("symlog", linthresh=0.01)
        axes.plot([0, 0.01, 1], [0, 0.01, 1], color=GREY, lw=0.8)
        axes.set(title=title, xlabel="quoted outlier probability")


def degradation(figure: Figure, table: pd.DataFrame) -> None:
    """Spectra of S/N over 20, before and after noise brings them to S/N 2."""
    after, observed = table[table["test"] == DEGRADED], _observed(table)
    before = observed[observed["id"].isin(after["id"])]
    for axes, name in zip(figure.subplots(1, 2), ("MCPL", "posterior"), strict=True):
        _histogram(axes, errors(before, ESTIMATORS[name][0]), "before", BLUE)
        _histogram(axes, errors(after, ESTIMATORS[name][0]), "after", ORANGE)
        axes.set(title=name)


# Each draws from the outcomes that have a true redshift. Its docstring is its caption.
FIGURES: tuple[Callable[[Figure, pd.DataFrame], None], ...] = (
    error_histogram,
    z_against_z,
    r_against_gamma,
    reliability,
    outliers_against_a,
    calibration,
    degradation,
)

"""Fits the relations between scores and outcomes, by the procedure of the paper's appendix A."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import chdtri, expit

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.calibration import (
    Calibration,
    FamilyScatter,
    McplCalibration,
    PosteriorCalibration,
    outlier_terms,
)
from ideos.pipeline.fit.posterior import GROSS_OUTLIER, OUTLIER
from ideos.pipeline.library.training.trials import Trial

ORIGINAL_WEIGHT = 2.0  # added noise is Gaussian and real noise is not
# The paper finds 23 of 2655 spectroscopic redshifts wrong. Such a source looks like an outlier
# however clear its spectrum, so the fits allow for about half that rate.
WRONG_REFERENCE = 0.005
ONE_SIGMA = 0.6827
LARGEST_A = 4.0
WELL_TESTED = 20  # real galaxies, from which a family's errors can be measured
UNTESTED_SIGMA = OUTLIER / 3  # what a family without them is given
A_BINS = (*np.arange(0, 1, 0.1), *np.arange(1, 4, 0.25), np.inf)


def calibrate(trials: Sequence[Trial], families: Collection[str] = ()) -> Calibration:
    """Maximum-likelihood relations for both estimators, from out-of-fold trials."""
    a_param, log_odds, width, mcpl_error, posterior_error, original = (
        np.array([getattr(trial, name) for trial in trials])
        for name in ("a_param", "log_odds", "width", "mcpl_error", "posterior_error", "original")
    )
    weight = np.where(original, ORIGINAL_WEIGHT, 1.0)

    def power_law(threshold: float) -> tuple[float, float]:
        def model(log: Floats) -> Floats:
            return 10 ** (-np.exp(log[0]) * a_param ** np.exp(log[1]))

        fitted = _fit_outliers(model, np.log([0.5, 1.5]), np.abs(mcpl_error) > threshold, weight)
        return _round(np.exp(fitted[0])), _round(np.exp(fitted[1]))

    terms = outlier_terms(log_odds, width)
    wrong = np.abs(posterior_error) > OUTLIER
    logistic = _fit_outliers(lambda c: expit(terms @ c), np.array([0, -0.8, 0.5]), wrong, weight)

    along = np.minimum(a_param / LARGEST_A, 1)
    first, last = _fit_scatter(
        lambda ends: ends[0] + (ends[1] - ends[0]) * along, (0.002, 0.001), mcpl_error, original
    )
    factor, floor = _fit_scatter(
        lambda p: np.hypot(p[0] * width, p[1]), (1, 0.0004), posterior_error, original
    )
    pooled = Calibration(
        McplCalibration(
            outlier_005=power_law(OUTLIER),
            outlier_05=power_law(GROSS_OUTLIER),
            scatter=(_round(first), _round((last - first) / LARGEST_A)),
            largest_a=LARGEST_A,
        ),
        PosteriorCalibration(
            outlier=(_round(logistic[0]), _round(logistic[1]), _round(logistic[2])),
            scatter=(_round(factor), _round(floor)),
        ),
    )
    real = [trial for trial in trials if trial.original and abs(trial.posterior_error) <= OUTLIER]
    by_family = {
        name: _family_scatter(pooled, [trial for trial in real if trial.family == name])
        for name in sorted(families)
    }
    return replace(pooled, families=by_family)


def wilson_interval(events: int, total: int) -> tuple[float, float]:
    """The 68% Wilson interval of a binomial fraction."""
    centre = (events + 0.5) / (total + 1)
    half = float(np.sqrt(events * (total - events) / total + 0.25)) / (total + 1)
    return max(centre - half, 0.0), min(centre + half, 1.0)


def binned_outliers(
    score: Floats, error: Floats, edges: Sequence[float], threshold: float = OUTLIER
) -> list[dict[str, float]]:
    """For each filled bin of a score: its mean, the outlier fraction and that one's interval."""
    points = []
    for low, high in pairwise(edges):
        inside = (score >= low) & (score < high)
        if total := int(inside.sum()):
            events = int((np.abs(error[inside]) > threshold).sum())
            lower, upper = wilson_interval(events, total)
            point = {"score": score[inside].mean(), "fraction": events / total}
            point |= {"low": lower, "high": upper, "count": total}
            points.append({key: _round(value) for key, value in point.items()})
    return points


def _fit_outliers(
    model: Callable[[Floats], Floats], start: Floats, wrong: NDArray[np.bool_], weight: Floats
) -> Floats:
    def cost(parameters: Floats) -> float:
        p = WRONG_REFERENCE + (1 - WRONG_REFERENCE) * np.minimum(model(parameters), 1 - 1e-6)
        # The pull towards the start matters only to a sample with almost no outliers.
        pull = 2 * np.sum((parameters - start) ** 2)
        return float(pull - weight @ np.log(np.where(wrong, p, 1 - p)))

    return np.asarray(minimize(cost, start, method="Nelder-Mead").x)


def _fit_scatter(
    model: Callable[[Floats], Floats],
    start: tuple[float, float],
    error: Floats,
    original: NDArray[np.bool_],
) -> Floats:
    """Two positive parameters of σ, scaled so that 1σ holds 68% of the real non-outliers."""
    good = np.abs(error) <= OUTLIER
    if not (good & original).any():
        return np.array(start)

    def cost(log: Floats) -> float:
        sigma = model(np.array(start) * np.exp(log))[good]
        return float(np.sum(np.log(sigma) + np.abs(error[good]) / sigma) + log @ log)

    parameters = np.array(start) * np.exp(minimize(cost, np.zeros(2), method="Nelder-Mead").x)
    pulls = np.abs(error / model(parameters))[good & original]
    return parameters * np.quantile(pulls, ONE_SIGMA)


def _family_scatter(pooled: Calibration, trials: Sequence[Trial]) -> FamilyScatter:
    """What the real non-outliers that one family fitted add to the pooled errors."""
    trials = list({trial.galaxy: trial for trial in trials}.values())
    mcpl = [trial for trial in trials if abs(trial.mcpl_error) <= OUTLIER]
    return FamilyScatter(
        mcpl=_added_variance(
            np.array([trial.mcpl_error for trial in mcpl]),
            pooled.mcpl.sigma([trial.a_param for trial in mcpl]),
        ),
        posterior=_added_variance(
            np.array([trial.posterior_error for trial in trials]),
            pooled.posterior.sigma([trial.width for trial in trials]),
        ),
        galaxies=len(trials),
    )


def _added_variance(error: Floats, sigma: Floats) -> float:
    """What brings 68% of many errors within 1σ.

    A few errors cannot show that the pooled σ holds for their family. So the upper 1σ bound of
    their own rms is added to it whole, as far as ``UNTESTED_SIGMA``, and never less than that rms.
    """
    if len(error) >= WELL_TESTED:
        return _round(np.quantile(error**2 - sigma**2, ONE_SIGMA))
    if not len(error):
        return _round(UNTESTED_SIGMA**2)
    bound = np.sum(error**2) / chdtri(len(error), (1 + ONE_SIGMA) / 2)
    return _round(max(min(bound, UNTESTED_SIGMA**2), float(np.mean(error**2))))


def _round(value: float) -> float:
    return float(f"{value:.5g}")

"""A spectrum's redshift by both estimators, with errors, probabilities and flags."""

from dataclasses import replace

import numpy as np

from ideos.pipeline.core.redshifts import LOCAL_GROUP_Z
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit import kinds
from ideos.pipeline.fit.calibration import PAPER, FamilyScatter, widen
from ideos.pipeline.fit.library import Library, load_library
from ideos.pipeline.fit.mcpl import CURVE_STEP
from ideos.pipeline.fit.posterior import GROSS_OUTLIER, OUTLIER
from ideos.pipeline.fit.prepare import Prepared, prepare
from ideos.pipeline.fit.result import Z_MAX_RANGE, Curves, FitOptions, Model, Peak, Redshift
from ideos.pipeline.fit.scan import START
from ideos.pipeline.fit.solve import Solution, fit_at, solve
from ideos.pipeline.fit.templates import PHASES, SCAN_STEP

PEAKS = 20
MODELLED_PEAKS, MODELLED_ALTERNATIVES = 5, 3
FEATURE_EVIDENCE = 3.0  # ln of the Bayes factor below which no features are claimed
FEATURELESS_PROBABILITY = 0.5  # the least outlier probability of such a spectrum
CLOSE_SECOND = 0.2  # of the first solution's probability
UNCALIBRATED_ODDS = 3  # a margin on the odds of an outlier, for an instrument not calibrated on
TRAINED_FROM = 5.0  # rest µm; below, the strengths of the templates' features are estimates
UNTRAINED_PROBABILITY = 0.02  # the least, if such an instrument sees nothing else
MANY_ROGUES = 0.03  # of the pixels
ROGUE_EVIDENCE = 10.0  # the most ln(odds) that one pixel could give, were it a line
_DEFAULTS = FitOptions()


def measure(spectrum: Spectrum, library: Library, options: FitOptions = _DEFAULTS) -> Redshift:
    """Measure the redshift of a stitched spectrum. Poor data give flags, never an error."""
    data = prepare(spectrum)
    if data is None:
        return Redshift(z_max=options.z_max, flags=("not_fitted",))
    solution = solve(data, library.templates, options.z_max)
    mcpl, posterior = solution.mcpl, solution.posterior
    relation = PAPER if options.calibration == "paper" else library.calibration.mcpl
    correction = library.calibration.posterior
    flags = _flags(solution)
    galactic = library.galactic or load_library().galactic
    assert galactic is not None
    comparison = kinds.compare(solution, galactic)
    doubt = 1 if data.instrument.calibrated else UNCALIBRATED_ODDS
    p_model = kinds.model_probability(comparison, galactic, doubt)
    least = max(_least_probability(solution, flags), p_model if p_model > 0.5 else 0)
    family = library.calibration.families.get(solution.family, FamilyScatter())
    post_sigma, post_tail = widen(float(correction.sigma(posterior.width)), family.posterior)
    p_post = _doubted(float(correction.p_outlier(posterior.log_odds, posterior.width)), doubt)
    p_005, p_05 = float(relation.p_005(mcpl.a_param)), float(relation.p_05(mcpl.a_param))
    sigma = float(relation.sigma(mcpl.a_param))
    if relation is not PAPER:
        sigma, tail = widen(sigma, family.mcpl)
        peak = mcpl.position[0]
        p_005 = max(_doubted(p_005, doubt), least, tail, posterior.beyond(peak, OUTLIER))
        p_05 = max(_doubted(p_05, doubt), least, posterior.beyond(peak, GROSS_OUTLIER))
    z_irs, z_post = float(np.expm1(mcpl.position[0])), float(np.expm1(posterior.position[0]))
    z_post_err, p_post = post_sigma * (1 + z_post), max(p_post, least, post_tail)
    if z_post - 2 * z_post_err < LOCAL_GROUP_Z and p_post < FEATURELESS_PROBABILITY:
        flags += ("near_zero",)
    p_at_rest = kinds.at_rest_probability(z_post, z_post_err, p_post)
    p_galactic = p_model + (1 - p_model) * p_at_rest
    kind = comparison.kind if p_model > p_galactic / 2 else kinds.at_rest_kind(solution.family)
    start = float(solution.scan.grid[0])
    density = posterior.curve(CURVE_STEP)
    return Redshift(
        z_max=options.z_max,
        z_irs=z_irs,
        z_irs_err=sigma * (1 + z_irs),
        gamma=mcpl.gamma,
        r_ratio=mcpl.r_ratio,
        a_param=mcpl.a_param,
        p_005=p_005,
        p_05=p_05,
        z_post=z_post,
        z_post_err=z_post_err,
        p_post_outlier=p_post,
        kind=kind if p_galactic > 0.5 else kinds.GALAXY,
        p_galactic=p_galactic,
        snr=data.snr,
        rogue_count=len(data.rogue_heights),
        flags=flags,
        peaks=tuple(map(Peak, np.expm1(mcpl.position[:PEAKS]).tolist(), mcpl.share.tolist())),
        alternatives=tuple(map(Peak, np.expm1(posterior.position).tolist(), posterior.share)),
        models=_models(solution, spectrum),
        curves=Curves(start, CURVE_STEP, mcpl.curve(start, len(density)), density),
    )


def adopted_model(
    spectrum: Spectrum, library: Library, z: float, searched: tuple[Model, ...]
) -> Model | None:
    """The best fit at an adopted redshift: one of the search's own, if that is close enough."""
    near = (model for model in searched if abs(model.z - z) < SCAN_STEP / PHASES * (1 + z))
    return next((replace(model, z=z) for model in near), None) or model_at(spectrum, library, z)


def model_at(spectrum: Spectrum, library: Library, z: float) -> Model | None:
    """The best fit at a given redshift; None if the spectrum or the templates do not allow one."""
    data = prepare(spectrum)
    if data is None or not np.expm1(START) <= z <= Z_MAX_RANGE[1]:
        return None
    position = float(np.log1p(z))
    return _model(position, *fit_at(data, library.templates, position), data, spectrum)


def _least_probability(solution: Solution, flags: tuple[str, ...]) -> float:
    """The outlier probability that no sharpness of the peak can lower."""
    if {"no_features", "grid_edge"} & set(flags):  # a peak among noise, or one beyond the search
        return FEATURELESS_PROBABILITY
    reddest = solution.data.wavelength[-1] / np.exp(solution.posterior.position[0])
    return UNTRAINED_PROBABILITY if "uncalibrated" in flags and reddest < TRAINED_FROM else 0.0


def _doubted(probability: float, factor: float) -> float:
    """The probability whose odds are ``factor`` times as high."""
    return factor * probability / (1 + (factor - 1) * probability)


def _flags(solution: Solution) -> tuple[str, ...]:
    data, posterior, grid = solution.data, solution.posterior, solution.scan.grid
    best = posterior.position[0]
    raised = {
        "little_coverage": data.wavelength[-1] < 2 * data.wavelength[0],
        "grid_edge": min(best - grid[0], grid[-1] - best) < OUTLIER,
        "close_second": max(posterior.share[1:], default=0) > CLOSE_SECOND * posterior.share[0],
        "no_features": posterior.log_evidence < FEATURE_EVIDENCE,
        "estimators_disagree": abs(best - solution.mcpl.position[0]) > OUTLIER,
        "blue_continuum": data.blue,
        "rogue_pixels": _rogue_pixels_matter(solution),
        "errors_estimated": data.errors_estimated,
        "uncalibrated": not data.instrument.calibrated,
    }
    return tuple(flag for flag, applies in raised.items() if applies)


def _rogue_pixels_matter(solution: Solution) -> bool:
    """Whether they are many, or the bright ones, were they lines, could overturn the redshift."""
    heights = solution.data.rogue_heights
    evidence = np.minimum(heights[heights > 0] ** 2 / 4, ROGUE_EVIDENCE).sum()
    many = solution.data.rogue_share > MANY_ROGUES
    return bool(many or evidence > max(solution.posterior.log_odds, 0))


def _models(solution: Solution, spectrum: Spectrum) -> tuple[Model, ...]:
    alternatives = solution.posterior.position[:MODELLED_ALTERNATIVES]
    positions: list[float] = []
    for position in (*alternatives, *solution.mcpl.position[:MODELLED_PEAKS].tolist()):
        if all(abs(position - other) > OUTLIER / 2 for other in positions):
            positions.append(position)
    fits = zip(positions, solution.best_fits(positions), strict=True)
    return tuple(_model(position, *fit, solution.data, spectrum) for position, fit in fits)


def _model(position: float, name: str, flux: Floats, data: Prepared, spectrum: Spectrum) -> Model:
    on_pixels = np.interp(spectrum.wavelength, data.wavelength, flux)
    return Model(float(np.expm1(position)), name, on_pixels.astype(np.float32))

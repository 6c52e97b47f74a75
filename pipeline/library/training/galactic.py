"""Composites of brown dwarfs, and the calibration of ``p_galactic``."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.galactic import GRID, STEP, WAVELENGTH
from ideos.pipeline.fit.kinds import GALAXY, Comparison, GalacticModels, compare
from ideos.pipeline.fit.prepare import Prepared, prepare
from ideos.pipeline.fit.solve import Solution, solve
from ideos.pipeline.fit.templates import Templates
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.training.examples import Example

PURPOSE = 4
UNCALIBRATED = (0.0, 1.0, 0.0, 0.0)
MEMBERS = 7  # brown dwarfs in a composite
_REDDEST = 13.3  # µm; few are detected in LL, and the end of SL1 is unsound
_TAIL_SLOPE = -1.7


@dataclass(frozen=True, slots=True)
class KindTrial:
    """How the Galactic models fared on a spectrum of known kind, which they were made without."""

    kind: str
    comparison: Comparison


def galactic_models(
    examples: Sequence[Example], calibration: tuple[float, ...] = UNCALIBRATED
) -> GalacticModels:
    """Composites of the brown dwarfs among the examples, in order of their methane band's depth."""
    dwarfs = {e.galaxy: e.data for e in examples if e.kind == "brown_dwarf"}.values()
    spectra = sorted(filter(None, map(_on_grid, dwarfs)), key=lambda s: _mean(s[0], s[1], 7.6, 8.6))
    groups = [spectra[first : first + MEMBERS] for first in range(len(spectra) - MEMBERS + 1)]
    composites = [_composite(*np.transpose(group, (1, 0, 2))) for group in groups[::-2]]
    return GalacticModels(
        brown_dwarfs=np.array(composites, np.float32).reshape(-1, len(GRID)),
        calibration=calibration,
    )


def kind_trial(kind: str, solution: Solution, models: GalacticModels) -> list[KindTrial]:
    """The trial, or none if a galaxy's template plainly fits at rest, which tells nothing."""
    posterior = solution.posterior
    is_at_rest = abs(posterior.position[0]) < 0.003 and posterior.log_odds > 8
    return [] if is_at_rest else [KindTrial(kind, compare(solution, models))]


def galactic_trials(
    examples: Sequence[Example], templates: Templates, models: GalacticModels
) -> list[KindTrial]:
    """Trials of Galactic objects and of their degraded copies."""
    return [
        trial
        for example in examples
        for data in map(prepare, _copies(example))
        if data is not None
        for trial in kind_trial(example.kind, solve(data, templates, 4.0), models)
    ]


def calibrate_kinds(trials: Sequence[KindTrial]) -> tuple[float, ...]:
    """A logistic fit in which galaxies and Galactic objects weigh the same."""
    is_galactic = np.array([trial.kind != GALAXY for trial in trials])
    counts = Counter(is_galactic.tolist())
    weight = min(counts.values()) / np.where(is_galactic, counts[True], counts[False])
    terms = np.array([trial.comparison.terms for trial in trials])
    signed = np.where(is_galactic, 1, -1)[:, None] * terms

    def cost(coefficients: Floats) -> float:
        pull = np.sum((coefficients - UNCALIBRATED) ** 2)  # matters only to a small sample
        return float(weight @ np.logaddexp(0, -signed @ coefficients) + pull)

    return tuple(float(f"{value:.4g}") for value in minimize(cost, UNCALIBRATED).x)


def _copies(example: Example) -> Iterator[Spectrum]:
    spectrum, random = example.source.spectrum, example.random(PURPOSE)
    yield spectrum
    for _ in range(2):
        yield degrade.add_noise(spectrum, float(np.exp(random.uniform(0.5, 3.4))), random)
    yield degrade.add_defects(spectrum, random)
    for module in ("SL", "LL"):
        yield degrade.one_module(spectrum, module)


def _on_grid(data: Prepared) -> tuple[Floats, Floats] | None:
    """(G,) flux, which is 1 near 11 µm, and its weight; None without SL1."""
    kernel = np.exp(-0.5 * ((GRID[:, None] - np.log(data.wavelength)) / (0.35 * STEP)) ** 2)
    covered = (kernel.sum(axis=1) > 0.5) & (WAVELENGTH < _REDDEST)
    if not covered[(WAVELENGTH > 7.8) & (WAVELENGTH < 12.5)].mean() > 0.9:
        return None
    precision = kernel / (data.noise**2 + 0.02**2)
    total = np.maximum(precision.sum(axis=1), 1e-30)
    continuum = np.interp(GRID, np.log(data.wavelength), data.continuum)
    flux = precision @ (1 + data.excess) / total * continuum
    weight = covered / (1 / total + 0.05**2)
    level = _mean(flux, weight, 9.8, 12.5)
    return (flux / level, weight * (level / continuum) ** 2) if level > 0 else None


def _mean(flux: Floats, weight: Floats, low: float, high: float) -> float:
    return float(np.average(flux, weights=weight * (low < WAVELENGTH) * (high > WAVELENGTH)))


def _composite(flux: Floats, weight: Floats) -> Floats:
    """(G,) the weighted mean of (S, G) spectra, continued by a power law where under five reach."""
    known = np.count_nonzero(weight, axis=0) >= 5
    mean = (flux * weight)[:, known].sum(axis=0) / weight[:, known].sum(axis=0)
    tail = (WAVELENGTH / 10) ** _TAIL_SLOPE
    ratio = mean / tail[known]
    level = np.interp(GRID, GRID[known], ratio, ratio[:6].mean(), ratio[-6:].mean())
    return np.maximum(level, 0.01) * tail

"""The extended control sample of appendix A: held-out spectra and their degraded copies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.kinds import GALAXY, GalacticModels
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.fit.result import Z_MAX_RANGE
from ideos.pipeline.fit.solve import solve
from ideos.pipeline.fit.templates import Templates
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.training.examples import Example
from ideos.pipeline.library.training.galactic import KindTrial, kind_trial

Z_MAX = 4.0  # of the calibration, raised for a source beyond it
PURPOSE = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Trial:
    """Both estimators' uncalibrated scores, and their errors as Δz / (1+z)."""

    id: str
    galaxy: int
    family: str
    original: bool
    mcpl_error: float
    a_param: float
    posterior_error: float
    log_odds: float
    width: float
    kinds: tuple[KindTrial, ...] = ()


def run_trials(
    examples: Sequence[Example], templates: Templates, galactic: GalacticModels | None = None
) -> list[Trial]:
    """Fit each example and its copies. The templates must be made without these galaxies."""
    trials = []
    for example in examples:
        for index, (spectrum, z) in enumerate(_copies(example)):
            if (data := prepare(spectrum) if index else example.data) is None:
                continue
            fit = solve(data, templates, float(np.clip(z + 0.5, Z_MAX, Z_MAX_RANGE[1])))
            trials.append(
                Trial(
                    id=example.source.id,
                    galaxy=example.galaxy,
                    family=fit.family,
                    original=index == 0,
                    mcpl_error=float(np.expm1(fit.mcpl.position[0] - np.log1p(z))),
                    a_param=fit.mcpl.a_param,
                    posterior_error=float(np.expm1(fit.posterior.position[0] - np.log1p(z))),
                    log_odds=fit.posterior.log_odds,
                    width=fit.posterior.width,
                    kinds=tuple(kind_trial(GALAXY, fit, galactic)) if galactic else (),
                )
            )
    return trials


def _copies(example: Example) -> Iterator[tuple[Spectrum, float]]:
    """The spectrum itself, then copies like the archive's fainter and more distant sources."""
    spectrum, z, random = example.source.spectrum, example.z, example.random(PURPOSE)

    def noisy(clean: Spectrum) -> Spectrum:
        return degrade.add_noise(clean, float(np.exp(random.uniform(0.5, 3.4))), random)

    yield spectrum, z
    for _ in range(2):
        yield noisy(spectrum), z
    yield degrade.add_defects(spectrum, random), z
    for module in ("SL", "LL"):
        yield degrade.one_module(spectrum, module), z
    for _ in range(2):
        new_z = float(np.expm1(random.uniform(0, np.log1p(Z_MAX - 0.5))))
        if len((moved := degrade.shift(spectrum, z, new_z)).flux):
            yield noisy(moved), new_z

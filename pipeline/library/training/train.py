"""A calibrated library from sources of known redshift."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ideos import __version__
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.fit.library import Library, source_keys
from ideos.pipeline.fit.posterior import GROSS_OUTLIER, OUTLIER
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.templates import Templates, family
from ideos.pipeline.library.training.build import build_templates
from ideos.pipeline.library.training.calibrate import A_BINS, binned_outliers, calibrate
from ideos.pipeline.library.training.examples import (
    Example,
    Fold,
    Mapper,
    is_simulated,
    map_here,
    split,
)
from ideos.pipeline.library.training.galactic import (
    KindTrial,
    calibrate_kinds,
    galactic_models,
    galactic_trials,
)
from ideos.pipeline.library.training.trials import Trial, run_trials

FEWEST_GALAXIES = 20
SURE_LOG_ODDS = 15.0


@dataclass(frozen=True)
class Training:
    """The library, and the ids of sources whose spectra firmly contradict their redshifts."""

    library: Library
    suspects: tuple[str, ...]


def train(
    examples: Sequence[Example],
    *,
    name: str,
    galactic: Sequence[Example] = (),
    credit: str = "",
    mapper: Mapper = map_here,
) -> Training:
    """Make templates from all the examples, and calibrate them on out-of-fold results.

    With ``galactic`` objects the library gets Galactic models of its own.

    Raises:
        IdeosError: If there are too few galaxies.
    """
    galaxies = require_galaxies(examples, FEWEST_GALAXIES)
    tasks = list(zip(split(examples, seed=1), split(galactic, seed=1), strict=True))
    folds = mapper(_fold_trials, tasks, "Calibrating")
    trials: list[Trial] = [trial for fold, _ in folds for trial in fold]
    kind_trials = [trial for _, fold in folds for trial in fold]
    kind_trials += [kind for trial in trials for kind in trial.kinds]
    a_param, error = np.array([(trial.a_param, trial.mcpl_error) for trial in trials]).T
    templates = make_templates(examples)
    library = Library(
        name=name,
        templates=templates,
        calibration=calibrate(trials, set(map(family, templates.names))),
        galactic=galactic_models(galactic, calibrate_kinds(kind_trials)) if galactic else None,
        training_keys=frozenset().union(*(source_keys(e.source) for e in [*examples, *galactic])),
        provenance={
            "software_version": __version__,
            "credit": credit,
            "simulated": is_simulated([*examples, *galactic]),
            "galaxies": galaxies,
            "spectra": dict(Counter(example.sample for example in [*examples, *galactic])),
            "calibration_trials": len(trials),
            "outliers_against_a": {
                str(threshold): binned_outliers(a_param, error, A_BINS, threshold)
                for threshold in (OUTLIER, GROSS_OUTLIER)
            },
        },
    )
    suspects = tuple(
        trial.id
        for trial in trials
        if trial.original
        and trial.log_odds > SURE_LOG_ODDS
        and abs(trial.posterior_error) > 4 * OUTLIER
    )
    return Training(library, tuple(sorted(suspects)))


def require_galaxies(examples: Sequence[Example], fewest: int) -> int:
    """The number of distinct galaxies, which must be at least ``fewest``."""
    count = len({example.galaxy for example in examples})
    if count < fewest:
        raise IdeosError(
            f"expected at least {fewest} galaxies with a usable spectrum and a spectroscopic "
            f"redshift, got {count}"
        )
    return count


def make_templates(examples: Sequence[Example]) -> Templates:
    """Templates from the best spectrum of each galaxy, so that none counts twice."""
    best: dict[int, Example] = {}
    for example in examples:
        rival = best.get(example.galaxy)
        if rival is None or _worth(example.data) > _worth(rival.data):
            best[example.galaxy] = example
    return build_templates([example.rest for example in best.values()])


def _worth(data: Prepared) -> float:
    return float(np.sum(1 / (data.noise**2 + 0.02**2)))


def _fold_trials(folds: tuple[Fold, Fold]) -> tuple[list[Trial], list[KindTrial]]:
    (training, test), (galactic_training, galactic_test) = folds
    templates = make_templates(training)
    if not (galactic_training or galactic_test):
        return run_trials(test, templates), []
    models = galactic_models(galactic_training)
    return run_trials(test, templates, models), galactic_trials(galactic_test, templates, models)

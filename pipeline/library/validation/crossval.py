"""Measures every object with a library that was trained and calibrated without it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ideos.pipeline.fit.measure import measure
from ideos.pipeline.fit.result import FitOptions, Redshift
from ideos.pipeline.fit.templates import family
from ideos.pipeline.library.training.examples import FOLDS, Example, Fold, Mapper, map_here, split
from ideos.pipeline.library.training.train import train
from ideos.pipeline.library.validation.baseline import minimum_chi2
from ideos.pipeline.library.validation.cases import (
    OBSERVED,
    SHIFTS,
    featureless_cases,
    featureless_miri_cases,
    galactic_cases,
    galaxy_cases,
    to_shift,
)
from ideos.pipeline.sample.source import Source

FEWEST_GALAXIES = 30  # leaves every fold enough to train on
FEATURELESS_PER_FOLD = 60


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """One measurement. A featureless simulation has no ``id``, ``sample`` or ``kind``.

    Attributes:
        z_true: Of a galaxy.
        kind: What the object really is.
        source: That of a Galactic object, for its header and position.
        z_chi2: The baseline's redshift, for the tests that it is run on.
        family: Of the best template at ``z_post``.
    """

    test: str
    fold: int
    id: str | None
    sample: str | None
    z_true: float | None
    redshift: Redshift
    z_chi2: float | None
    family: str | None = None
    kind: str | None = None
    source: Source | None = None


def cross_validate(
    examples: Sequence[Example],
    options: FitOptions,
    *,
    galactic: Sequence[Example] = (),
    mapper: Mapper = map_here,
) -> list[Outcome]:
    """Five-fold outcomes. Each fold's library goes through the whole of ``train``."""
    run = partial(_run_fold, options, to_shift(examples))
    tasks = list(zip(range(FOLDS), split(examples), split(galactic), strict=True))
    folds = mapper(run, tasks, "Cross-validating")
    return [outcome for fold in folds for outcome in fold]


def _run_fold(
    options: FitOptions, shifted: set[str], task: tuple[int, Fold, Fold]
) -> list[Outcome]:
    fold, (training, test), (galactic_training, galactic_test) = task
    library = train(training, name=f"fold {fold}", galactic=galactic_training).library
    cases = [case for e in test for case in galaxy_cases(e, shift=e.source.id in shifted)]
    cases += [case for example in galactic_test for case in galactic_cases(example)]
    random = np.random.default_rng(fold)
    cases += featureless_cases(FEATURELESS_PER_FOLD, random)
    cases += featureless_miri_cases(FEATURELESS_PER_FOLD, random)
    outcomes = []
    for case in cases:
        redshift = measure(case.spectrum, library, options)
        if redshift.z_post is None:
            continue
        example, is_galaxy = case.example, case.z is not None
        compared = is_galaxy and (case.test == OBSERVED or case.test in SHIFTS)
        curves = redshift.curves if is_galaxy else None  # for the verification
        outcomes.append(
            Outcome(
                test=case.test,
                fold=fold,
                id=example.source.id if example else None,
                sample=example.sample if example else None,
                kind=example.kind if example else None,
                source=example.source if example and not is_galaxy else None,
                z_true=case.z,
                redshift=replace(redshift, models=(), curves=curves),
                z_chi2=minimum_chi2(case.spectrum, library.templates, options.z_max)
                if compared
                else None,
                family=family(redshift.models[0].template),
            )
        )
    return outcomes

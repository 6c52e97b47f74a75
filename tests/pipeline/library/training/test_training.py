from dataclasses import replace

import numpy as np
import pytest

from ideos.pipeline.core.instrument import MIRI_LRS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.calibration import widen
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.library.training import degrade, train
from ideos.pipeline.library.training.calibrate import calibrate, wilson_interval
from ideos.pipeline.library.training.composite import fit_composite
from ideos.pipeline.library.training.decompose import to_rest_frame
from ideos.pipeline.library.training.examples import make_examples, split
from ideos.pipeline.library.training.trials import Trial
from ideos.pipeline.library.validation import crossval
from ideos.pipeline.library.validation.screening import calibration_table, screening_table
from support.simulated import simulated_source, simulated_spectrum
from support.training import simulated_examples


def test_copies_of_a_galaxy_share_a_fold():
    sources = [simulated_source(f"{n}_0", ra=n, name=f"NGC {n}", seed=n) for n in range(1, 21)]
    sources += [
        simulated_source("near", ra=1.001, seed=31),
        simulated_source("named", ra=None, dec=None, name="ngc0002", seed=32),
        simulated_source("copied", ra=99.0, seed=3),
    ]
    examples = make_examples(sources, {source.id: 0.1 for source in sources})
    assert len({example.galaxy for example in examples}) == 20
    folds = split(examples)
    assert sorted(e.source.id for _, test in folds for e in test) == sorted(s.id for s in sources)
    for training, test in folds:
        assert {e.galaxy for e in training}.isdisjoint(e.galaxy for e in test)


def test_calibration_uses_only_templates_made_without_the_galaxy(monkeypatch):
    scored = []
    real_templates = train.make_templates(simulated_examples(8))

    def make_templates(examples):
        return replace(real_templates, names=tuple(example.source.id for example in examples))

    def run_trials(examples, templates):
        scored.extend((example.source.id, templates.names) for example in examples)
        return synthetic_trials(50)

    monkeypatch.setattr(train, "make_templates", make_templates)
    monkeypatch.setattr(train, "run_trials", run_trials)
    train.train(simulated_examples(20), name="test")
    assert len(scored) == 20
    assert all(len(seen) == 16 and name not in seen for name, seen in scored)


def test_validation_trains_without_the_galaxies_that_it_scores(monkeypatch):
    seen = []
    library = train.Training(load_library(), ())

    def record(examples, name, galactic):
        seen.append({example.source.id for example in [*examples, *galactic]})
        return library

    monkeypatch.setattr(crossval, "train", record)
    monkeypatch.setattr(crossval, "FEATURELESS_PER_FOLD", 0)
    examples, options = simulated_examples(10), crossval.FitOptions(z_max=0.5)
    stars = [replace(example, kind="star") for example in examples[5:]]
    outcomes = crossval.cross_validate(examples[:5], options, galactic=stars)
    assert len({outcome.id for outcome in outcomes}) == 10
    screening = screening_table(outcomes).query("test == 'as observed'").set_index("kind")
    assert screening["count"].to_dict() == {"galaxy": 5, "star": 5}
    assert calibration_table(outcomes)[["count", "galactic"]].sum().tolist() == [10, 5]
    assert all(len(seen[o.fold]) == 8 and o.id not in seen[o.fold] for o in outcomes)


def test_composite_ignores_wavelengths_that_fewer_than_five_galaxies_cover():
    spectra = [prepare(degrade.one_module(simulated_spectrum(seed=n), "SL")) for n in range(5)]
    whole = prepare(simulated_spectrum(seed=9))
    marred = replace(
        whole, excess=whole.excess + np.sin(whole.wavelength) * (whole.wavelength > 15)
    )
    first, second = (
        fit_composite([to_rest_frame(data, 0.1) for data in [*spectra, last]], np.ones(6))
        for last in (whole, marred)
    )
    assert first.max() > 0.5
    assert first == pytest.approx(second)


def synthetic_trials(count):
    random = np.random.default_rng(0)
    trials = []
    for a_param, log_odds in zip(
        random.uniform(0, 4, count), random.uniform(-3, 8, count), strict=True
    ):
        mcpl_wrong = random.random() < 10 ** (-0.7 * a_param**1.8)
        posterior_wrong = random.random() < 1 / (1 + np.exp(log_odds / 2))
        trials.append(
            Trial(
                id="a",
                galaxy=len(trials),
                family="AGN",
                original=True,
                a_param=a_param,
                mcpl_error=0.3 if mcpl_wrong else random.normal(0, 0.0015 - 0.0002 * a_param),
                log_odds=log_odds,
                width=0.0004,
                posterior_error=0.3 if posterior_wrong else random.normal(0, 0.0008),
            )
        )
    return trials


def test_calibration_recovers_known_relations():
    fitted = calibrate(synthetic_trials(8000))
    assert fitted.mcpl.outlier_005 == pytest.approx((0.7, 1.8), rel=0.12)
    assert fitted.mcpl.sigma([1.5, 3.5]) == pytest.approx([0.0012, 0.0008], rel=0.1)
    assert fitted.posterior.p_outlier(4.0, 0.0004) == pytest.approx(1 / (1 + np.e**2), rel=0.15)
    assert fitted.posterior.sigma(0.0004) == pytest.approx(0.0008, rel=0.05)


def test_each_family_gets_errors_of_its_own():
    def scaled(trials, family, factor):
        return [
            replace(t, family=family, posterior_error=factor * t.posterior_error) for t in trials
        ]

    trials = synthetic_trials(3000)
    few = [replace(t, posterior_error=0.0003) for t in trials[:3]]
    one_galaxy = [replace(t, galaxy=0) for t in scaled(trials[:100], "repeated", 0.2)]
    fitted = calibrate(
        trials[:1500] + scaled(trials[1500:], "wide", 1.6) + scaled(few, "rare", 1) + one_galaxy,
        ["AGN", "wide", "rare", "repeated", "unseen"],
    )
    pooled = float(fitted.posterior.sigma(0.0004))
    sigma = {name: widen(pooled, found.posterior)[0] for name, found in fitted.families.items()}
    assert (sigma["AGN"], sigma["wide"]) == pytest.approx((0.0008, 0.00128), rel=0.07)
    assert pooled < sigma["rare"] < sigma["unseen"] > 0.0017
    assert fitted.families["repeated"].galaxies == 1
    assert sigma["repeated"] > pooled


def test_wilson_interval():
    assert wilson_interval(0, 9) == pytest.approx((0, 0.1))
    assert wilson_interval(50, 100) == pytest.approx((0.45025, 0.54975), abs=1e-5)


def test_copy_for_lrs_has_its_range_and_line_width():
    line = np.exp(-4 * np.log(2) * ((degrade.CASSIS_GRID - 6) / 0.06) ** 2)
    seen = degrade.as_seen_by(Spectrum(degrade.CASSIS_GRID, line), MIRI_LRS)
    sigma = np.sqrt(np.average((seen.wavelength - 6) ** 2, weights=seen.flux))
    assert (seen.instrument, seen.wavelength.max() < 14) == (MIRI_LRS, True)
    assert 2.355 * sigma == pytest.approx(6 * MIRI_LRS.line_width(np.array([6.0]))[0], rel=0.05)


def test_shifted_copy_has_no_pixels_where_there_were_no_data():
    wavelength = np.r_[np.arange(6, 8, 0.05), np.arange(14, 17, 0.05)]
    moved = degrade.shift(Spectrum(wavelength, wavelength), 0, 1)
    assert moved.flux == pytest.approx(moved.wavelength / 2)
    assert moved.wavelength[[0, -1]] == pytest.approx([12, 33.9], abs=0.2)
    assert not ((moved.wavelength > 16) & (moved.wavelength < 28)).any()

from dataclasses import replace

import numpy as np
import pytest

from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.covariance import build_covariance
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.mcpl import significant_minima
from ideos.pipeline.fit.posterior import marginalise
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.fit.scan import AMPLITUDE_SCATTER, STEP, double_sampling, redshift_grid, scan
from ideos.pipeline.fit.templates import line_profiles
from ideos.pipeline.library.training.degrade import add_noise
from support.least_squares import reference_chi2
from support.simulated import simulated_spectrum


def scanned(z_max=0.6, **options):
    templates = load_library().templates
    templates = replace(templates, weights=1.0 * (np.arange(len(templates.names)) < 5))
    data = prepare(simulated_spectrum(**options))
    covariance = build_covariance(data)
    fits = scan(data, covariance, templates.ordinary, redshift_grid(z_max), everywhere=True)
    return data, covariance, templates, fits


@pytest.mark.parametrize(("kind", "snr"), [("starburst", 50), ("seyfert", 10), ("quasar", 100)])
def test_scan_agrees_with_plain_least_squares(kind, snr):
    data, covariance, templates, fits = scanned(z=0.31, snr=snr, kind=kind)
    fits = fits.refined()  # every other row is interpolated
    plain = reference_chi2(data, covariance, templates, fits.grid)
    # The scan rounds each pixel's position and line width, which the reference does not.
    assert np.abs(fits.chi2 - plain).max() < 0.04 * np.ptp(plain)
    found, expected = (significant_minima(fits.grid, chi2) for chi2 in (fits.chi2, plain))
    assert found[0][found[1].argmin()] == pytest.approx(
        expected[0][expected[1].argmin()], abs=STEP / 10
    )


def test_low_rank_single_precision_products_are_those_of_the_dense_covariance():
    data, covariance, templates, fits = scanned(z=0.2, snr=300)
    modes = covariance.basis @ covariance.root
    inverse = np.linalg.inv(np.diag(covariance.variance) + modes @ modes.T)
    bank = templates.ordinary
    for row in (0, 48, len(fits.grid) - 1):
        rows = bank.rows(np.log(data.wavelength) - fits.grid[row], bank.sections(data.line_width))
        shapes = bank.table[rows].astype(float)
        assert fits.power[row] == pytest.approx(np.diag(shapes.T @ inverse @ shapes), rel=1e-3)
        assert fits.match[row] == pytest.approx(data.excess @ inverse @ shapes, rel=1e-3, abs=0.05)


@pytest.mark.parametrize("z_max", [0.1, 4])
@pytest.mark.parametrize(("kind", "snr"), [("starburst", 50), ("seyfert", 4), ("quasar", 20)])
def test_interpolating_the_power_away_from_solutions_keeps_the_posterior(kind, snr, z_max):
    data = prepare(simulated_spectrum(z=0.07, snr=snr, kind=kind))
    arguments = data, build_covariance(data), load_library().templates.ordinary
    fits = [
        scan(*arguments, redshift_grid(z_max), everywhere=everywhere).refined()
        for everywhere in (False, True)
    ]
    quick, exact = (marginalise(f.grid, f.log_likelihood()) for f in fits)
    assert quick.position[0] == pytest.approx(exact.position[0], abs=1e-5)
    assert np.abs(quick.density - exact.density).sum() < 0.03


def line_emitter(random):
    """A simulated power law with six lines of any strengths, which is the hardest to screen."""
    wavelength = simulated_spectrum().wavelength
    x = np.log(wavelength / (1 + random.uniform(0, 1.8)))
    centres = np.log([6.9853, 8.9914, 10.5105, 12.8135, 15.5551, 18.713])
    heights = [0.2, 0.3, 2, 0.4, 1.5, 0.7] * np.exp(random.uniform() * random.normal(size=6))
    lines = line_profiles(x, centres, IRS.line_width(wavelength)) @ heights
    flux = wavelength ** random.uniform(0, 2) * (1 + 10 ** random.uniform(-1, 0.5) * lines)
    return add_noise(Spectrum(wavelength, flux), 10 ** random.uniform(0.5, 2.3), random)


@pytest.mark.slow
def test_interpolating_the_power_misses_no_line_emitter():
    random, bank = np.random.default_rng(7), load_library().templates.ordinary
    for data in (prepare(line_emitter(random)) for _ in range(200)):
        arguments = data, build_covariance(data), bank, redshift_grid(4)
        fits = [scan(*arguments, everywhere=everywhere).refined() for everywhere in (False, True)]
        quick, exact = (marginalise(f.grid, f.log_likelihood() + bank.log_prior) for f in fits)
        if max(quick.log_odds, exact.log_odds) > 1:
            assert quick.position[0] == pytest.approx(exact.position[0], abs=1e-3)


def test_likelihood_is_the_integral_over_the_amplitude():
    *_, fits = scanned(z=0.2, snr=2)
    scale = max(fits.chi2.min() / fits.pixels, 0.5)
    amplitude = np.linspace(0, 8, 40_001)
    prior = np.exp(-0.5 * ((amplitude - 1) / AMPLITUDE_SCATTER) ** 2)
    for cell in [(5, 0), (48, 1), (90, 4)]:
        ratio = np.exp((amplitude * fits.match[cell] - amplitude**2 * fits.power[cell] / 2) / scale)
        expected = np.log(np.trapezoid(ratio * prior) / np.trapezoid(prior))
        assert fits.log_likelihood()[cell] == pytest.approx(expected, abs=1e-3)


def test_double_sampling_recovers_a_line():
    line = np.exp(-0.5 * ((np.arange(81) - 40.3) / 2.5) ** 2)
    assert double_sampling(line[::2]) == pytest.approx(line, abs=5e-3)


@pytest.mark.parametrize("z_max", [0.1, 4, 7])
def test_grid_spans_from_below_zero_to_z_max(z_max):
    grid = redshift_grid(z_max)
    assert grid[0] < -0.005
    assert grid[-2] <= np.log1p(z_max) <= grid[-1]

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.calibration import PAPER
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure, model_at
from ideos.pipeline.fit.result import FIT_FLAGS, FitOptions
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.validation.cases import featureless_cases
from ideos.pipeline.sample.merge import read_source
from support.simulated import simulated_spectrum

GRID = degrade.CASSIS_GRID


def fit(spectrum, **options):
    return measure(spectrum, load_library(), FitOptions(**options))


def assert_found(result, z, tolerance=0.002):
    assert result.z_irs == pytest.approx(z, abs=tolerance * (1 + z))
    assert result.z_post == pytest.approx(z, abs=tolerance * (1 + z))


def assert_claims_nothing(result):
    assert min(result.p_005, result.p_05, result.p_post_outlier) >= 0.05


@pytest.mark.parametrize("z", [0.0, 0.4, 1.7, 3.2])
@pytest.mark.parametrize("kind", ["starburst", "seyfert", "obscured"])
def test_simulated_galaxies(kind, z):
    spectrum = simulated_spectrum(z=z, kind=kind, snr=40)
    result = fit(spectrum)
    assert_found(result, z)
    assert result.p_post_outlier < 0.05
    assert (result.peaks[0].z, result.alternatives[0].z) == (result.z_irs, result.z_post)
    assert result.curves.q.max() / result.curves.q.sum() == pytest.approx(result.gamma, rel=1e-5)
    assert result.curves.z[result.curves.posterior.argmax()] == pytest.approx(
        z, abs=0.003 * (1 + z)
    )
    assert np.median(np.abs(result.models[0].flux / spectrum.flux - 1)) < 0.1


def test_raising_z_max_finds_a_galaxy_beyond_four():
    spectrum = simulated_spectrum(z=5.5, snr=40)
    assert_found(fit(spectrum, z_max=7), 5.5)
    assert fit(spectrum).p_post_outlier > 0.05


def test_solution_at_the_end_of_the_search_is_flagged_and_doubted():
    result = fit(simulated_spectrum(z=1.006), z_max=1)
    assert "grid_edge" in result.flags
    assert_claims_nothing(result)


@pytest.mark.parametrize("unit", [1e-29, 1e3, 1e20])
def test_flux_unit_and_row_order_change_nothing(unit):
    spectrum = simulated_spectrum(z=0.7, snr=4)
    other = spectrum.take(np.random.default_rng(0).permutation(len(spectrum.flux)))
    other = fit(Spectrum(other.wavelength, other.flux * unit, other.error * unit, other.segment))
    for name in ("z_irs", "a_param", "p_005", "z_post", "z_post_err", "p_post_outlier", "snr"):
        assert getattr(other, name) == pytest.approx(getattr(fit(spectrum), name), rel=1e-4)


@pytest.mark.parametrize("factor", [None, 0, np.nan, 0.01, 100])
def test_wrong_or_absent_errors(factor):
    spectrum = simulated_spectrum(z=0.7, snr=8)
    error = None if factor is None else spectrum.error * factor
    result = fit(Spectrum(spectrum.wavelength, spectrum.flux, error))
    assert_found(result, 0.7)
    assert "errors_estimated" in result.flags
    assert "errors_estimated" not in fit(spectrum).flags


def test_defects_do_not_move_a_redshift():
    result = fit(degrade.add_defects(simulated_spectrum(z=0.3), np.random.default_rng(1)))
    assert_found(result, 0.3)
    assert result.rogue_count >= 2
    assert "rogue_pixels" not in result.flags


@pytest.mark.parametrize(
    ("kind", "snr", "pixels", "factor", "flagged"),
    [
        ("quasar", 5, [100], 4, True),  # it could be the only line
        ("quasar", 5, [100], -3, False),
        ("starburst", 30, [100], 4, False),
        ("starburst", 30, slice(10, None, 20), -3, True),
    ],
)
def test_rogue_pixels_are_flagged_where_they_could_matter(kind, snr, pixels, factor, flagged):
    spectrum = simulated_spectrum(z=0.3, kind=kind, snr=snr)
    spectrum.flux[pixels] += factor * np.median(spectrum.flux)
    result = fit(spectrum)
    assert result.rogue_count >= 1
    assert ("rogue_pixels" in result.flags) == flagged


@pytest.mark.parametrize("fill", [1e6, -9999, 1e30])
@pytest.mark.parametrize("pixels", [[100], [0], [-1], [100, 101]], ids=str)
def test_fill_values_are_ignored(fill, pixels):
    spectrum = simulated_spectrum(z=0.3)
    spectrum.flux[pixels] = fill
    result = fit(spectrum)
    assert_found(result, 0.3)
    assert result.p_post_outlier < 0.01


def test_short_spectrum_is_flagged():
    spectrum = simulated_spectrum(z=0.1)
    result = fit(spectrum.take(spectrum.segment == 2))
    assert_found(result, 0.1)
    assert "little_coverage" in result.flags


def test_oversampling_adds_no_confidence():
    spectrum = simulated_spectrum(z=0.5, snr=1.5, kind="seyfert")
    fine = np.geomspace(5.3, 37, 5000)
    result = fit(Spectrum(fine, np.interp(fine, spectrum.wavelength, spectrum.flux)))
    assert result.p_post_outlier > fit(spectrum).p_post_outlier / 10


def test_featureless_spectra_claim_nothing():
    results = [fit(case.spectrum) for case in featureless_cases(25, np.random.default_rng(9))]
    assert sum(min(r.p_005, r.p_post_outlier) < 0.05 for r in results) <= 1
    assert sum("no_features" in r.flags for r in results) >= 95


@pytest.mark.parametrize("joint", [7.3, 7.7, 13.8, 14.3, 14.6, 19.8, 21.3])
def test_steps_away_from_the_usual_joints_make_no_redshift(joint):
    random = np.random.default_rng(4)
    for factor in (0.7, 0.85, 1.2, 1.4):
        stepped = Spectrum(GRID, GRID * np.where(joint < GRID, factor, 1))
        assert_claims_nothing(fit(degrade.add_noise(stepped, 150, random)))


def test_defects_do_not_make_a_redshift():
    random = np.random.default_rng(3)
    claims = 0
    for _ in range(100):
        smooth = Spectrum(GRID, GRID ** random.uniform(-1.5, 2.5))
        noisy = degrade.add_noise(smooth, random.choice([3, 10, 30, 100]), random)
        result = fit(degrade.add_defects(noisy, random))
        claims += min(result.p_005, result.p_post_outlier) < 0.05
    assert claims <= 1


@pytest.mark.parametrize("flux", [GRID**0, GRID**2, -GRID, 1.0 + (GRID > 14.03), GRID**-2])
def test_noiseless_continua_claim_nothing(flux):
    assert_claims_nothing(fit(Spectrum(GRID, flux)))


@pytest.mark.parametrize(
    "spectrum",
    [
        Spectrum([], []),
        Spectrum(GRID, 0 * GRID),
        Spectrum(GRID, np.nan * GRID),
        Spectrum(GRID[:9], GRID[:9]),
    ],
)
def test_too_few_pixels_give_no_redshift(spectrum):
    result = fit(spectrum)
    assert (result.z_irs, result.z_post, result.flags) == (None, None, ("not_fitted",))


@pytest.mark.filterwarnings("error")
@given(
    flux=arrays(float, len(GRID), elements=st.floats(-1e6, 1e6, width=32)),
    start=st.integers(0, 330),
    stride=st.integers(1, 8),
)
def test_any_fluxes_give_finite_numbers_or_none(flux, start, stride):
    result = fit(Spectrum(GRID[start::stride], flux[start::stride]), z_max=1)
    assert set(result.flags) <= set(FIT_FLAGS)
    if "not_fitted" not in result.flags:
        assert np.isfinite([result.z_irs, result.z_post, result.z_post_err, result.a_param]).all()
        assert 0 < result.p_05 <= result.p_005 <= 1
        assert 0 < result.p_post_outlier <= 1


def test_paper_calibration_follows_from_a_alone():
    result = fit(simulated_spectrum(snr=1, kind="quasar"), calibration="paper")
    assert result.p_005 == PAPER.p_005(result.a_param)


# Published redshifts. None of these nuclei is in the built-in library's training sample.
@pytest.mark.parametrize(
    ("name", "z"),
    [("ngc1291", 0.0028), ("ngc1316", 0.0059), ("ngc1404", 0.0065), ("ngc2841", 0.0021)],
)
def test_real_early_types(shared_data, name, z):
    result = fit(read_source(shared_data / "early_type" / f"{name}.dat").spectrum)
    assert_found(result, z, tolerance=0.005)
    assert ("blue_continuum" in result.flags) == (name != "ngc1316")  # whose nucleus is dusty
    assert abs(result.z_post - z) < 2 * result.z_post_err


def test_deep_silicates_are_not_taken_for_starlight(shared_data):
    spectrum = read_source(shared_data / "ideos" / "00000003_0.ideos.mrt").spectrum
    assert "blue_continuum" not in fit(spectrum).flags


def test_errors_of_a_real_obscured_nucleus_hold(shared_data):
    result = fit(read_source(shared_data / "ideos" / "00000003_0.ideos.mrt").spectrum)
    assert abs(result.z_post - 0.05835) < 1.5 * result.z_post_err
    assert abs(result.z_irs - 0.05835) < 1.5 * result.z_irs_err
    assert result.p_post_outlier > 0.002  # so wide an error may pass 0.005 by itself


def test_a_fit_at_a_given_redshift_is_the_searchs_own_there():
    spectrum, library = simulated_spectrum(z=0.3), load_library()
    found = measure(spectrum, library).models[0]
    forced = model_at(spectrum, library, found.z)
    assert forced.template == found.template
    assert forced.flux == pytest.approx(found.flux, rel=0.01)
    misfit = [np.std(model_at(spectrum, library, z).flux - spectrum.flux) for z in (0.3, 0.4, 7)]
    assert misfit[0] < min(misfit[1:])
    assert model_at(spectrum, library, 7.5) is None

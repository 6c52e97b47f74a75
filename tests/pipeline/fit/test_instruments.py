"""The fit on spectra that the IRS did not take."""

from dataclasses import replace

import numpy as np
import pytest
from astropy.table import Table
from hypothesis import given, settings
from hypothesis import strategies as st

from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS, general
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.fit.result import FitOptions
from ideos.pipeline.fit.scan import START, redshift_grid
from ideos.pipeline.fit.templates import OBSERVED_RANGE, line_profiles
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.validation.cases import featureless_miri_cases
from support.simulated import simulated_spectrum

INSTRUMENTS = [MIRI_LRS, MIRI_MRS, general(30), general(300), general(2700)]
LINES = {6.9853: 0.2, 8.9914: 0.3, 10.5105: 2, 12.8135: 0.4, 15.5551: 1.5, 18.713: 0.7}


def fit(spectrum, **options):
    return measure(spectrum, load_library(), FitOptions(**options))


def line_emitter(instrument, z, sampling=2.2, snr=20):
    """A simulated dwarf: a power law and unresolved lines."""
    wavelength = degrade.pixel_grid(instrument, sampling)
    x, width = np.log(wavelength / (1 + z)), instrument.line_width(wavelength)
    lines = line_profiles(x, np.log(list(LINES)), width) @ list(LINES.values())
    spectrum = Spectrum(wavelength, wavelength * (1 + lines), instrument=instrument)
    return degrade.add_noise(spectrum, snr, np.random.default_rng(0))


@pytest.mark.parametrize("instrument", INSTRUMENTS, ids=lambda instrument: instrument.name)
def test_unresolved_lines_give_the_redshift_and_are_no_rogues(instrument):
    spectrum = line_emitter(instrument, 0.05, snr=50)
    result = fit(spectrum)
    assert result.z_post == pytest.approx(0.05, abs=0.002)
    assert prepare(spectrum).rogue_heights.max(initial=0) < 5  # noise alone reaches 4
    assert "uncalibrated" in result.flags
    assert result.models[0].flux.shape == spectrum.flux.shape


@pytest.mark.parametrize("sampling", [0.8, 2.2])
def test_mrs_lines_alone_give_a_sure_redshift_however_they_are_sampled(sampling):
    result = fit(line_emitter(MIRI_MRS, 0.05, sampling))
    assert result.z_post == pytest.approx(0.05, abs=0.001)
    assert result.p_post_outlier < 0.01


def test_averaging_down_keeps_a_lines_flux_and_centre_and_drops_a_spike():
    wavelength = degrade.pixel_grid(MIRI_MRS, 2.2)
    x = np.log(wavelength)
    flux = 1 + line_profiles(x, np.log([12.3]), MIRI_MRS.line_width(wavelength))[:, 0]
    flux[np.searchsorted(wavelength, 12.4)] = 500
    spectrum = Spectrum(wavelength, flux, instrument=MIRI_MRS)
    data = prepare(degrade.add_noise(spectrum, 100, np.random.default_rng(0)))
    near = np.abs(data.wavelength - 12.3) < 0.3
    at, line = np.log(data.wavelength[near]), (data.continuum * (1 + data.excess) - 1)[near]
    assert len(data.excess) < 500
    assert np.trapezoid(line, at) == pytest.approx(1.0645 * 0.0106, rel=0.03)
    assert np.exp(np.average(at, weights=line)) == pytest.approx(12.3, abs=0.005)


def test_an_uncalibrated_instrument_is_flagged_and_trusted_less():
    spectrum = simulated_spectrum(z=0.3, snr=20)
    proven, other = fit(spectrum), fit(replace(spectrum, instrument=replace(IRS, calibrated=False)))
    assert set(other.flags) - set(proven.flags) == {"uncalibrated"}
    assert other.z_post == pytest.approx(proven.z_post, abs=1e-4)
    assert other.p_post_outlier == pytest.approx(3 * proven.p_post_outlier, rel=0.01)


def test_a_lone_line_in_the_rest_frame_near_infrared_is_not_sure():
    wavelength = degrade.pixel_grid(MIRI_LRS, 3.5)
    line = line_profiles(np.log(wavelength), np.log([8.5]), MIRI_LRS.line_width(wavelength))[:, 0]
    spectrum = Spectrum(wavelength, 1 + 0.35 * line, instrument=MIRI_LRS)
    result = fit(degrade.add_noise(spectrum, 80, np.random.default_rng(0)))
    assert result.z_post == pytest.approx(8.5 / 1.8756 - 1, abs=0.01)  # as Paα
    assert result.p_post_outlier == 0.02


def test_tables_hold_every_pixel_at_every_redshift():
    templates = load_library().templates
    x, grid = np.log(OBSERVED_RANGE), redshift_grid(7)
    bank = templates.ordinary
    rows = bank.rows(x - START, bank.sections(np.full(2, 0.0105)))
    for step in (0, len(grid) - 1):
        found = bank.table[rows + step, 0]
        assert found == pytest.approx(templates.render(x - grid[step], 0.0105)[0], abs=1e-3)


def test_featureless_miri_spectra_claim_nothing():
    for case in featureless_miri_cases(8, np.random.default_rng(9)):
        result = fit(case.spectrum)
        assert min(result.p_005, result.p_post_outlier) >= 0.05


@pytest.mark.filterwarnings("error")
@settings(max_examples=25)
@given(
    instrument=st.sampled_from(INSTRUMENTS),
    seed=st.integers(0, 1000),
    count=st.sampled_from([25, 300, 5000]),
    span=st.sampled_from([0.01, 0.2, 3]),
)
def test_any_pixels_give_finite_numbers_or_none(instrument, seed, count, span):
    random = np.random.default_rng(seed)
    wavelength = np.round(7 * np.exp(span * random.uniform(-0.5, 0.6, count)), 3)
    spectrum = Spectrum(wavelength, random.standard_cauchy(count), instrument=instrument)
    result = fit(spectrum, z_max=1)
    if "not_fitted" not in result.flags:
        assert np.isfinite([result.z_post, result.z_post_err, result.z_irs_err]).all()
        assert 0 < result.p_05 <= result.p_005 <= 1


def test_real_mrs_spectrum(shared_data):
    bands = [Table.read(path) for path in (shared_data / "jwst" / "vv114").iterdir()]
    bands.sort(key=lambda band: band["wavelength"][0])
    own = [band[MIRI_MRS.pieces(band["wavelength"]) == n] for n, band in enumerate(bands)]
    columns = (np.concatenate([np.array(band[n]) for band in own]) for n in own[0].colnames)
    result = fit(Spectrum(*columns, instrument=MIRI_MRS))
    assert (result.z_irs, result.z_post) == pytest.approx((0.020, 0.020), abs=0.0005)
    assert result.p_post_outlier < 0.01
    assert "rogue_pixels" not in result.flags


@pytest.mark.parametrize("reddest", [5, 40])
def test_real_akari_pixels_are_used(shared_data, reddest):
    table = Table.read(shared_data / "akari_irs" / "Lai2020_1C_akari_spitzer.ecsv")
    spectrum = Spectrum(1.1 * table["wavelength"], table["flux"], instrument=general(100))
    result = fit(spectrum.take(spectrum.wavelength < reddest), z_max=7)
    assert result.z_post == pytest.approx(0.1, abs=0.003)

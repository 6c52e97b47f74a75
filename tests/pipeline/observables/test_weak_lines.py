"""Lines are neither made nor hidden, whatever the errors say or was done to the pixels."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import ideos
from ideos.pipeline.catalog.observable_columns import LABELS
from ideos.pipeline.core.instrument import IRS, MIRI_MRS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.library.training.degrade import CASSIS_GRID
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.tables import LINES, band_shape
from ideos.pipeline.observables.training import learned_shape, lesson_of
from support import blank_lines as blanks
from support import observable_checks as checks

COLUMNS = [line.column for line in LINES if line.column]
MRS_GRID = np.geomspace(4.9, 27.9, 10_000)
MRS_LINES = {
    6.9853: 4e-17,
    12.8135: 1e-16,
    14.3678: 2e-18,
    15.5551: 3e-17,
    18.7130: 3e-17,
    25.9883: 1e-17,
}


def quasar(seed, *, ne5=0.0, smoothing=0.0, stated=1.0):
    bare = Spectrum(CASSIS_GRID, 0.01 * CASSIS_GRID, instrument=IRS)
    noise = np.random.default_rng(seed).normal(size=len(CASSIS_GRID))
    noise = gaussian_filter1d(noise, smoothing) if smoothing else noise
    flux = bare.flux * (1 + 0.02 * noise / noise.std()) + ne5 * checks.profile("ne5_14", bare, 0.1)
    return replace(bare, flux=flux, error=0.02 * stated * bare.flux)


def ratio(found, name):
    return found.values[name] / found.values[f"{name}_err"]


@pytest.mark.parametrize("stated", [0.1, 1, 10])
def test_the_size_of_the_stated_errors_changes_no_line(stated):
    found, usual = (measure(quasar(0, ne5=6e-17, stated=s), 0.1) for s in (stated, 1))
    assert ratio(found, "ne5_14") > 5
    assert found.ne5_14_err == pytest.approx(usual.ne5_14_err, rel=0.05, abs=0)


@pytest.mark.parametrize("smoothing", [0, 0.7, 1.5])
def test_correlated_pixels_make_no_line(smoothing):
    fits = [measure(quasar(seed, smoothing=smoothing, stated=0.3), 0.1) for seed in range(25)]
    ratios = np.array(
        [ratio(f, name) for f in fits for name in COLUMNS if f.values[name] is not None]
    )
    assert 0.75 < blanks.rms(ratios) < 1.25
    assert np.mean(ratios > 3) <= 0.01


def test_irs_lines_that_were_smoothed_keep_their_flux():
    spectrum = quasar(0, ne5=2e-16)
    found = measure(replace(spectrum, flux=gaussian_filter1d(spectrum.flux, 1.2)), 0.1)
    assert found.ne5_14 == pytest.approx(2e-16, rel=0.07, abs=0)


def test_irs_lines_between_coarse_pixels_are_masked():
    spectrum, grid = quasar(0, ne5=2e-16), np.arange(5.3, 37, 0.1)
    found = measure(
        Spectrum(grid, np.interp(grid, spectrum.wavelength, spectrum.flux), instrument=IRS), 0
    )
    assert (found.ar2, found.ne3 is None, "lines_masked" in found.flags) == (None, False, True)


def starburst(lines=MRS_LINES):
    """At z = 0, with a 7.6 µm band whose flank lies under [Ne VI]."""
    flux = 0.1 + 0.1 * np.exp(-0.5 * ((MRS_GRID - 7.62) / 0.045) ** 2)
    for centre, power in lines.items():
        shape = np.exp(-0.5 * (np.log(MRS_GRID / centre) / 3e-4) ** 2)
        flux += power * shape / -np.trapezoid(shape, 2.998e-12 / MRS_GRID)
    return Spectrum(MRS_GRID, np.random.default_rng(0).normal(flux, 3e-4), instrument=MIRI_MRS)


def test_a_high_resolution_parts_the_blends():
    found = measure(starburst(), 0)
    assert [found.o4, found.fe2_26, found.cl2] == pytest.approx(
        [1e-17, 1e-17, 2e-18], rel=0.1, abs=0
    )
    assert all(abs(ratio(found, name)) < 3 for name in ("o4_alone", "ne5_14", "ne6", "hu_alpha"))
    assert "lines_masked" not in found.flags
    assert measure(quasar(0), 0.1).fe2_26 is None
    assert LABELS["o4"] == "[O IV] + [Fe II] 25.9"


def binned(spectrum, count):
    means = (
        v[: len(v) // count * count].reshape(-1, count).mean(1) for v in (MRS_GRID, spectrum.flux)
    )
    return Spectrum(*means, instrument=MIRI_MRS)


SPOILED = {
    "no core": (lambda s: s.take(np.abs(MRS_GRID - 12.8135) > 0.004), True),
    "binned by 3": (lambda s: binned(s, 3), False),
    "binned by 12": (lambda s: binned(s, 12), True),
    "smoothed a little": (lambda s: replace(s, flux=gaussian_filter1d(s.flux, 3)), False),
    "smoothed a lot": (lambda s: replace(s, flux=gaussian_filter1d(s.flux, 13)), True),
}


@pytest.mark.parametrize(("spoil", "masked"), SPOILED.values(), ids=SPOILED)
def test_a_spoiled_line_is_right_or_masked(spoil, masked):
    found = measure(spoil(starburst()), 0)
    assert found.ne2 == (None if masked else pytest.approx(1e-16, rel=0.08, abs=0))
    assert found.s3_18 in (None, pytest.approx(3e-17, rel=0.1, abs=0))
    assert "lines_masked" in found.flags or not masked


def test_lines_out_of_place_make_no_ne5():
    """As in early MRS spectra, whose wavelengths near 14.3 µm are 0.045 µm short."""
    moved = {at - 0.045 * (14 < at < 15): power for at, power in MRS_LINES.items()}
    moved[14.3678 - 0.045] = 1.2e-18
    assert ratio(measure(starburst(moved), 0), "ne5_14") < 3
    assert measure(starburst(moved | {14.3217 - 0.045: 2e-17}), 0).ne5_14 is None


@pytest.mark.slow
class TestRealSpectra:
    @pytest.fixture(scope="class")
    def cases(self, shared_data):
        return checks.real_cases(shared_data)

    def test_blank_wavelengths_scatter_by_their_errors(self, cases):
        for place, ratios in blanks.by_order_and_snr(blanks.blank_lines(cases.values(), 3)).items():
            assert 0.8 <= blanks.rms(ratios) <= 1.2, place
            assert np.mean(ratios > 3) <= 0.015, place  # 1%, and the noise of so few

    def test_ne5_is_found_in_agn_and_not_in_starbursts(self, cases):
        false, in_agn = checks.neon_five(cases)
        assert len(false) <= 2
        assert len(in_agn) >= 39

    def test_few_values_are_far_below_zero(self, cases):
        for name, ratios in checks.significances(cases).items():
            assert np.sum(ratios < -3) <= max(0.005 * len(ratios), 1), name

    def test_the_shipped_shape_of_the_bands_is_the_learned_one(self, cases):
        lessons = (lesson_of(c.spectrum, c.z) for c in cases.values() if c.sample == "galaxy")
        assert band_shape() == pytest.approx(learned_shape(lessons), abs=2e-3), "run `make library`"

    @pytest.mark.parametrize("name", checks.JWST)
    def test_jwst_galaxies_show_their_plain_features_and_no_others(self, shared_data, name):
        z, plain, absent = checks.JWST[name]
        with (
            pytest.warns(UserWarning, match="instrument") if "total" not in name else nullcontext()
        ):
            found = measure(ideos.read_spectrum(shared_data / f"jwst/galaxies/{name}.csv"), z)
        assert [column for column in plain if ratio(found, column) < 5] == []
        assert [column for column in absent if abs(ratio(found, column)) > 3] == []

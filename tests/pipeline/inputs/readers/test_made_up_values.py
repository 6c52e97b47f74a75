"""Fill values, filled gaps and other grids, in every format and as arrays."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import ideos
from ideos.pipeline.core.instrument import IRS, MIRI_MRS
from ideos.pipeline.core.made_up import without_made_up
from ideos.pipeline.inputs.readers import UnusableError, read_observation
from support.simulated import simulated_spectrum
from support.spectrum_files import FORMATS, MRS_GRIDS, mrs_band, saved_as

SPECTRUM = ideos.read_spectrum(simulated_spectrum(z=0.03, snr=40))
W, F = SPECTRUM.wavelength, SPECTRUM.flux
INSIDE = (W > 5.9) & (W < 6.9)


def read(wavelength, flux, kind="csv", error=None, unit="Jy"):
    columns = {"wavelength": wavelength, "flux": flux} | ({} if error is None else {"error": error})
    return read_observation(saved_as(kind, columns, units={"flux": unit}), f"a.{kind}")


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("fill", [1e20, -1e20, 9.96921e36, 1e10, 9999.0])
def test_fill_values_are_dropped(kind, fill):
    found = read(W, np.where((W > 10.2) & (W < 10.45), fill, F), kind)
    assert len(found.spectrum.flux) == len(F) - 4
    assert found.spectrum.flux.max() == pytest.approx(F.max())


def test_a_fill_value_for_the_error_marks_its_pixel():
    assert len(read(W, F, error=np.where(INSIDE, 1e20, F / 40)).spectrum.flux) == (~INSIDE).sum()


FILLINGS = {
    "constant": lambda: np.full(len(W), 0.0123),
    "linear": lambda: np.interp(W, W[~INSIDE], F[~INSIDE]),
    "power law": lambda: np.exp(np.interp(np.log(W), np.log(W[~INSIDE]), np.log(F[~INSIDE]))),
    "spline": lambda: CubicSpline(W[~INSIDE], F[~INSIDE])(W),
}


@pytest.mark.parametrize("filling", FILLINGS.values(), ids=FILLINGS)
def test_a_filled_stretch_is_a_gap(filling):
    flux = np.where(INSIDE, filling(), F)
    found = read(W, flux)
    assert "gaps_filled" in found.header.flags
    assert not np.isin(W[INSIDE], found.spectrum.wavelength).any()
    assert len(found.spectrum.flux) >= (~INSIDE).sum() - 4
    with pytest.warns(UserWarning, match="taken for a gap"):
        measured = ideos.measure_observables(ideos.Spectrum(W, flux), 0.03)
    assert (measured.pah_6_2, measured.mir_class, measured.pah_11_3 > 0) == (None, None, True)


@pytest.mark.parametrize("flux", [F, F.round(3), 0.01 * W, np.ones(len(W)) + (W > 12) * (W < 12.2)])
def test_rounded_and_noiseless_spectra_have_no_gaps(flux):
    assert without_made_up(ideos.Spectrum(W, flux))[1] == []


@pytest.mark.parametrize(("step", "end"), [(0.002, 25), (0.002, 37), (0.02, 37)])
def test_a_finer_grid_gives_what_the_original_does(step, end):
    grid, original = np.arange(5.3, end, step), ideos.measure_observables(SPECTRUM, 0.03)
    flux = np.interp(grid, W, F)
    assert {"resampled", "instrument_guessed"} <= set(read(grid, flux).header.flags)
    with pytest.warns(UserWarning, match="taken for Spitzer/IRS|interpolated from"):
        found = ideos.measure_observables(ideos.Spectrum(grid, flux), 0.03)
    assert found.ne2 == pytest.approx(original.ne2, rel=0.05, abs=0)
    assert found.ne2_err == pytest.approx(original.ne2_err, rel=0.3, abs=0)


def test_fine_pixels_with_their_own_noise_are_kept():
    grid = np.arange(5.3, 25, 0.002)
    flux = np.random.default_rng(0).normal(np.interp(grid, W, F), 1e-3)
    assert ideos.Spectrum(grid, flux).instrument == MIRI_MRS
    assert without_made_up(ideos.Spectrum(grid, flux, instrument=IRS))[1] == []


def test_a_coarser_grid_gives_a_warning():
    grid = np.arange(5.3, 37, 0.1)
    assert any("coarser" in note for note in read(grid, np.interp(grid, W, F)).header.notes)


@pytest.mark.filterwarnings("error")
def test_an_instrument_that_is_stated_or_plain_gives_no_warning():
    grid = np.geomspace(5.3, 37, 400)
    flux = np.random.default_rng(0).normal(np.interp(grid, W, F), 1e-3)
    for spectrum in (ideos.Spectrum(W, F), ideos.Spectrum(grid, flux, instrument="IRS")):
        assert ideos.measure_redshift(spectrum).z_post == pytest.approx(0.03, abs=0.003)
    with pytest.raises(UserWarning, match="taken for Spitzer/IRS"):
        ideos.measure_redshift(ideos.Spectrum(grid, flux))


@pytest.mark.parametrize("stated", [None, MIRI_MRS])
def test_mrs_in_the_rest_frame_is_refused_with_the_remedy(stated):
    bands = [mrs_band(name) for name in MRS_GRIDS]
    columns = {"wavelength": np.concatenate([band.wavelength for band in bands]) / 1.02}
    content = saved_as("csv", columns | {"flux": np.concatenate([band.flux for band in bands])})
    with pytest.raises(
        UnusableError, match=r"MIRI-MRS in the rest frame.*# Frame: rest"
    ) as refusal:
        read_observation(content, "a.csv", instrument=stated)
    assert ("state the instrument" in str(refusal.value)) == (stated is None)
    mended = read_observation(b"# Frame: rest\n# Redshift: 0.02\n" + content, "a.csv")
    assert mended.spectrum.instrument == MIRI_MRS

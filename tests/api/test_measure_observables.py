import astropy.units as u
import numpy as np
import pytest

import ideos
from support.simulated import simulated_spectrum


def test_arrays_may_be_shuffled_gappy_and_in_other_units():
    spectrum = simulated_spectrum(snr=50)
    order = np.random.default_rng(0).permutation(len(spectrum.flux))
    flux = np.where(np.arange(len(order)) % 50, spectrum.flux[order], np.nan)
    mine = ideos.Spectrum(spectrum.wavelength[order] * 1e3 * u.nm, flux * 1e3 * u.mJy)
    found = ideos.measure_observables(mine, np.float32(0.1))
    assert isinstance(found, ideos.Observables)
    assert found.pah_11_3 / ideos.measure_observables(spectrum, 0.1).pah_11_3 == pytest.approx(
        1, abs=0.05
    )


@pytest.mark.parametrize("z", [None, np.ma.masked])
def test_a_missing_redshift_gives_the_photometry(z):
    found = ideos.measure_observables(simulated_spectrum(), z)
    assert (found.wise3 > 0, found.ne2, found.flags) == (True, None, ("no_redshift",))


@pytest.mark.parametrize("flux", [[], [1.0, 2.0, 3.0], [np.nan] * 3])
def test_a_poor_spectrum_gives_a_flag(flux):
    found = ideos.measure_observables(ideos.Spectrum([6, 7, 8][: len(flux)], flux), 0.1)
    assert (found.wise3, found.flags) == (None, ("not_decomposed",))


@pytest.mark.parametrize("z", [-1, 3000, np.nan, "0.1", True, np.array([0.1, 0.2])])
def test_an_impossible_redshift_is_refused(z):
    with pytest.raises(ideos.IdeosError, match="z: expected a number"):
        ideos.measure_observables(simulated_spectrum(), z)


def test_something_else_than_a_spectrum_is_refused():
    with pytest.raises(ideos.IdeosError, match="expected a Spectrum or a path, got list"):
        ideos.measure_observables([1, 2], 0.1)

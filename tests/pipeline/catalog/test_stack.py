import numpy as np
import pytest

from ideos.pipeline.catalog.stack import rest_frame, stack

OBSERVED = np.geomspace(5.2, 38, 380)


def shape(rest):
    return rest**1.5 * (1 + 2 * np.exp(-0.5 * (np.log(rest / 7.7) / 0.05) ** 2))


def seen(z, brightness=1.0, wavelength=OBSERVED):
    return rest_frame(wavelength, brightness * shape(wavelength / (1 + z)), z)


def test_one_shape_comes_back_from_any_redshift_and_brightness():
    found = stack(np.array([seen(0, 1e3), seen(0.5, 1e-4), seen(2.5), seen(2.5, 7)]))
    ratio = found.flux / shape(found.wavelength)
    assert ratio == pytest.approx(np.median(ratio), rel=0.01)
    assert found.high == pytest.approx(found.low, rel=0.02)
    assert np.median(found.flux) == pytest.approx(1)
    assert [found.spectra[found.wavelength.searchsorted(w)] for w in (2, 8, 20, 30)] == [2, 4, 2, 1]


def test_the_spread_is_that_of_the_spectra_and_one_odd_spectrum_moves_nothing():
    rng = np.random.default_rng(1)
    spectra = np.array([seen(0)] * 400) * rng.normal(1, 0.1, (400, len(seen(0))))
    spectra[0] = rest_frame(OBSERVED, OBSERVED**-4, 0)
    found = stack(spectra)
    assert np.median((found.high - found.low) / found.flux) == pytest.approx(0.2, abs=0.01)
    ratio = found.flux / shape(found.wavelength)
    assert ratio == pytest.approx(np.median(ratio), rel=0.04)


def test_a_gap_stays_one_and_a_spectrum_without_signal_is_left_out():
    broken = OBSERVED[(OBSERVED < 14) | (OBSERVED > 20)]
    found = stack(np.array([seen(0, wavelength=broken), seen(0, -1)]))
    assert not ((found.wavelength > 14) & (found.wavelength < 20)).any()
    assert set(found.spectra) == {1}
    assert len(stack(np.array([seen(0, 0)])).flux) == 0

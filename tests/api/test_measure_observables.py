import astropy.units as u
import numpy as np
import pytest

import ideos
from support.commands import ideos as run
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


@pytest.mark.parametrize(
    ("true", "flags", "words"),
    [
        (0.0, {"rest_frame", "uncertain_redshift"}, "rest frame"),
        (0.4, {"uncertain_redshift"}, "contradicts"),
    ],
)
def test_a_contradicted_redshift_is_kept_with_a_flag_and_a_warning(tmp_path, true, flags, words):
    spectrum = simulated_spectrum(z=true, snr=40)
    with pytest.warns(UserWarning, match=words):
        found = ideos.measure_observables(spectrum, 0.1)
    assert (found.z_used, set(found.flags) & {"rest_frame", "uncertain_redshift"}) == (0.1, flags)

    np.savetxt(
        tmp_path / "a.txt", np.c_[spectrum.wavelength, spectrum.flux], header="wavelength flux_jy"
    )
    (tmp_path / "sources.csv").write_text("id,file,z\na,a.txt,0.1\n")
    for arguments in ([tmp_path / "a.txt", "--z", 0.1], [tmp_path / "sources.csv"]):
        done = run("measure", *arguments)
        assert words in done.stderr
        assert all(flag in done.stdout for flag in flags)


def test_a_spectrum_remembers_that_its_unit_is_unknown(tmp_path):
    spectrum = simulated_spectrum(snr=40)
    np.savetxt(
        tmp_path / "a.txt",
        np.c_[spectrum.wavelength, 1e3 * spectrum.flux],
        header="wavelength flux",
    )
    read = ideos.read_spectrum(tmp_path / "a.txt")
    ideos.build_catalog(tmp_path / "a.txt", out=tmp_path / "site")
    published = ideos.open_release(tmp_path / "site").spectrum("a")
    file = tmp_path / "site/releases/draft/spectra/a.fits"
    for form in (read, read.take(read.wavelength < 30), read.to_specutils(), published, file):
        found = ideos.measure_observables(form, 0.1)
        assert ("flux_unit_unknown" in found.flags, found.ne2, found.pah_6_2_ew > 0) == (
            True,
            None,
            True,
        )

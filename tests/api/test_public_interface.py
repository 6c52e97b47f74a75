import astropy.units as u
import numpy as np
import pytest

import ideos
from support.commands import add_spectrum, small_project


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(ideos, name).__doc__ for name in ideos.__all__)
    assert set(ideos.__all__) < set(dir(ideos))
    assert not hasattr(ideos, "measure")


def test_a_file_its_spectrum_and_the_catalog_give_one_redshift(tmp_path):
    file = add_spectrum(tmp_path, 0)
    z = ideos.measure_redshift(str(file)).z_post
    assert z == pytest.approx(0.05, abs=0.002)
    assert ideos.measure_redshift(ideos.read_spectrum(file)).z_post == z
    assert ideos.build_catalog(file)["z_post"][0] == pytest.approx(z, abs=1e-6)


def test_arrays_may_be_shuffled_gappy_and_in_other_units(tmp_path):
    spectrum = ideos.read_spectrum(add_spectrum(tmp_path, 1))
    order = np.random.default_rng(0).permutation(len(spectrum.flux))
    flux = np.where(np.arange(len(order)) % 50, spectrum.flux[order], np.nan)
    mine = ideos.Spectrum(spectrum.wavelength[order] * 1e3 * u.nm, flux * 1e3 * u.mJy)
    assert ideos.measure_redshift(mine).z_post == pytest.approx(0.1, abs=0.002)


@pytest.mark.parametrize("flux", [[], [1.0, 2.0, 3.0], [np.nan] * 3])
def test_a_poor_spectrum_gives_a_flag_and_no_redshift(flux):
    redshift = ideos.measure_redshift(ideos.Spectrum([6, 7, 8][: len(flux)], flux))
    assert (redshift.z_post, redshift.flags) == (None, ("not_fitted",))


def test_the_catalog_is_the_same_with_or_without_a_site(tmp_path):
    project = small_project(tmp_path / "project")
    (project / "spectra" / "empty.fits").touch()
    tables = []
    for options in ({}, {"out": tmp_path / "site", "release": "1.0"}):
        with pytest.warns(UserWarning, match="empty.fits: the file is empty"):
            tables.append(ideos.build_catalog(project, **options))
    assert tables[0].pformat() == tables[1].pformat()
    assert (tmp_path / "site/releases/1.0/catalog.fits").exists()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ideos.read_spectrum("absent.fits"), "absent.fits: no such file"),
        (lambda: ideos.measure_redshift([1, 2]), "expected a Spectrum or a path, got list"),
        (lambda: ideos.measure_redshift("x", z_max=9), "z_max: expected"),
        (lambda: ideos.build_catalog("absent"), "absent: no such file"),
        (lambda: ideos.build_catalog("absent", release="1"), "along with out"),
        (lambda: ideos.build_catalog("absent", jobs=0), "jobs: expected"),
    ],
)
def test_mistakes_raise_the_public_error(call, message):
    with pytest.raises(ideos.IdeosError, match=message):
        call()

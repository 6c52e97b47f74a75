import gzip

import numpy as np
import pytest
from astropy.io import fits

from ideos.pipeline.inputs.readers import UnusableError, read_observation
from ideos.pipeline.sample.merge import read_source
from support.simulated import simulated_header, write_cassis_file
from support.spectrum_files import NAMES, smooth_orders, tar_bytes, vo_members


def read(path):
    return read_observation(path.read_bytes(), "renamed")


def test_cassis_fits_agrees_with_astropy(shared_data):
    path = shared_data / "cassis/cassis_yaaar_spcfw_14203136t.fits"
    image, keywords = fits.getdata(path, header=True)
    found = read(path)
    spectrum, header = found.spectrum, found.header
    pixels = zip(spectrum.wavelength, spectrum.flux, spectrum.error, strict=True)
    assert set(pixels) == set(map(tuple, image[:, [0, 1, 3]].tolist()))
    assert np.bincount(spectrum.segment).tolist() == [75, 18, 107, 77, 10, 100]
    assert header.id == f"{keywords['AORKEY']}_{keywords['POINTING']}"
    assert (header.ra, header.dec) == (keywords["RA_AVG"], keywords["DEC_AVG"])
    assert (header.name, header.z) == (keywords["RNAME1"], keywords["REDSHIFT"])
    assert (header.detection, header.programme) == (keywords["DETLVL"], keywords["PROGID"])
    assert header.peakup and not header.simulated


@pytest.mark.parametrize("name", ["tbl_spcfw_14203136t.tbl", "vo_spcfw_14203136t.tar.gz"])
def test_every_form_gives_the_same_source(shared_data, name):
    native = read_source(shared_data / "cassis/cassis_yaaar_spcfw_14203136t.fits")
    other = read_source(shared_data / f"cassis/cassis_{name}")
    for field in ("id", "name", "ra", "dec", "segments"):
        assert getattr(other, field) == getattr(native, field)
    for field in ("z", "extent", "detection", "extraction", "cassis_version"):
        assert getattr(other.observations[0], field) == getattr(native.observations[0], field)
    np.testing.assert_allclose(other.spectrum.flux, native.spectrum.flux, atol=1e-5)
    np.testing.assert_allclose(other.spectrum.error, native.spectrum.error, atol=2e-6)


@pytest.mark.parametrize(("code", "extraction"), [("spcfw", "optimal"), ("sptfc", "tapered")])
def test_the_extraction_shows_in_the_content(shared_data, code, extraction):
    path = shared_data / f"cassis/cassis_yaaar_{code}_10450944t.fits"
    assert read(path).header.extraction == extraction


@pytest.mark.parametrize("name", ["full_21561600_4", "optdiff_9834496"])
def test_high_resolution_is_refused(shared_data, name):
    with pytest.raises(UnusableError) as caught:
        read(shared_data / f"cassis/cassis_yaaar_{name}.fits")
    assert caught.value.reason == "high_resolution"


def test_ideos_spectra_return_to_the_observed_frame(shared_data):
    source = read_source(shared_data / "ideos/00000003_0.ideos.mrt")
    header = source.observations[0]
    assert (source.id, source.name, header.z_type) == ("00000003_0", "IRAS 08572+3915", "SPEC")
    assert source.corrections == ()
    assert source.spectrum.wavelength[0] == pytest.approx(5.157, abs=0.002)
    # Another team's spectrum of this galaxy, in Jy and in the observed frame.
    other = read_source(shared_data / "reference/spectra/IRAS_08572+3915.csv").spectrum
    ratio = (
        np.interp(other.wavelength, source.spectrum.wavelength, source.spectrum.flux) / other.flux
    )
    assert np.percentile(ratio, [16, 84]) == pytest.approx(1, abs=0.05)


def test_early_type_spectra_read_without_a_flux_unit(shared_data):
    sources = [read_source(path) for path in (shared_data / "early_type").iterdir()]
    assert [source.flags for source in sources] == [("flux_unit_unknown",)] * 4


def test_gzipped_simulated_file_without_redshift(tmp_path):
    path = write_cassis_file(tmp_path, simulated_header("77_2", name="O'Hara / 1"))
    found = read_observation(gzip.compress(path.read_bytes()), "x.fits.gz")
    header = found.header
    assert (header.id, header.name, header.z, header.simulated) == (
        "77_2",
        "O'Hara / 1",
        None,
        True,
    )
    assert found.spectrum.flux.tolist() == read(path).spectrum.flux.tolist()


def test_vo_archive_is_read_in_memory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders = smooth_orders()
    found = read_observation(gzip.compress(tar_bytes(vo_members(orders))), "a.tar.gz")
    assert (found.header.id, found.header.segments) == ("1000_0", NAMES)
    assert found.spectrum.flux.tolist() == orders.flux.tolist()
    assert not list(tmp_path.iterdir())


def test_an_archive_of_several_observations_is_not_mixed():
    members = vo_members(smooth_orders(["SL1"]), "1") | vo_members(smooth_orders(["LL2"]), "2")
    with pytest.raises(UnusableError, match="more than one spectrum"):
        read_observation(tar_bytes(members), "a.tar")

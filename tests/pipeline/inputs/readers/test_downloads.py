"""A MAST download as it comes, and the files of CRETA, VizieR, SIMBAD and IDL."""

import gzip
import io

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

import ideos
from ideos.builder.process.sample import load_sample
from ideos.builder.project.project import load_project
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.counterparts.user_catalogs import read_counterparts
from ideos.pipeline.inputs.readers import read_observation
from support.commands import ideos as run
from support.spectrum_files import FORMATS, mrs_band, saved_as

BAND = mrs_band("3A")
NIRSPEC = {"INSTRUME": "NIRSPEC", "GRATING": "G395M"}


def x1d(path, primary=(), *slits, scale=1, **columns):
    cards = {"TELESCOP": "JWST", "INSTRUME": "MIRI", "EXP_TYPE": "MIR_MRS", "PROGRAM": "01328"}
    cards |= {
        "OBSERVTN": "006",
        "TARGPROP": "GAL",
        "TARG_RA": 150.0,
        "TARG_DEC": 2.0,
        **dict(primary),
    }
    units = [fits.PrimaryHDU(header=fits.Header(cards))]
    wavelength = BAND.wavelength / (3 if "GRATING" in cards else 1)
    for number, slit in enumerate(slits or [{}]):
        flux = BAND.flux * scale * (1 - number)
        table = Table({"WAVELENGTH": wavelength, "FLUX": flux, "FLUX_ERROR": BAND.error, **columns})
        units.append(fits.BinTableHDU(table, fits.Header(slit), name="EXTRACT1D"))
    fits.HDUList(units).writeto(path)
    return path


def sample_of(path):
    return load_sample(load_project(path), Runner(1))


def level(spectrum):
    return np.median(spectrum.flux) / np.median(BAND.flux)


def test_the_slitlets_of_one_observation_stay_apart_however_near(tmp_path):
    for number, name in enumerate(("1328_1", "1328_2", "1328_BKG3"), 1):
        slit = {"SOURCEID": number, "SRCNAME": name, "SRCRA": 150.0, "SRCDEC": 2 + number / 3600}
        x1d(tmp_path / f"{number}.fits", NIRSPEC | {"EXP_TYPE": "NRS_MSASPEC"}, slit, scale=number)
    sample = sample_of(tmp_path)
    assert [(s.name, round(level(s.spectrum))) for s in sample.sources] == [
        ("1328_1", 1),
        ("1328_2", 2),
    ]
    assert [(e.file, e.reason) for e in sample.exclusions] == [("3.fits", "sky")]
    (tmp_path / "sources.csv").write_text("id,file\nall,*.fits\n")
    assert "several slitlets" in run("redshift", tmp_path / "sources.csv", status=1).stderr


def test_only_the_slit_of_the_target_is_read(tmp_path):
    primary = NIRSPEC | {"EXP_TYPE": "NRS_FIXEDSLIT", "FXD_SLIT": "S200A1"}
    own, empty = {"SLTNAME": "S200A1", "SOURCEID": 1}, {"SLTNAME": "S400A1", "SOURCEID": 2}
    x1d(tmp_path / "a.fits", primary, own)
    x1d(tmp_path / "b.fits", primary, empty, scale=0.01)
    assert level(ideos.read_spectrum(tmp_path)) == pytest.approx(1)
    assert level(
        ideos.read_spectrum(x1d(tmp_path / "both.fits", primary, own, empty))
    ) == pytest.approx(1)


@pytest.mark.parametrize("renamed", [False, True])
def test_single_exposures_yield_to_their_combination(tmp_path, renamed):
    for scale, name in enumerate(
        ("jw01328-o006_t1_x1d.fits", "jw01328006001_02101_00001_x1d.fits"), 1
    ):
        single = x1d(
            tmp_path / (f"{scale}.fits" if renamed else name),
            {"FILENAME": name} if renamed else {},
            scale=scale,
        )
    sample = sample_of(tmp_path)
    assert (level(sample.sources[0].spectrum), sample.exclusions[0].reason) == (1, "duplicate")
    assert level(ideos.read_spectrum(single)) == 2


@pytest.mark.parametrize(("step", "has_sky"), [("SKIPPED", True), ("COMPLETE", False)])
def test_an_extended_source_says_whose_field_it_is_and_if_the_sky_is_in_it(tmp_path, step, has_sky):
    x1d(tmp_path / "a.fits", {"S_MSBSUB": step}, {"SRCTYPE": "EXTENDED"})
    sample = sample_of(tmp_path)
    warnings = " ".join(sample.warnings)
    assert "the field of channel 3" in warnings
    assert ("no sky was subtracted" in warnings) == has_sky
    assert ("sky_not_subtracted" in sample.sources[0].flags) == has_sky


@pytest.mark.parametrize(("mended", "expected"), [(2, 2), (np.nan, 1)])
def test_the_flux_without_fringes_is_used_where_it_was_made(tmp_path, mended, expected):
    assert (
        level(ideos.read_spectrum(x1d(tmp_path / "a.fits", RF_FLUX=mended * BAND.flux))) == expected
    )


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("suffix", ["", "_ap"])
def test_creta_gives_its_stitched_flux_in_janskys(kind, suffix):
    columns = {
        "Wave": BAND.wavelength,
        "Band_name": ["ch3_SHORT"] * len(BAND.flux),
        "R_ap": 0 * BAND.flux,
    }
    columns |= {f"Flux{suffix}": BAND.flux, f"Err{suffix}": BAND.error}
    columns |= {f"Flux{suffix}_st": 2 * BAND.flux, f"Err{suffix}_st": 2 * BAND.error}
    found = read_observation(saved_as(kind, columns), "a")
    assert (level(found.spectrum), found.header.flags) == (pytest.approx(2), ())
    assert found.spectrum.error == pytest.approx(2 * BAND.error)


def image(shape, **cards):
    stream = io.BytesIO()
    units = [fits.PrimaryHDU(header=fits.Header(cards)), fits.ImageHDU(np.zeros(shape, "f4"))]
    fits.HDUList([*units, fits.BinTableHDU(Table({"FILENAME": ["x.fits"]}))]).writeto(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("any.fits", lambda: image((20, 4, 4)), "a cube"),
        ("large.fits.gz", lambda: gzip.compress(image((600, 100, 100)), 1), "a cube"),
        ("a_s2d.fits", lambda: image((4, 4), TELESCOP="JWST"), "two-dimensional"),
        ("jw01328006001_02101_00001_rate.fits", lambda: image((4, 4)), "raw detector exposure"),
        ("jw01328_20260101_pool.csv", lambda: b"filename,program\nx.fits,1\n", "list of exposures"),
        ("a.xdr", lambda: b"SR\x00\x04" + bytes(99), "IDL save file; read it with scipy"),
    ],
)
def test_other_products_are_named_alone_and_in_a_folder(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content())
    for given in (tmp_path / name, tmp_path):
        assert words in run("redshift", given, status=1).stderr


EXPORTS = {
    "vizier": "#Column\t_RAJ2000\n_RAJ2000\t_DEJ2000\tName\tRAJ2000\tDEJ2000\tz\n"
    'deg\tdeg\t \t"h:m:s"\t"d:m:s"\t \n---\t---\t---\t---\t---\t---\n'
    "015.000000\t-01.500000\tSIM 1\t01 00 00.0\t-01 30 00\t0.03\n",
    "vizier, computed last": "Name;RAJ2000;DEJ2000;z;_RAJ2000;_DEJ2000\n"
    "SIM 1;01 00;-01 30;0.03;15.0;-1.5\n",
    "simbad": "main_id,ra,dec,otype,rvz_redshift,rvz_nature\nSIM    1,15.0,-1.5,G,0.03,se\n",
    "older simbad": "MAIN_ID,RA,DEC,OTYPE,Z_VALUE\nSIM    1,01 00 00.0,-01 30 00,G,0.03\n",
    "simbad list": "C.D.S.  -  SIMBAD4 rel 1.8\n\nNumber of objects : 1\n\n"
    "#|  identifier  |typ|  coord1 (ICRS,J2000/2000)  |Mag V |redshift\n"
    "-|--------------|---|----------------------------|------|--------\n"
    "1|SIM    1      |G  |01 00 00.000 -01 30 00.00   |     ~|0.03\n" + "=" * 80 + "\n",
}


@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_exports_of_vizier_and_simbad_are_counterparts(tmp_path, text, encoding):
    (tmp_path / "a").write_text(text, encoding=encoding, newline="\r\n")
    ((_, found),) = read_counterparts(tmp_path / "a")[1]
    assert (found.name, found.ra, found.dec, found.measurements[0].z) == ("SIM 1", 15, -1.5, 0.03)


def test_a_real_x1d_file_has_no_photometry(shared_data, recwarn):
    assert ideos.read_spectrum(next((shared_data / "jwst/archive").glob("*x1d.fits"))).flags == ()
    assert not recwarn

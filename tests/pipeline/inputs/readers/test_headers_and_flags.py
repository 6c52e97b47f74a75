import io

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.inputs.readers import read_observation
from support.spectrum_files import (
    FORMATS,
    MRS_GRIDS,
    continuum,
    read_text,
    saved_as,
    smooth_orders,
    table_text,
)

WAVELENGTH = smooth_orders(["SL2", "SL1", "LL2", "LL1"]).wavelength
PLAIN = {"wavelength": WAVELENGTH, "flux": continuum(WAVELENGTH)}
ROWS = table_text({**PLAIN, "error": PLAIN["flux"] / 10}, separator=" ", heading=False)
BAD = (WAVELENGTH > 13) & (WAVELENGTH < 13.9)
# 3C 273, as catalogs give it in each equinox.
B1950, J2000 = ("12:26:33.246", "+02:19:43.29"), (187.277915, 2.052388)


@pytest.mark.parametrize("kind", FORMATS)
def test_keywords_give_the_name_and_the_position_in_j2000(kind):
    keywords = {"OBJECT": "3C 273 / core", "RA": B1950[0], "DEC": B1950[1], "EQUINOX": 1950.0}
    header = read_observation(saved_as(kind, PLAIN, keywords=keywords), "a").header
    assert header.name == "3C 273 / core"
    assert (header.ra, header.dec) == pytest.approx(J2000, abs=1e-4)


@pytest.mark.parametrize(
    "top",
    [
        "# OBJECT = 'O''Hara 1' / name\n# RA = 187.277915 / [deg]\n# DEC = 2.052388 # deg",
        "# Object: O'Hara 1\n# RA (J2000): 187.277915 / deg\n# Dec (J2000): 2.052388 deg",
        f"# Name = O'Hara 1 / name\n# RA (B1950): {B1950[0]}\n# Dec (B1950): {B1950[1]}",
        f"# Name: O'Hara 1\n# RA: {B1950[0]} (B1950)\n# Dec: {B1950[1]} (B1950)",
        f"# Name: O'Hara 1\n# RA = {B1950[0]} / B1950\n# DEC = {B1950[1]} / B1950",
        "SIMPLE  = T\nOBJECT  = 'O''Hara 1' / Target Name\nCOMMENT the flux\n"
        "RA_OBJ  = 187.277915\nDEC_OBJ = 2.052388\nEND",
    ],
)
def test_comments_give_the_name_and_the_position(top):
    header = read_text(f"{top}\n{ROWS}").header
    assert header.name == "O'Hara 1"
    assert (header.ra, header.dec) == pytest.approx(J2000, abs=1e-4)


def test_an_ipac_table_that_astropy_saved_as_ecsv_keeps_its_keywords():
    ipac = saved_as("ipac", PLAIN, keywords={"OBJECT": "A", "RA": 10.5, "DEC": -3.0}).decode()
    stream = io.StringIO()
    Table.read(ipac.replace("\\char ", "\\"), format="ascii.ipac").write(
        stream, format="ascii.ecsv"
    )
    header = read_text(stream.getvalue()).header
    assert (header.name, header.ra, header.dec) == ("A", 10.5, -3)


def test_a_position_that_cannot_be_read_is_noted():
    header = read_text(f"# RA: 25:00:00\n# Dec: 3\n{ROWS}").header
    assert header.ra is None and "not a right ascension" in header.notes[0]


@pytest.mark.parametrize("kind", ["fits", "votable"])
def test_constant_columns_describe_the_target(kind):
    row = {"Object": "A", "RA": 10.5, "Dec": -3.0, "redshift": 0.1, **PLAIN}
    header = read_observation(saved_as(kind, {k: [v] for k, v in row.items()}), "a").header
    assert (header.name, header.ra, header.dec, header.z) == ("A", 10.5, -3, 0.1)


@pytest.mark.parametrize(
    "top",
    [
        "# Column 1: wavelength (micron)\n# Column 2: flux (mJy)\n# Column 3: error (mJy)",
        "#  1 WAVE  Observed wavelength [um]\n#  2 FNU  Flux density [mJy]\n#  3 ERR  Error [mJy]",
        "% (1) Observed wavelength in microns\n% (2) Flux density in mJy\n% (3) 1-sigma flux error",
        "# 2 nods\n# col0 = lambda, um\n# col1 = flux, mJy\n# col2 = uncertainty of the flux",
        "# 1: wavelength [um]\n# 2: flux [mJy]\n# 3: error [mJy]\nwave flux err",
        "# Wavelength in microns, flux in mJy, error in mJy",
        "# wavelength (micron)\n# flux (mJy)\n# error (mJy)",
        "# FLUXUNIT = 'mJy' / of both\nwave flux err",
        "SIMPLE  = T\nTTYPE1  = 'WAVE'\nTTYPE2  = 'FLUX'\nTUNIT2  = 'mJy'\nTTYPE3  = 'ERR'\nEND",
        "# Spectrum of NGC1\n# BUNIT = 'mJy' / unit of the flux",
    ],
)
def test_comments_describe_the_columns(top):
    spectrum = read_text(f"{top}\n{ROWS}").spectrum
    np.testing.assert_allclose(spectrum.flux, PLAIN["flux"] / 1e3)
    np.testing.assert_allclose(spectrum.error, PLAIN["flux"] / 1e4)


@pytest.mark.parametrize(
    ("kind", "heading", "values"),
    [
        *((kind, "mask", BAD) for kind in FORMATS),
        *((kind, "bit_flag", np.where(BAD, 12288, 8)) for kind in FORMATS),
        ("csv", "DQ", BAD * 4),
        ("csv", "good", ~BAD),
        ("csv", "mask", ~BAD * 1),
        ("csv", "Flag", np.where(BAD, "spike", "")),
        ("csv", "quality", np.where(BAD, "bad", "OK")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_flagged_pixels_are_dropped(kind, heading, values):
    found = read_observation(saved_as(kind, {**PLAIN, heading: values}), "a")
    np.testing.assert_allclose(found.spectrum.wavelength, WAVELENGTH[~BAD])


def test_a_column_that_may_be_a_mask_is_noted():
    assert "'flag1'" in read_text(table_text({**PLAIN, "flag1": BAD})).header.notes[0]


def test_a_mask_of_unclear_sense_is_not_guessed():
    with pytest.raises(InputError, match="head it 'bad'"):
        read_text(table_text({**PLAIN, "mask": WAVELENGTH > 10}))
    found = read_text(table_text({**PLAIN, "flag": np.ones(len(BAD))}))
    assert len(found.spectrum.flux) == len(BAD) and "flags every pixel" in found.header.notes[0]


@pytest.mark.parametrize("beyond", [[4.99], [0.55, 2.2, 3.4, 3.6, 4.5, 4.6, 60, 70, 100, 160]])
@pytest.mark.parametrize("labelled", [True, False])
def test_pixels_out_of_range_cost_only_themselves(beyond, labelled):
    orders = smooth_orders()
    wavelength = np.r_[orders.wavelength, beyond]
    labels = {"order": [*orders.segment, *[""] * len(beyond)]} if labelled else {}
    found = read_text(table_text({"wave": wavelength, "flux_jy": continuum(wavelength), **labels}))
    assert (found.header.instrument, found.header.flags) == ("IRS", ("out_of_range",))
    assert found.spectrum.segment is not None
    assert found.header.notes[0].startswith(f"{len(beyond)} pixel")


@pytest.mark.parametrize(
    "wavelength",
    [
        *(WAVELENGTH / (1 + z) for z in (0.06, 0.3, 1, 1.8)),
        np.r_[0.5, WAVELENGTH / 1.3, 70],
        WAVELENGTH[WAVELENGTH > 6] * 1.07 / 3,
        WAVELENGTH / 10,
        WAVELENGTH * 2,
        WAVELENGTH * 10,
        np.concatenate(list(MRS_GRIDS.values())) / 1.1,
    ],
)
def test_a_wrong_frame_or_scale_is_caught(wavelength):
    with pytest.raises(InputError, match="check the unit and the frame"):
        read_text(table_text({"wave": wavelength, "flux": continuum(wavelength)}))


@pytest.mark.parametrize("kind", ["fits", "votable", "ecsv"])
def test_rows_of_arrays_are_counted(kind):
    with pytest.raises(InputError, match="holds 2 spectra"):
        read_observation(saved_as(kind, {k: [v, v] for k, v in PLAIN.items()}), "a")


def extensions(*parts):
    stream = io.BytesIO()
    units = [
        fits.table_to_hdu(Table({k: v[rows] for k, v in PLAIN.items()}, meta={"OBJECT": name}))
        for name, rows in parts
    ]
    fits.HDUList([fits.PrimaryHDU(), *units]).writeto(stream)
    return read_observation(stream.getvalue(), "a")


def test_no_extension_is_lost_in_silence():
    joined = extensions(("A", WAVELENGTH < 14), ("A", WAVELENGTH > 14))
    assert joined.spectrum.wavelength.tolist() == WAVELENGTH.tolist()
    assert "first of its 2 tables" in extensions(("A", ~BAD), ("A", ~BAD)).header.notes[0]
    with pytest.raises(InputError, match="spectra of 2 sources"):
        extensions(("A", ~BAD), ("B", ~BAD))


@pytest.mark.parametrize("labelled", [True, False])
def test_photometry_within_the_spectrum_is_dropped_too(labelled):
    filters = [3.6, 4.5, 5.8, 8.04, 12.08, 24.05, 70]
    wavelength = np.r_[WAVELENGTH, filters]
    labels = {"source": ["IRS"] * len(WAVELENGTH) + ["image"] * len(filters)} if labelled else {}
    found = read_text(table_text({"wave": wavelength, "flux": continuum(wavelength), **labels}))
    assert found.spectrum.wavelength.tolist() == WAVELENGTH.tolist()
    assert found.header.notes

"""A release credits what it used, and nothing else."""

import json
from dataclasses import replace

import pytest
from astropy.io import fits

from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.instrument import MIRI_LRS
from support.releases import made_up_entry, provenance_of, publish


def plain_file(entry, **spectrum):
    header = replace(entry.source.observations[0], format="table", cassis_version=None)
    source = replace(entry.source, observations=(header,))
    return replace(entry, source=replace(source, spectrum=replace(source.spectrum, **spectrum)))


def read_me(site, *entries, versions=(), **provenance):
    catalog = Catalog(entries)
    provenance = provenance_of(catalog, **provenance)
    publish(site, "1", catalog, provenance=provenance, simulated=False, cassis_versions=versions)
    return " ".join((site / "releases/1/ReadMe").read_text().split())


def test_one_cassis_file_is_not_the_whole_sample(tmp_path):
    text = read_me(tmp_path, made_up_entry("1_0"), plain_file(made_up_entry("2")), versions=("7",))
    assert "The spectra of 1 of the 2 sources come from CASSIS version 7" in text
    assert "is a product of the Infrared Science Center at Cornell University" in text


@pytest.mark.parametrize("evidence", [{}, {"ned_snapshot": "ab" * 32}])
def test_only_what_was_used_is_acknowledged(tmp_path, evidence):
    text = read_me(tmp_path, plain_file(made_up_entry()), evidence=evidence)
    assert ("This research has made use of the NASA/IPAC" in text) == bool(evidence)
    assert "Lebouteiller" not in text
    assert "IsDerivedFrom" not in (tmp_path / "releases/1/datacite.json").read_text()


def test_each_instrument_is_named(tmp_path):
    miri = plain_file(made_up_entry("2"), instrument=MIRI_LRS, segment=None)
    text = read_me(tmp_path, plain_file(made_up_entry("1")), miri)
    assert "from Spitzer/IRS (1) and JWST/MIRI LRS (1)" in text
    assert "Mission_Name: Spitzer ; JWST" in text
    assert list(fits.getdata(tmp_path / "releases/1/catalog.fits")["instrument"]) == [
        "IRS",
        "MIRI-LRS",
    ]
    manifest = json.loads((tmp_path / "releases/1/manifest.json").read_text())
    assert manifest["counts"]["z_origin"] == {"table": 2}


def test_a_spectrum_file_stands_alone(tmp_path):
    entry = made_up_entry(z=0.25)
    read_me(tmp_path, entry)
    header = fits.getheader(tmp_path / "releases/1/spectra/1000_0.fits", 1)
    expected = {"OBJECT": "SIM 1", "RA": 150, "DEC": 2, "REDSHIFT": 0.25, "Z_QF": 3}
    expected |= {"VOCLASS": "SPECTRUM 1.0", "TELESCOP": "Spitzer", "DATALEN": header["NAXIS2"]}
    assert {key: header[key] for key in expected} == expected
    assert header["TUTYP2"] == "Spectrum.Data.FluxAxis.Value"


def test_votable_text_is_char_unless_it_needs_more(tmp_path):
    read_me(tmp_path, made_up_entry(name="Pérez"))
    text = (tmp_path / "releases/1/catalog.vot").read_text(encoding="utf-8")
    assert 'name="name" datatype="unicodeChar"' in text
    assert 'name="id" datatype="char"' in text

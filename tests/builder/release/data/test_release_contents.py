import gzip
import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
import yaml
from astropy.table import Table
from datacite import schema45

from ideos import __version__
from ideos.builder.release.audit.check import check
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.inputs.records import Exclusion
from support.releases import bare_entry, made_up_entry, provenance_of, publish, small_catalog

CREDITS = {
    "title": 'Atlas: 100% "real" {x} & é',
    "authors": ("Reviewer, A", "Group A and B"),
    "licence": "cc by 4.0",
    "site_url": "https://example.org/atlas",
    "doi": "10.5072/example.1",
}


@pytest.fixture(scope="module")
def catalog():
    short = made_up_entry("1500_0", points=30)
    header = replace(short.source.observations[0], cassis_version="6")
    short = replace(short, source=replace(short.source, observations=(header,)))
    return Catalog((made_up_entry(), short, bare_entry()))


@pytest.fixture(scope="module")
def release(tmp_path_factory, catalog):
    site = tmp_path_factory.mktemp("contents")
    provenance = provenance_of(catalog, evidence={"ned": "cd" * 32})
    publish(site, "1.0", catalog, provenance=provenance, cassis_versions=("6", "7"), **CREDITS)
    return site / "releases/1.0"


def test_spectra_per_source_and_in_bulk(release, catalog):
    bulk = Table.read(release / "spectra.fits")
    for entry in catalog.entries:
        spectrum = entry.source.spectrum
        single = Table.read(release / f"spectra/{entry.source.id}.fits")
        assert single.meta["SOURCEID"] == entry.source.id
        for table in (single, bulk[bulk["id"] == entry.source.id]):
            assert (table["wavelength"].unit, table["flux"].unit) == ("um", "Jy")
            np.testing.assert_allclose(table["wavelength"], spectrum.wavelength, rtol=1e-7)
            np.testing.assert_allclose(table["flux"], spectrum.flux, rtol=1e-7)
            if spectrum.error is None:
                assert table["error"].mask.all()
                assert table["segment"].mask.all()
            else:
                np.testing.assert_allclose(table["error"], spectrum.error, rtol=1e-7)
                assert (table["segment"][0], table["segment"][-1]) == ("SL2", "LL1")


def test_curves_per_source_and_in_bulk(release, catalog):
    bulk = Table.read(release / "qz.fits")
    assert list(bulk["id"]) == ["1000_0", "1500_0"]
    assert not (release / "qz/2000_0.fits").exists()
    for entry, row in zip(catalog.entries, bulk, strict=False):
        single = Table.read(release / f"qz/{entry.source.id}.fits")
        for name in ("z", "q", "posterior"):
            expected = getattr(entry.redshift.curves, name).astype("f4")
            np.testing.assert_array_equal(single[name], expected)
            np.testing.assert_array_equal(row[name].compressed(), expected)


def test_manifest_says_what_the_release_was_made_from(release, catalog):
    manifest = json.loads((release / "manifest.json").read_text())
    assert (manifest["format_version"], manifest["software_version"]) == (2, __version__)
    assert manifest["cassis_versions"] == ["6", "7"]
    assert manifest["counts"]["cassis_version"] == {"6": 1, "7": 2}
    assert manifest["settings"] == {"method": {"z_max": 4.0}}
    assert manifest["inputs"]["1000_0.fits"] == catalog.entries[0].source.observations[0].sha256
    assert (manifest["library_sha256"], manifest["evidence"]) == ("ab" * 32, {"ned": "cd" * 32})
    for file in manifest["files"]:
        content = (release / file["path"]).read_bytes()
        assert (file["size"], file["sha256"]) == (len(content), hashlib.sha256(content).hexdigest())


def test_checksums_cover_every_other_file_and_freeze_only_the_data(release):
    files = [p for p in release.rglob("*") if p.is_file() and not p.name.startswith("SHA256SUMS")]
    lines = {
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(release).as_posix()}"
        for path in files
    }
    pages = {line for line in lines if line.endswith(".html")}
    assert set((release / "SHA256SUMS").read_text().splitlines()) == lines - pages
    assert set((release / "SHA256SUMS-pages").read_text().splitlines()) == pages != set()


def test_every_file_of_simulated_data_says_so(tmp_path):
    publish(tmp_path, "1.0")
    publish(tmp_path, "2.0", replace(small_catalog(3), exclusions=()))
    files = [path for path in (tmp_path / "releases").rglob("*.*") if path.is_file()]
    files += (tmp_path / "releases").glob("*/ReadMe")
    files += (tmp_path / "releases").glob("*/SHA256SUMS")
    assert len(files) > 80
    for path in files:
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        assert b"simulated" in content.lower(), path


def test_real_data_is_not_called_simulated(tmp_path):
    publish(tmp_path, "1.0", Catalog((bare_entry(),)), simulated=False)
    release = tmp_path / "releases/1.0"
    assert [p for p in release.rglob("*.*") if b"SIMULATE" in p.read_bytes()] == []
    assert "simulated" not in Table.read(release / "catalog.csv").colnames
    assert check(tmp_path).problems == ()


def test_a_draft_says_so(tmp_path):
    publish(tmp_path, None)
    for name in ("catalog.ecsv", "catalog.fits", "catalog.vot", "ReadMe", "citation.bib"):
        assert b"DRAFT" in (tmp_path / "releases/draft" / name).read_bytes()


def test_readme_keeps_to_the_cds_standard(release):
    readme = (release / "ReadMe").read_bytes().decode("ascii").splitlines()
    records = (release / "catalog.dat").read_bytes().decode("ascii").splitlines()
    assert max(map(len, readme)) == 80
    summary = next(line for line in readme if line.startswith("catalog.dat")).split()
    assert [len(record) for record in records] == [int(summary[1])] * int(summary[2])
    assert any("not_fitted = Too few" in line for line in readme)
    assert readme[-1].startswith("(End)")


def test_datacite_metadata_is_valid(release, tmp_path):
    record = json.loads((release / "datacite.json").read_text())
    schema45.validator.validate(record)
    assert record["creators"][0]["familyName"] == "Reviewer"
    assert record["rightsList"][0]["rightsIdentifier"] == "CC-BY-4.0"
    assert record["url"] == "https://example.org/atlas/releases/1.0/"
    publish(tmp_path, "1.0", licence="Ask first", simulated=False)
    schema45.validator.validate(json.loads((tmp_path / "releases/1.0/datacite.json").read_text()))


def test_citations_keep_users_text_as_text(release):
    cff = yaml.safe_load((release / "CITATION.cff").read_bytes())
    assert cff["title"] == CREDITS["title"] + " (simulated data)"
    assert cff["authors"] == [
        {"family-names": "Reviewer", "given-names": "A"},
        {"name": "Group A and B"},
    ]
    assert (cff["version"], cff["doi"]) == ("1.0", CREDITS["doi"])
    bibtex = (release / "citation.bib").read_text(encoding="utf-8")
    assert "author = {Reviewer, A and {Group A and B}}" in bibtex
    assert r'100\% "real" \textbraceleft{}x\textbraceright{} \&' in bibtex


def test_file_names_that_are_not_unicode_do_no_harm(tmp_path):
    junk = Exclusion(file="bad\udce9.txt", reason="unreadable", detail="is empty")
    entry = made_up_entry()
    header = replace(entry.source.observations[0], id="caf\udce9", file="caf\udce9.csv")
    source = replace(entry.source, id=header.id, observations=(header,))
    catalog = Catalog((replace(entry, source=source),), (junk,))
    assert publish(tmp_path, "1.0", catalog) == "published"
    assert publish(tmp_path, "2.0", catalog) == "published"
    assert publish(tmp_path, "2.0", catalog) == "unchanged"
    assert check(tmp_path).problems == ()

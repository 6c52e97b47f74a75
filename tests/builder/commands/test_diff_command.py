import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from ideos.builder.cli import main
from ideos.pipeline.catalog.entry import Catalog
from support.releases import made_up_entry, provenance_of, publish, small_catalog


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("diff")
    publish(home / "site", "1.0")
    entries = (made_up_entry("1000_0", z=0.3, name="SIM 0"), *small_catalog(3).entries[2:])
    catalog = Catalog(entries)
    provenance = replace(provenance_of(catalog), evidence={"literature": "cd" * 32})
    publish(home / "site", "2.0", catalog, provenance=provenance, cassis_versions=("7", "8"))
    return home


def diff(home, monkeypatch, arguments):
    monkeypatch.chdir(home)
    return CliRunner().invoke(main, ["diff", *arguments.split()])


@pytest.mark.parametrize(
    "arguments",
    [
        "site/releases/1.0 site/releases/2.0",
        "site/releases/1.0/catalog.ecsv site/releases/latest/catalog.fits",
        "1.0 site",
        "1.0 latest --site site",
    ],
)
def test_changes_are_listed_with_their_causes(home, monkeypatch, arguments):
    result = diff(home, monkeypatch, arguments)
    assert result.exit_code == 0
    for text in (
        "Changes from 1.0 to 2.0 (simulated data)",
        "CASSIS version: 7 → 7, 8.",
        "Sources added (1)\n  1002_0 (SIM 2)",
        "Sources removed (1)\n  1001_0 (SIM 1)",
        "z = 0.1 (table) → z = 0.3 (table); caused by",
        "the literature",
    ):
        assert text in result.output


def test_json_agrees_with_the_changes_in_the_release(home, monkeypatch):
    printed = json.loads(diff(home, monkeypatch, "1.0 2.0 --json").output)
    stored = json.loads((home / "site/releases/2.0/changes.json").read_text())
    assert len(printed["items"]) == 3
    assert printed["items"] == stored["items"]


def test_a_release_against_itself(home, monkeypatch):
    assert "No changes in the 3 sources" in diff(home, monkeypatch, "1.0 1.0").output


@pytest.mark.parametrize("name", ["3.0", "site/releases/3.0", "draft"])
def test_an_unknown_release_is_named_with_those_there_are(home, monkeypatch, name):
    result = diff(home, monkeypatch, f"1.0 {name}")
    assert result.exit_code == 1
    assert f"{name}: expected a release's folder" in result.output
    assert "the site has 1.0, 2.0" in result.output


def test_every_change_is_named(tmp_path):
    def moved(entry, arcsec, **fields):
        return replace(entry, source=replace(entry.source, dec=2 + arcsec / 3600, **fields))

    first, second, bare = small_catalog().entries
    quieter = replace(second, redshift=replace(second.redshift, snr=3))
    later = Catalog((moved(first, 360), moved(quieter, 0.1), moved(bare, 0, ra=1.0, name="New")))
    provenance = provenance_of(later, inputs={"sources.csv": "ef" * 32})
    publish(tmp_path, "1.0", doi="10.5072/a")
    publish(tmp_path, "2.0", later, provenance=provenance, title="Other", authors=("A, B",))
    text = CliRunner().invoke(main, ["diff", "1.0", "2.0", "--site", str(tmp_path)]).output
    for words in (
        "Title: Test atlas → Other.",
        "Authors: none → A, B.",
        "DOI: 10.5072/a → none.",
        "moved by 360.0″: 150.0 2.0 → 150.0 2.1; caused by the source table",
        "Sources renamed (1)\n  2000_0 (New)  none → New",
        "none → 1.0 2.0",
        "dec 2.0 → 2.0000278, snr 20.12 → 3.0",
        "0 identical, 1 changed in detail",
    ):
        assert words in text

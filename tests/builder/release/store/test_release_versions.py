import json
import re
import shutil
from dataclasses import replace

import pytest

from ideos.builder.release.audit.check import check
from ideos.builder.release.store.publication import publication
from ideos.builder.release.store.records import read_releases
from ideos.builder.release.store.staging import Staging
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.errors import IdeosError
from support.releases import contents, made_up_entry, provenance_of, publish, small_catalog


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Holds release 1.0, published on 9 September 2001."""
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    publish(tmp_path / "site", "1.0")
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    return tmp_path / "site"


def versions(site):
    index = json.loads((site / "releases/index.json").read_text())
    return index["latest"], [release["version"] for release in index["releases"]]


def test_a_new_release_goes_beside_the_old_and_becomes_the_latest(site):
    before = contents(site / "releases/1.0", times=True)
    assert publish(site, "0.9-final", small_catalog(3)) == "published"
    assert contents(site / "releases/1.0", times=True) == before
    assert versions(site) == ("0.9-final", ["1.0", "0.9-final"])
    latest, newest = contents(site / "releases/latest"), contents(site / "releases/0.9-final")
    assert latest["catalog.fits"] == newest["catalog.fits"]
    assert "url=../0.9-final/index.html" in (site / "releases/latest/index.html").read_text()
    assert check(site).problems == ()


def test_two_folders_get_the_same_bytes(site, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    inputs = dict(reversed(provenance_of(small_catalog()).inputs.items()))
    publish(tmp_path / "other", "1.0", provenance=provenance_of(small_catalog(), inputs=inputs))
    assert contents(tmp_path / "other") == contents(site)
    assert str(read_releases(site)[0].info.date) == "2001-09-09"


def test_a_rerun_years_later_changes_nothing_even_after_other_releases(site):
    for version, count in (("1.0", 2), ("2.0", 3), ("3.0", 4), (None, 5)):
        publish(site, version, small_catalog(count))
    before = contents(site, times=True)
    for version, count in (("1.0", 2), ("2.0", 3), ("3.0", 4), (None, 5)):
        assert publish(site, version, small_catalog(count)) == "unchanged"
        assert contents(site, times=True) == before


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"catalog": small_catalog(3)}, "Sources that differ: 1"),
        ({"title": "Another"}, "Title: Test atlas → Another"),
        ({"software_version": "9.9"}, "Software: .* → 9.9"),
        (
            {"provenance": provenance_of(small_catalog(), settings={"method": {"z_max": 2}})},
            "Setting method.z_max",
        ),
        ({"catalog": replace(small_catalog(), exclusions=())}, "a side table"),
    ],
)
def test_other_content_under_a_published_version_is_refused(site, change, reason):
    before = contents(site, times=True)
    with pytest.raises(IdeosError, match=f"(?s){reason}.*Give --release a new version"):
        publish(site, "1.0", **change)
    assert contents(site, times=True) == before


def test_other_pages_over_the_same_data_are_no_change_of_the_release(site):
    sums = (site / "releases/1.0/SHA256SUMS").read_bytes()
    assert publish(site, "1.0", page="restyled") == "repaired"
    assert (site / "releases/1.0/index.html").read_text().endswith("restyled")
    assert (site / "releases/1.0/SHA256SUMS").read_bytes() == sums
    assert check(site).problems == ()


def test_a_name_that_was_built_upon_never_goes_to_other_data(site):
    before = contents(site / "releases/1.0")
    publish(site, "2.0", small_catalog(3))
    for version in ("1.0", "2.0"):
        shutil.rmtree(site / "releases" / version)
    publish(site, None)
    with pytest.raises(IdeosError, match="was built upon before its folder was deleted"):
        publish(site, "1.0", small_catalog(4))
    assert publish(site, "1.0") == "published"
    assert contents(site / "releases/1.0") == before
    assert publish(site, "2.0", small_catalog(4)) == "published"
    assert check(site).problems == ()


@pytest.mark.parametrize("lost", ["history.json", "index.json"])
def test_either_record_remembers_a_deleted_release(site, lost):
    publish(site, "2.0", small_catalog(3))
    shutil.rmtree(site / "releases/1.0")
    publish(site, None)
    (site / "releases" / lost).write_text("{")
    with pytest.raises(IdeosError, match="cannot be used for other data"):
        publish(site, "1.0", small_catalog(4))


def test_a_rerun_restores_what_was_damaged(site):
    before = contents(site)
    (site / "releases/1.0/catalog.csv").write_text("saved from a spreadsheet")
    shutil.rmtree(site / "releases/1.0/spectra")
    for name in ("index.html", "releases/latest/catalog.vot", "releases/1.0/SHA256SUMS"):
        (site / name).unlink()
    assert publish(site, "1.0") == "repaired"
    assert contents(site) == before


def test_damage_neither_blocks_a_draft_nor_spreads(site):
    latest = contents(site / "releases/latest")
    (site / "releases/1.0/catalog.csv").write_text("saved from a spreadsheet")
    assert publish(site, None) == "published"
    assert contents(site / "releases/latest") == latest


def test_a_draft_is_replaced_and_gives_way_to_a_release(site):
    publish(site, None, small_catalog(4))
    assert publish(site, None, small_catalog(3)) == "published"
    assert not (site / "releases/draft/spectra/1003_0.fits").exists()
    assert versions(site) == ("1.0", ["1.0", "draft"])
    assert check(site).problems == ()
    publish(site, "2.0", small_catalog(3))
    assert versions(site) == ("2.0", ["1.0", "2.0"])
    assert not (site / "releases/draft").exists()


def test_a_damaged_draft_is_simply_replaced(site):
    publish(site, None)
    (site / "releases/draft/manifest.json").write_text("{")
    publish(site, None, small_catalog(3))
    assert check(site).problems == ()


def test_ids_come_from_earlier_releases_only(site):
    entry = made_up_entry("1000_0")
    joined = (*entry.source.observations, *made_up_entry("1001_0").source.observations)
    publish(
        site, "2.0", Catalog((replace(entry, source=replace(entry.source, observations=joined)),))
    )
    publish(site, None, small_catalog(4))
    first = {"1000_0": "1000_0", "1001_0": "1001_0", "2000_0": "2000_0"}
    second = first | {"1001_0": "1000_0"}
    for version, expected in (("1.0", {}), ("2.0", first), ("3.0", second), (None, second)):
        with publication(site, version) as t:
            assert t.known_ids == expected


def test_a_release_taken_off_the_site_leaves_the_listings(site):
    publish(site, "2.0", small_catalog(3))
    publish(site, "3.0", small_catalog(4))
    shutil.rmtree(site / "releases/2.0")
    before = contents(site / "releases/3.0", times=True)
    assert publish(site, "3.0", small_catalog(4)) == "repaired"
    assert versions(site) == ("3.0", ["1.0", "3.0"])
    assert contents(site / "releases/3.0", times=True) == before
    assert check(site).problems == ()


@pytest.mark.parametrize(
    "version",
    [
        *("../x", "/x", "a/b", "a\\b", ".", "..", "1.", ".1", "a..b", "-x", "é", "C:x"),
        *("", "a b", "1\n", "9" * 65),
        *("draft", "Latest", "index.json", "index.html", "versions.js", "nul", "COM1.0"),
    ],
)
def test_unsafe_version_names_are_refused(tmp_path, version):
    with pytest.raises(IdeosError, match="release version"):
        publish(tmp_path / "site", version)
    assert list(tmp_path.iterdir()) == []


def test_versions_that_differ_only_in_case_are_refused(site):
    publish(site, "DR2")
    with pytest.raises(IdeosError, match="only in case from 'DR2'"):
        publish(site, "dr2")


def test_ids_cannot_lead_out_of_the_release(tmp_path):
    ids = ["../../../../escaped", str(tmp_path / "absolute"), "..", "a\\b", "nul", "x\ny"]
    publish(tmp_path / "a/site", "1.0", Catalog(tuple(map(made_up_entry, ids))))
    assert all(path.startswith("a/site/") for path in contents(tmp_path))
    assert len(contents(tmp_path / "a/site/releases/1.0/spectra")) == len(ids)
    assert check(tmp_path / "a/site").problems == ()


@pytest.mark.parametrize("path", ["../x", "/x", "a/../../x", "a\\..\\x", "C:/x", ""])
def test_staging_refuses_paths_that_leave_it(tmp_path, path):
    with pytest.raises(IdeosError, match="plain relative path"):
        Staging(tmp_path / "staging").write({path: b""})
    assert contents(tmp_path) == {}


def test_staging_never_writes_through_a_link_to_a_published_file(tmp_path):
    (tmp_path / "published").write_text("old")
    (tmp_path / "staged").hardlink_to(tmp_path / "published")
    Staging(tmp_path).write({"staged": b"new"})
    assert [(tmp_path / name).read_text() for name in ("published", "staged")] == ["old", "new"]


def test_a_bad_source_date_epoch_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(IdeosError, match=r"SOURCE_DATE_EPOCH: expected .* got 'yesterday'"):
        publish(tmp_path, "1.0")


@pytest.mark.parametrize(
    "record", ["index.json", "history.json", "1.0/manifest.json", "draft/manifest.json"]
)
def test_a_newer_format_is_refused(site, record):
    publish(site, None)
    path = site / "releases" / record
    path.write_text(re.sub(r'"format_version": \d', '"format_version": 3', path.read_text()))
    before = contents(site)
    with pytest.raises(IdeosError, match=r"expected format version \d, got 3; upgrade"):
        publish(site, "2.0")
    assert contents(site) == before


def test_a_renamed_release_is_refused(site):
    (site / "releases/1.0").rename(site / "releases/1.1")
    with pytest.raises(IdeosError, match=r"holds release 1\.0"):
        publish(site, "2.0")

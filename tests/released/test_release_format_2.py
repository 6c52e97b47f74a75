"""Releases of format 2, with their records, errata and archives, stay readable for ever."""

import gzip
import json

import pytest

import ideos
from ideos.builder.release.records_file import parse_records, record_line, record_lines
from ideos.builder.release.schema import RECORDS
from ideos.pipeline.fit.library import load_library
from support.commands import ideos as run
from support.commands import tree
from support.released import unpack_released


@pytest.fixture
def stored(tmp_path):
    return unpack_released(tmp_path, "875f106")


def data_of(release):
    names = [line.split("  ")[1] for line in (release / "SHA256SUMS").read_text().splitlines()]
    return {name: (release / name).read_bytes() for name in names}


def within(was, now):
    if isinstance(was, dict):
        return all(key in now and within(value, now[key]) for key, value in was.items())
    if isinstance(was, list):
        return len(was) == len(now) and all(map(within, was, now))
    return was == now


def test_every_field_of_the_records_is_read(stored):
    file = stored[1] / "releases/2.0" / RECORDS
    was = [json.loads(line) for line in gzip.decompress(file.read_bytes()).splitlines()[1:]]
    now = [
        json.loads(record_line(record))
        for record in parse_records(record_lines(file.read_bytes()), file)
    ]
    assert len(was) == 4
    assert within(was, now)


def test_the_pages_are_redrawn_from_the_records_and_the_data_stay(stored):
    site = stored[1]
    release = site / "releases/2.0"
    before = data_of(release)
    (release / "sources/1002_0.html").unlink()
    run("render", site, "--jobs", 1)
    page = (release / "sources/1002_0.html").read_text(encoding="utf-8")
    for words in ("Simulated reviewer", "VERIFIED", "A simulated erratum.", "PAH"):
        assert words in page
    assert data_of(release) == before
    assert "is sound" in run("check", site).output


def test_the_release_opens_with_its_erratum(stored):
    with pytest.warns(UserWarning, match="A simulated erratum"):
        release = ideos.open_release(stored[1])
    assert (release.version, len(release.catalog), len(release.observables)) == ("2.0", 4, 4)
    assert len(release.spectrum("1000_0").flux) > 300


def test_the_archive_is_restored(stored, tmp_path):
    site = stored[1]
    with pytest.raises(ideos.IdeosError, match="is archived"):
        ideos.open_release(site / "releases/1.0").spectrum("1000_0")
    run("release", "restore", site, tmp_path / "release-1.0.tar.gz")
    assert len(ideos.open_release(site / "releases/1.0").spectrum("1000_0").flux) > 300
    assert "is sound" in run("check", site).output


def test_the_library_is_read_whole(stored):
    file = stored[0] / "simulated.npz"
    assert load_library(file).calibration.families
    assert load_library(file).to_bytes() == file.read_bytes()


def test_building_the_published_version_again_changes_none_of_its_data(stored):
    project, site = stored
    before = data_of(site / "releases/2.0"), tree(site / "releases/1.0")
    result = run("build", project, "--out", site, "--release", "2.0", "--jobs", 1)
    assert "Release 2.0 unchanged" in result.stdout
    assert (data_of(site / "releases/2.0"), tree(site / "releases/1.0")) == before

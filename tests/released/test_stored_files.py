"""What users stored with a released commit opens whole."""

import json
import tomllib
from dataclasses import asdict

import pytest

import ideos
from ideos.builder.project.settings_file import read_settings
from support.commands import ideos as run
from support.commands import tree
from support.released import COMMITS, unpack_released


@pytest.fixture(params=COMMITS)
def commit(request):
    return request.param


@pytest.fixture
def stored(tmp_path, commit):
    return unpack_released(tmp_path, commit)


def test_every_setting_is_read(stored):

    def within(written, read):
        if isinstance(written, dict):
            return all(within(value, read[key]) for key, value in written.items())
        return written == (list(read) if isinstance(read, tuple) else read)

    file = stored[0] / "ideos.toml"
    assert within(tomllib.loads(file.read_text()), asdict(read_settings(file)))


def test_library_snapshot_and_decisions_give_the_published_verdicts(stored):
    with pytest.warns(UserWarning, match="list of exclusions") as caught:
        catalog = ideos.build_catalog(stored[0], jobs=1)
    assert len(caught) == 1  # no decision is stale, and the snapshot misses no source
    published = json.loads((stored[1] / "releases/2.0/catalog.json").read_text())["sources"]
    for name in ("id", "name", "z_ned"):
        assert list(catalog[name]) == [source[name] for source in published]
    assert list(catalog["z_post"]) == pytest.approx([s["z_post"] for s in published], abs=2e-4)
    assert list(catalog["status"][:3]) == ["CONFIRMED", "CONFIRMED", "VERIFIED"]
    assert catalog["rule"][3] != "default_match"


def test_the_site_is_sound_and_compares_as_it_did(stored, commit):
    site = stored[1]
    assert "is sound" in run("check", site).output
    found = json.loads(run("diff", "1.0", "2.0", "--site", site, "--json").stdout)["items"]
    was = json.loads((site / "releases/2.0/changes.json").read_text())["items"]
    assert len(was) == {"5f760b1": 3, "875f106": 4}[commit]
    assert [item for item in was if item not in found] == []


def test_a_new_release_leaves_every_byte_of_the_old_ones(stored):
    project, site = stored
    before = [tree(site / "releases" / version) for version in ("1.0", "2.0")]
    run("build", project, "--out", site, "--release", "3.0", "--jobs", 1)
    assert [tree(site / "releases" / version) for version in ("1.0", "2.0")] == before
    assert "Our own simulated introduction." in (site / "index.html").read_text(encoding="utf-8")
    assert "is sound" in run("check", site).output


@pytest.mark.parametrize("commit", ["5f760b1"])
def test_building_a_published_version_again_still_succeeds_and_writes_nothing(stored):
    project, site = stored
    before = tree(site)
    result = run("build", project, "--out", site, "--release", "2.0", "--jobs", 1)
    assert "Release 2.0 unchanged" in result.stdout
    assert "made by version 0.1.0" in result.stderr
    run("build", project, "--out", site, "--release", "1.0", "--jobs", 1, status=1)
    assert tree(site) == before

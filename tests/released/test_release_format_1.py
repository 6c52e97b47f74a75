"""Releases in format 1 must stay readable for ever.

``simulated-format-1.tar.gz`` is a site with two releases of simulated sources, as version 0.1.0
wrote it. If a test here fails, change the code and not the archive.
"""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from ideos.builder.cli import main
from ideos.builder.release.audit.check import check
from ideos.builder.release.store.publication import publication
from ideos.builder.release.store.records import read_releases
from support.releases import contents, publish, small_catalog


@pytest.fixture
def site(tmp_path):
    shutil.unpack_archive(
        Path(__file__).with_name("simulated-format-1.tar.gz"), tmp_path, filter="data"
    )
    return tmp_path


def test_it_is_listed_and_sound(site):
    found = [(r.info.version, str(r.info.date), r.counts.sources) for r in read_releases(site)]
    assert found == [("1.0", "2001-09-09", 2), ("2.0", "2001-09-09", 3)]
    assert check(site).problems == ()


def test_its_releases_are_compared_as_they_were(site):
    result = CliRunner().invoke(main, ["diff", "1.0", "2.0", "--site", str(site), "--json"])
    stored = json.loads((site / "releases/2.0/changes.json").read_text())
    assert [item["id"] for item in stored["items"]] == ["1001_0"]
    assert json.loads(result.output)["items"] == stored["items"]


def test_a_new_release_builds_on_it(site):
    before = contents(site / "releases/2.0")
    with publication(site, "3.0") as t:
        assert t.known_ids["1001_0"] == "1001_0"
    publish(site, "3.0", small_catalog(3))
    newest = read_releases(site)[-1]
    assert (newest.previous, newest.changes) == ("2.0", {"added": 1})
    assert contents(site / "releases/2.0") == before
    assert check(site).problems == ()

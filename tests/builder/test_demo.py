import gzip
import json
import os

import pytest
from astropy.table import Table

from ideos.builder.release.data.changes import KINDS
from support.commands import ideos, tree

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    last_line = ideos("demo", folder, "--sources", 9).stdout.splitlines()[-1]
    assert last_line.startswith(f"Open {folder}/site/index.html")
    return folder


def test_the_releases_differ_in_every_way_that_a_redshift_can(demo):
    changes = json.loads((demo / "site/releases/2.0/changes.json").read_text())["items"]
    assert {change["kind"] for change in changes} >= set(KINDS) - {"name", "position", "class"}
    sole_causes = {change["causes"][0] for change in changes if len(change["causes"]) == 1}
    assert sole_causes == {"spectrum", "literature", "review", "settings"}


def test_the_input_is_an_ordinary_project_that_gives_the_last_release(demo):
    result = ideos("build", demo / "input", "--out", demo / "site", "--release", "2.0", "--strict")
    assert "unchanged: 9 simulated sources" in result.stdout
    assert not result.stderr
    ideos("check", demo / "site")


def test_reliable_measurements_agree_with_the_truth(demo):
    truth = Table.read(demo / "input/truth.csv")
    catalog = Table.read(demo / "site/releases/2.0/catalog.ecsv")
    stars, truth = truth[truth["z"] == 0], truth[truth["z"] > 0]
    assert list(Table.read(demo / "site/releases/2.0/exclusions.ecsv")["source"]) == list(
        stars["id"]
    )
    reliable = catalog["p_post_outlier"] < 0.01
    assert reliable.sum() >= 7
    assert (abs(catalog["z_post"] - truth["z"]) / (1 + truth["z"]))[reliable].max() < 0.005


def test_every_page_and_release_file_says_that_it_is_simulated(demo):
    silent = [
        path
        for path, content in tree(demo / "site").items()
        if (path.startswith("releases/") or path.endswith(".html"))
        and not path.endswith(("SHA256SUMS", "SHA256SUMS-pages", "versions.js"))
        and b"simulated"
        not in (gzip.decompress(content) if path.endswith(".gz") else content).lower()
    ]
    assert silent == []


def test_a_rerun_replaces_only_an_untouched_demo(tmp_path):
    ideos("demo", tmp_path, "--sources", 2)
    ideos("demo", tmp_path, "--sources", 1)
    assert len(list((tmp_path / "input/spectra").iterdir())) == 1 + 8
    (tmp_path / "input" / "notes.txt").write_text("mine")
    before = tree(tmp_path)
    assert "has changed since" in ideos("demo", tmp_path, status=1).stderr
    assert tree(tmp_path) == before


def test_the_demo_of_the_first_release_is_replaced(tmp_path):
    old = tmp_path / "input" / "spectra" / "a.fits"
    old.parent.mkdir(parents=True)
    old.write_text("old")
    os.utime(old, (1e9, 1e9))
    receipt = "4935fe8505f27b2fd043c647080cf99cee48717dd8372a729f0b988bc9fb6d38"
    (tmp_path / ".ideos-demo").write_text(receipt)
    ideos("demo", tmp_path, "--sources", 1)
    assert not old.exists()


@pytest.mark.parametrize("path", ["input/data.fits", "site/index.html", "input/.hidden", "input"])
def test_someone_elses_files_are_left_alone(tmp_path, path):
    (tmp_path / path).parent.mkdir(exist_ok=True)
    (tmp_path / path).write_text("mine")
    assert "is not a demo's" in ideos("demo", tmp_path, status=1).stderr
    assert tree(tmp_path) == {path: b"mine"}

"""A download with stars among its galaxies, through the commands."""

import json

import pytest
from astropy.table import Table

from support.commands import add_spectrum, add_star, ideos, small_project

pytestmark = pytest.mark.slow


@pytest.fixture
def project(tmp_path):
    folder = small_project(tmp_path / "project", 2)
    add_star(folder / "spectra", 0, programme=7, name="=<b>Dwarf")
    add_star(folder / "spectra", 1, "asteroid", moving=True, programme=8)
    add_star(folder / "spectra", 2, "interstellar", programme=8)
    return folder


def build(project, version, *options):
    site = project.parent / "site"
    result = ideos("build", project, "--out", site, "--release", version, "--jobs", 1, *options)
    assert "is sound" in ideos("check", site).output
    return result, site / "releases" / version


def test_a_build_sets_aside_with_the_evidence_and_keeps_the_doubtful(project):
    result, release = build(project, "1", "--strict")
    assert "Set aside as not galaxies: 2 sources" in result.stdout
    catalog, left_out = (Table.read(release / f"{name}.ecsv") for name in ("catalog", "exclusions"))
    assert list(catalog["id", "kind", "qf"].iterrows()) == [
        ("1000_0", "galaxy", 2),
        ("1001_0", "galaxy", 2),
        ("2002_0", "interstellar", 1),
    ]
    assert {"near_zero", "maybe_galactic", "needs_review"} <= set(catalog["flags"][2].split())
    assert list(left_out["source", "reason", "programme"].iterrows()) == [
        ("2000_0", "galactic", 7),
        ("2001_0", "solar_system", 8),
    ]
    assert "brown dwarf" in left_out["detail"][0] and "moving target" in left_out["detail"][1]
    assert not list(release.rglob("200[01]_0*"))
    assert len(Table.read(release / "observables.ecsv")) == 3
    assert 'href="set-aside/7.html"' in (release / "set-aside.html").read_text(encoding="utf-8")
    listed = (release / "set-aside/7.html").read_bytes()
    assert b"<td>=&lt;b&gt;Dwarf</td>" in listed
    (release / "set-aside/7.html").unlink()
    ideos("render", release.parents[1], "--jobs", 1)
    assert (release / "set-aside/7.html").read_bytes() == listed


@pytest.mark.parametrize("command", ["redshift", "measure"])
def test_the_tables_give_every_row_flagged(project, command):
    ideos(command, project, "--output", project / "out.ecsv", "--jobs", 1)
    flags = [
        set(cell.split())
        for cell in Table(Table.read(project / "out.ecsv"), masked=True)["flags"].filled("")
    ]
    found = [one & {"set_aside", "maybe_galactic"} for one in flags]
    assert found == [set(), set(), {"set_aside"}, {"set_aside"}, {"maybe_galactic"}]


def test_the_curators_word_is_applied_and_named_as_a_cause(project):
    build(project, "1")
    (project / "ideos.toml").write_text('[selection]\nextragalactic = ["2000_0", "typo"]\n')
    (project / "decisions").mkdir()
    (project / "decisions/a.csv").write_text(
        "id,reviewer,galactic\n1001_0,Reviewer A,yes\nProgram 8,Reviewer A,no\n"
    )
    result, release = build(project, "2")
    assert "extragalactic matches no source (1): typo" in result.stderr
    assert "ids that are not in the catalog" not in result.stderr
    items = json.loads((release / "changes.json").read_text())["items"]
    assert [(item["kind"], item["id"], item["causes"]) for item in items] == [
        ("added", "2000_0", ["selection"]),
        ("added", "2001_0", ["selection"]),
        ("removed", "1001_0", ["selection"]),
        ("status", "2002_0", ["selection"]),
    ]
    assert items[2]["text"] == "set aside: Reviewer A marked it as Galactic"
    assert "marked programme 8" in (release / "sources/2002_0.html").read_text(encoding="utf-8")


def test_the_step_can_be_turned_off(project):
    (project / "ideos.toml").write_text("[selection]\nset_aside = false\n")
    catalog = Table.read(build(project, "1")[1] / "catalog.ecsv")
    assert list(catalog["qf"]) == [2, 2, 1, 1, 1]


def test_a_download_of_stars_alone_gives_an_empty_catalog(project):
    for name in ("1000_0", "1001_0", "2002_0"):
        (project / f"spectra/{name}.fits").unlink()
    release = build(project, "1")[1]
    assert len(Table.read(release / "catalog.ecsv")) == 0
    add_spectrum(project / "spectra", 0)
    assert "1 simulated source," in build(project, "2")[0].stdout


def test_rows_at_one_position_are_flagged_and_name_each_other(project):
    (project / "list.csv").write_text(
        "id,file,ra,dec\nA,spectra/1000_0.fits,10,2\nB,spectra/1001_0.fits,10,2.0005\n"
    )
    result, release = build(project / "list.csv", "1")
    assert "may be one galaxy (1): A and B" in result.stderr
    assert all("shared_position" in cell for cell in Table.read(release / "catalog.ecsv")["flags"])
    for own, other in ("AB", "BA"):
        page = (release / f"sources/{own}.html").read_text(encoding="utf-8")
        assert f'the same galaxy: <a href="../sources/{other}.html">{other}</a>' in page

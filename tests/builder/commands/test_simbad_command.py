"""``ideos simbad`` against a local server, and what builds make of its table."""

import pytest

from ideos.pipeline.counterparts.simbad import client
from ideos.pipeline.counterparts.simbad.table import read_simbad
from support.commands import add_star, catalog_of, ideos, small_project
from support.ned_server import ned  # noqa: F401
from support.simbad_server import simbad  # noqa: F401

pytestmark = pytest.mark.slow

QUASAR = {"main_id": "SIM  273", "ra": 10.0, "dec": 2.0003, "otype": "BLL"}
QUASAR |= {"path": "G > AGN > QSO > Bla > BLL", "plx_value": 0.011, "plx_err": 0.02}
QUASAR |= {"rvz_redshift": 0.05, "ids": 'SIM  273|NAME Made-up, "Nebula"|=SIM   1|#SIM é'}
X_RAYS = {"main_id": "[X] 1", "ra": 10.0, "dec": 2.0, "otype": "X", "path": "X"}
CLOUD = {"main_id": "V* SIM Ori", "ra": 170.0, "dec": 2.0, "otype": "Or*", "path": "* > Y*O > Or*"}
CLOUD |= {"plx_value": 2.5, "plx_err": 0.1}


@pytest.fixture
def server(simbad):  # noqa: F811
    simbad.objects = [QUASAR, X_RAYS, CLOUD]
    return simbad


@pytest.fixture
def project(tmp_path, server):
    small_project(tmp_path, 2, f'[simbad]\nurl = "{server.url}"\ntimeout = 0.5\n')
    add_star(tmp_path / "spectra", 0, "interstellar")
    return tmp_path


def tables(project):
    return sorted((project / "simbad").glob("*.ecsv"))


def test_one_query_gives_names_and_types_that_builds_use_offline(project, server):
    assert catalog_of(project).set_aside == ()
    assert "answered for 3 of 3" in ideos("simbad", project).output
    assert "already covers" in ideos("simbad", project).output
    assert [len(upload) for upload in server.uploads] == [3]
    server.shutdown()

    catalog = catalog_of(project)
    assert catalog.warnings == ()
    assert [entry.simbad_names for entry in catalog.entries] == [
        ("SIM 273", "#SIM é", "=SIM 1", 'Made-up, "Nebula"'),
        (),
    ]
    assert "SIM Ori, of type Or*, 0.0″ away, with a parallax of 2.5" in catalog.exclusions[0].detail
    ideos("build", project, "--out", project / "site", "--jobs", 1)
    release = project / "site/releases/draft"
    assert "SIM 273" in (release / "scripts/catalog.js").read_text(encoding="utf-8")
    assert "SIMBAD database" in (release / "index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "cue", [503, "html", "error", "no rows", "cut", "short", "overflow", "stall"]
)
def test_a_failure_is_never_stored_as_an_empty_sky(project, server, cue):
    server.cues = [cue]
    assert "did not answer for 3 positions" in ideos("simbad", project, status=1).stderr
    assert tables(project) == []


def test_a_reply_that_fills_the_row_limit_is_a_failure(project, server):
    server.objects += [X_RAYS] * 50
    assert "limit of 50 rows" in ideos("simbad", project, status=1).stderr


def test_what_was_answered_is_kept_and_only_the_rest_is_asked_again(project, server, monkeypatch):
    monkeypatch.setattr(client, "BATCH", 2)
    server.cues = [None, 503]
    ideos("simbad", project, status=1)
    (first,) = tables(project)
    before = first.read_bytes()
    assert "missing from the SIMBAD table" in catalog_of(project).warnings[0]
    ideos("simbad", project)
    assert [len(upload) for upload in server.uploads] == [2, 1, 1]
    assert first.read_bytes() == before
    fields = read_simbad(tables(project)[-1])[1].fields
    assert [len(objects) for objects in fields.values()] == [2, 0, 1]

    server.cues = [None, 503]
    ideos("simbad", project, "--refresh", status=1)
    assert read_simbad(tables(project)[-1])[1].fields == fields


def test_a_damaged_or_newer_table_is_refused_by_name(project):
    ideos("simbad", project)
    (table,) = tables(project)
    text = table.read_text(encoding="utf-8")
    for spoilt in (text[:-30], text.replace(",1\n", ",2\n")):
        table.write_text(spoilt, encoding="utf-8")
        assert table.name in ideos("build", project, "--out", project / "site", status=1).stderr


def test_ned_is_not_asked_about_what_is_set_aside(project, ned, monkeypatch):  # noqa: F811
    monkeypatch.setattr("ideos.pipeline.counterparts.ned.client.INTERVAL", 0)
    ideos("simbad", project)
    assert "answered for 2 of 2" in ideos("ned", project, "--url", ned.url).output
    assert not any("NED snapshot" in warning for warning in catalog_of(project).warnings)
    assert "answered for 1 of 1" in ideos("ned", project, "--url", ned.url, "--all").output

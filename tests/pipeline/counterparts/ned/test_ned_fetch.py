import json
from dataclasses import replace

import pytest
from filelock import FileLock

from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.evidence import load_evidence
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.counterparts.ned.client import NedClient
from ideos.pipeline.counterparts.ned.fetch import JOURNAL, update_snapshot
from ideos.pipeline.counterparts.ned.options import NedOptions
from ideos.pipeline.counterparts.ned.reply import NedError
from ideos.pipeline.counterparts.ned.snapshot import newest_snapshot, read_snapshot
from support.assessed import fit
from support.ned_server import CONE_FIELDS, ned, simulated_sky, votable  # noqa: F401
from support.simulated import simulated_source

SOURCE = simulated_source()
SOURCES = [replace(SOURCE, id=f"{n}_0", ra=10.0 * n) for n in range(1, 7)]


@pytest.fixture
def server(ned):  # noqa: F811
    return ned


def client(server, *, pauses=None, **options):
    """A client that notes its pauses instead of making them."""
    options = NedOptions(**{"url": server.url, "retries": 0} | options)
    return NedClient(options, sleep=([] if pauses is None else pauses).append)


def update(folder, server, sources=SOURCES, **options):
    return update_snapshot(folder, sources, client(server), radius=20, **options)


def entries(folder, sources=SOURCES, z=0.1):
    evidence = load_evidence(snapshot=folder)
    return assess(sources, [fit(z)] * len(sources), evidence, AssessOptions())


def galaxy(name, arcsec, z=0.1, flag="SUN", kind="G", ra=150):
    return (name, ra, 2 + arcsec / 3600, z, flag, kind, 2)


def asked_about(server):
    return [query["TARGET"] for _, query in server.queries if "TARGET" in query]


def store(folder, *lines):
    """A snapshot as format 1 has it."""
    heading = {"kind": "ideos NED snapshot", "format": 1, "date": "2026-01-01", "url": ""}
    (folder / "2026-01-01.jsonl").write_text("\n".join(map(json.dumps, [heading, *lines])))


def cone(*rows):
    return {"ra": 150, "dec": 2, "radius": 23, "objects": rows}


def test_the_queries(server):
    asking = client(server)
    asking.cone(187.5, -2.25, 24)
    asking.redshifts("A&B +1 #2")
    (cone, where), second = server.queries
    assert (cone, where["LON"], where["LAT"]) == ("ConeSearchByPosition", "12.5h", "-2.25d")
    assert float(where["RADIUS"]) == pytest.approx(0.4)
    assert second == ("RedshiftsOfObject", {"TARGET": "A&B +1 #2"})


@pytest.mark.parametrize(
    ("cue", "cause"),
    [
        (503, "HTTP 503"),
        (b"<html>Back soon</html>", "a web page"),
        ("stall", "within 0.3 s"),
        ("trickle", "within 0.3 s"),
        ("cut", "was cut"),
        ("hang up", "connection failed"),
    ],
)
def test_a_failure_is_retried_a_bounded_number_of_times(server, cue, cause):
    server.cues = [cue] * 3
    with pytest.raises(NedError, match=cause):
        client(server, retries=1, timeout=0.3).redshifts("A")
    assert len(server.cues) == 1
    assert len(client(server, retries=1, timeout=3).redshifts("A")) == 2


def test_pauses_are_a_second_and_longer_after_failures(server, monkeypatch):
    monkeypatch.setattr("ideos.pipeline.counterparts.ned.client.monotonic", lambda: 100.0)
    pauses = []
    asking = client(server, pauses=pauses, retries=3)
    server.cues = [None, 500, 500, 429]
    for _ in range(3):
        asking.redshifts("A")
    assert pauses == [0, 1, 2, 4, 30, 1]


def test_a_truncated_reply_is_asked_for_in_full(server):
    server.cues = [votable(CONE_FIELDS, [("A", 1, 2, "", "", "", 0)], available=7)]
    assert client(server).cone(150, 2, 23).objects[0].name == "SIM 150.00+2.00"
    assert server.queries[1][1]["MAXREC"] == "7"


def test_recorded_replies_from_query_to_verdict(server, shared_data, tmp_path):
    quasar = [("3C 273", 150, 2, 0.158339, "SUN", "QSO", 298)]
    absorber = [("3C 273 ABS17", 150, 2, 0.09, "SUN", "", 1)]
    redshifts = (shared_data / "ned/api_2026/query_redshifts.xml").read_bytes()
    server.cues = [votable(CONE_FIELDS, absorber + quasar), redshifts]
    update(tmp_path, server, [SOURCE])
    [entry] = entries(tmp_path, [SOURCE], z=0.159)
    assert len(server.queries) == 2 and entry.name == "3C 273"
    assert (entry.verdict.status, round(entry.verdict.z_final, 6)) == ("CONFIRMED", 0.158339)
    types = [m.type for m in entry.literature.measurements]
    assert [types.count(kind) for kind in ("SPEC", "UNKNOWN", "PHOT", "IRS")] == [54, 241, 2, 1]
    assert entry.literature.control and "literature_discrepant" not in entry.flags


def test_recorded_failures_never_become_no_counterpart(server, shared_data, tmp_path):
    names = ("api_2026/error", "classic_2013/error", "api_2026/query_iau_format")
    error, classic, truncated = ((shared_data / f"ned/{n}.xml").read_bytes() for n in names)
    empty = votable(CONE_FIELDS, [])
    server.cues = [error, classic, empty, truncated, truncated, None, 500]
    outcome = update(tmp_path, server)
    assert list(outcome.failures) == ["1_0", "2_0", "4_0", "5_0"]
    methods = [entry.identification.method for entry in entries(tmp_path)]
    assert methods == ["not_searched"] * 2 + ["none"] + ["not_searched"] * 2 + ["position"]

    server.queries.clear()
    assert update(tmp_path, server).failures == {} and len(server.queries) == 7
    assert not any("not_in_snapshot" in entry.flags for entry in entries(tmp_path))


def test_a_recorded_cone_of_stars_gives_them_no_say(server, shared_data, tmp_path):
    server.cues = [(shared_data / "ned/api_2026/query_near_position.xml").read_bytes()]
    orion = [replace(SOURCE, ra=83.8232, dec=-5.39018)]
    update(tmp_path, server, orion)
    found = entries(tmp_path, orion)[0].identification
    assert found.candidates[0].kind == "*" and found.counterpart != found.candidates[0]
    assert max(candidate.separation for candidate in found.candidates) <= 20


def test_small_angles_are_sent_without_exponents(server):
    client(server).cone(0.0003, -0.00005, 24)
    where = server.queries[0][1]
    assert (where["LON"], where["LAT"]) == ("0.00002h", "-0.00005d")


@pytest.mark.parametrize("arcsec", [[40], [0, 3600]])
def test_a_cone_whose_rows_lie_elsewhere_is_a_failure(server, tmp_path, arcsec):
    server.cues = [votable(CONE_FIELDS, [galaxy(f"G {away}", away) for away in arcsec])]
    outcome = update(tmp_path, server, [SOURCE])
    assert "elsewhere on the sky" in outcome.failures[SOURCE.id] and outcome.path is None


def test_a_stored_cone_whose_rows_lie_elsewhere_is_asked_again(server, tmp_path):
    store(tmp_path, cone(["Far", 83.8, -5.4, "G", None, "", 0]))
    flags = entries(tmp_path, [SOURCE])[0].flags
    assert "not_in_snapshot" in flags and "no_counterpart" not in flags
    update(tmp_path, server, [SOURCE])
    assert entries(tmp_path, [SOURCE])[0].name == "SIM 150.00+2.00"


@pytest.mark.parametrize(("in_cone", "in_table"), [("USE", "USE"), ("UML", "UUN"), ("SED", "UUN")])
def test_an_estimate_in_a_stored_snapshot_is_not_protected(tmp_path, in_cone, in_table):
    rows = {"name": "A", "redshifts": [[0.9, None, in_table, "ref", False]]}
    store(tmp_path, cone(["A", 150, 2, "G", 0.9, in_cone, 1]), rows)
    evidence = load_evidence(snapshot=tmp_path)
    [entry] = assess([SOURCE], [fit(0.2, post=(0.2, 0.001))], evidence, AssessOptions())
    assert (entry.literature.default.type, entry.verdict.z_final) == ("PHOT", 0.2)


def test_only_possible_candidates_are_asked_about(server, tmp_path):
    crowd = [galaxy(f"P {n}", 9 + n, 0.7, "PUN") for n in range(12)]
    rows = [galaxy("A", 0.3), galaxy("IRAS 1", 15), galaxy("NGC 7", 18), *crowd]
    server.cues = [votable(CONE_FIELDS, rows)]
    sources = [replace(SOURCE, name="ngc7")]
    update(tmp_path, server, sources)
    assert asked_about(server) == ["A", "IRAS 1", "NGC 7"]
    [entry] = entries(tmp_path, sources)
    assert len(entry.identification.candidates) == 15 and "not_in_snapshot" not in entry.flags
    assert update(tmp_path, server, sources).asked == 0


def test_a_far_object_that_a_reviewer_chooses_is_asked_about_next_time(server, tmp_path):
    server.cues = [votable(CONE_FIELDS, [galaxy("A", 0.3), galaxy("B", 12)])]
    update(tmp_path, server, [SOURCE])
    (decisions := tmp_path / "d.csv").write_text("id,reviewer,counterpart\n1000_0,Reviewer A,b\n")
    for lacking in (True, False):
        evidence = load_evidence(snapshot=tmp_path, decisions=decisions)
        [entry] = assess([SOURCE], [fit(0.1)], evidence, AssessOptions())
        assert entry.name == "B" and ("not_in_snapshot" in entry.flags) == lacking
        update(tmp_path, server, [SOURCE], chosen=evidence.chosen)
    assert asked_about(server) == ["A", "B"]


def test_an_interrupted_run_resumes_and_is_invisible_to_builds(server, tmp_path):
    def interrupt(work):
        yield from work[:2]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        update(tmp_path, server, track=interrupt)
    assert newest_snapshot(tmp_path) is None
    with (tmp_path / JOURNAL).open("a") as journal:
        journal.write('{"ra":30.0,"dec"')
    update(tmp_path, server)
    assert len(server.queries) == 12
    assert {entry.verdict.status for entry in entries(tmp_path)} == {"CONFIRMED"}


def test_an_outage_stops_the_run_and_leaves_the_last_snapshot_in_force(server, tmp_path):
    first = update(tmp_path, server).path
    server.queries.clear()
    server.cues, server.answer = [votable(CONE_FIELDS, [galaxy("A", 0, ra=10)])], lambda *_: 503
    assert update(tmp_path, server, refresh=True).outage
    assert len(server.queries) == 5 and newest_snapshot(tmp_path) == first


def test_a_row_of_sources_that_always_fail_is_no_outage(server, tmp_path):
    server.cues = [None, None, 500, 500, 500]
    outcome = update(tmp_path, server)
    assert not outcome.outage and list(outcome.failures) == ["2_0", "3_0", "4_0"]


def test_a_new_version_asks_only_for_new_sources_and_changes_no_snapshot(server, tmp_path):
    first = update(tmp_path, server, SOURCES[:5]).path
    before = first.read_bytes()
    moved = [replace(source, dec=2.0003) for source in SOURCES]
    outcome = update(tmp_path, server, moved)
    assert outcome.asked == 1 and outcome.path == newest_snapshot(tmp_path) != first
    assert first.read_bytes() == before
    assert update(tmp_path, server, moved).path == outcome.path and len(server.queries) == 12


def test_a_refresh_asks_again_and_keeps_old_answers_where_it_gets_none(server, tmp_path):
    update(tmp_path, server)
    server.cues = [500, votable(CONE_FIELDS, [])]
    update(tmp_path, server, refresh=True)
    methods = [entry.identification.method for entry in entries(tmp_path)]
    assert methods == ["position", "none"] + ["position"] * 4


def test_two_runs_at_once_are_refused(server, tmp_path):
    with FileLock(tmp_path / ".lock"), pytest.raises(IdeosError, match="another `ideos ned`"):
        update(tmp_path, server)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (
            lambda text: text.replace('"format":1', '"format":2'),
            "expected snapshot format 1, got 2",
        ),
        (lambda text: text[:-20], "line 3 is not"),
        (lambda text: "id,z\n", "line 1 is not"),
        (lambda text: "", "empty"),
    ],
)
def test_a_damaged_or_newer_snapshot_is_refused(server, tmp_path, damage, cause):
    path = update(tmp_path, server, [SOURCE]).path
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=cause):
        read_snapshot(path)


@pytest.mark.parametrize("bad", [{"url": "ned.example"}, {"timeout": 0}, {"retries": -1}])
def test_options_are_checked(bad):
    with pytest.raises(IdeosError, match=f"{next(iter(bad))}: expected"):
        NedOptions(**bad)

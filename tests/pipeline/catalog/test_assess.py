from dataclasses import replace

import pytest

from ideos.pipeline.catalog.assess import (
    AssessOptions,
    assess,
    assessment_warnings,
    control_redshifts,
)
from ideos.pipeline.catalog.evidence import load_evidence
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.counterparts.ned.snapshot import Cone, NedObject, NedRedshift, Snapshot
from support.assessed import fit
from support.simulated import simulated_source

SOURCE = simulated_source(name="NGC 1", z_header=0.9)
OPTIONS = AssessOptions()
PAIR = "name,ra,dec,z,ztype\nNGC 1,150,2.0006,0.9,SPEC\nNGC 2,150,2.001,0.2,SPEC\n"


@pytest.fixture
def evidence(tmp_path):
    def load(ned=None, **tables):
        for role, text in tables.items():
            (tmp_path / f"{role}.csv").write_text(text)
        if ned:
            (tmp_path / "2026-01-01.jsonl").write_text("".join(ned.lines()))
        return load_evidence(snapshot=tmp_path, **{r: tmp_path / f"{r}.csv" for r in tables})

    return load


def snapshot(*redshifts, ra=150.0, answered=True):
    objects = (NedObject("NGC 0001", ra, 2.0, "G", redshifts[0], "SUN", 2),) if redshifts else ()
    rows = tuple(NedRedshift(z, None, "SUN", f"ref {z}", z == redshifts[0]) for z in redshifts)
    cones = {(ra, 2.0): Cone(ra, 2.0, 23, objects)}
    return Snapshot("2026-01-01", "", cones, {"NGC 0001": rows} if answered else {})


def entry_of(evidence, source=SOURCE, z=0.2):
    return assess([source], [fit(z)], evidence, OPTIONS)[0]


def test_with_no_evidence_the_header_gives_the_name_and_redshift(evidence):
    entry = entry_of(evidence(), z=0.9)
    assert (entry.name, entry.identification.method, entry.flags) == ("NGC 1", "not_searched", ())
    assert (entry.literature.default.origin, entry.verdict.status) == ("header", "CONFIRMED")


def test_ned_supersedes_the_headers_copy_and_joins_the_users_rows(evidence):
    loaded = evidence(snapshot(0.2, 0.2001), literature="name,z,ztype\nngc1,0.3,PHOT\n")
    entry = entry_of(loaded)
    assert entry.name == "NGC 0001" and entry.literature.control
    assert [m.z for m in entry.literature.measurements] == [0.2, 0.3, 0.2001]
    assert set(loaded.digests) == {"ned_snapshot", "literature/literature.csv"}
    assert assessment_warnings([entry], loaded) == []


def test_a_source_tables_redshift_stays_the_default(evidence):
    header = replace(SOURCE.observations[0], format="text", z=0.21, z_type="SPEC")
    entry = entry_of(evidence(snapshot(0.2)), replace(SOURCE, observations=(header,)))
    assert [m.z for m in entry.literature.measurements] == [0.21, 0.2]


@pytest.mark.parametrize("ned", [snapshot(0.2, ra=10.0), snapshot(0.2, answered=False)])
def test_an_unanswered_query_is_not_an_empty_sky(evidence, ned):
    loaded = evidence(ned, photometric="name,ra,dec\nP,150,2\n")
    entry = entry_of(loaded)
    assert "not_in_snapshot" in entry.flags and "no_counterpart" not in entry.flags
    assert entry.identification.counterpart is None
    assert "missing from the NED snapshot" in assessment_warnings([entry], loaded)[0]


def test_an_empty_cone_gives_no_counterpart_or_a_photometric_one(evidence):
    assert "no_counterpart" in entry_of(evidence(snapshot())).flags
    assert entry_of(evidence(snapshot(), photometric="name,ra,dec\nP,150,2\n")).name == "P"


def test_the_header_redshift_goes_with_the_name_that_was_passed_over(evidence):
    entry = entry_of(evidence(counterparts=PAIR))
    assert (entry.name, entry.identification.method) == ("NGC 2", "redshift")
    assert [m.z for m in entry.literature.measurements] == [0.2]


def with_header(**fields):
    header = replace(SOURCE.observations[0], **{"several_matches": True, "target": "T 1"} | fields)
    return replace(SOURCE, name=header.name, observations=(header,))


def brief(entry):
    known = [f"{m.z} {m.label} {m.origin}" for m in entry.literature.measurements]
    return ", ".join([entry.name, *known, *(flag for flag in entry.flags if "header" in flag)])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("NGC 1,150,2,", "NGC 1, 0.9 UNKNOWN header"),
        ("B,150,2,\nNGC 1,150,2.001,", "B"),
        ("B,150,2,", "B"),
        ("B,150,2.003,", "T 1"),
        ("NGC 1,150,2.003,", "T 1"),
        ("NGC 1,150,2,\nB,150,2.003,0.9", "NGC 1"),
        ("B,10,2,", "NGC 1, 0.9 UNKNOWN? header, unsure_header"),
    ],
)
def test_one_of_several_matches_is_adopted_only_if_it_is_the_counterpart(evidence, rows, expected):
    entry = entry_of(evidence(counterparts=f"name,ra,dec,z\n{rows}\n"), with_header())
    assert brief(entry) == expected
    assert ("cannot be used" in " ".join(entry.verdict.reasoning)) == ("0.9" not in expected)


def test_one_of_several_matches_is_not_published_as_sure_when_nothing_was_searched(evidence):
    def outcome(redshift, **tables):
        [entry] = assess([with_header()], [redshift], evidence(**tables), OPTIONS)
        assert "CASSIS found several objects" in entry.verdict.reasoning[0]
        return brief(entry), entry.verdict.z_final, entry.verdict.status

    unsure = "NGC 1, 0.9 UNKNOWN? header, unsure_header"
    assert outcome(fit(0.2)) == (unsure, 0.9, "UNCERTAIN")
    assert outcome(fit(0.9, post=(0.9, 0.001))) == (unsure, 0.9, "CONFIRMED")
    assert outcome(fit(0.2, post=(0.2, 0.001))) == ("T 1", 0.2, "PROBABLE")
    assert outcome(fit(0.2), literature="name,z,ztype\nNGC 1,0.9,SPEC\n")[2] == "UNCERTAIN"


def test_a_neighbours_redshift_is_known_under_another_name(evidence):
    loaded = evidence(counterparts="name,ra,dec,z\nA,150,2,\nB,150,2.003,0.9\n")
    assert brief(entry_of(loaded, with_header(several_matches=False))) == "A"


def test_what_a_source_table_says_is_the_users_and_what_it_leaves_is_the_files(evidence):
    loaded = evidence(counterparts="name,ra,dec\nNGC 1,150,2\n")
    assert brief(entry_of(loaded, with_header(listed=True, from_table=("name",)))) == "NGC 1"
    stated = with_header(listed=True, name="B", from_table=("z",))
    assert brief(entry_of(loaded, stated)) == "NGC 1, 0.9 UNKNOWN table"
    assert entry_of(evidence(), with_header(listed=True)).verdict.z_origin == "header"


def test_matching_crosses_right_ascension_zero(evidence):
    loaded = evidence(counterparts="name,ra,dec\nA,359.9998,2\n")
    entry = entry_of(loaded, replace(SOURCE, ra=0.0001))
    assert entry.identification.counterpart.separation == pytest.approx(1.08, abs=0.01)


def test_a_source_without_a_position_is_matched_by_name(evidence):
    entry = entry_of(evidence(counterparts=PAIR), replace(SOURCE, ra=None, dec=None))
    assert (entry.name, entry.identification.method) == ("NGC 1", "name")


def test_the_table_and_then_a_reviewer_can_assign_the_counterpart(evidence):
    table = "id,name,ra,dec\n1000_0,Far,151,2\n,Near,150,2\n"
    assert entry_of(evidence(counterparts=table)).name == "Far"
    for choice, name, flag in [
        ("near", "Near", "needs_review"),
        ("none", "NGC 1", "no_counterpart"),
        ("Gone", "Far", "review_unmatched"),
    ]:
        decisions = f"id,reviewer,counterpart\n1000_0,Reviewer A,{choice}\n"
        entry = entry_of(evidence(counterparts=table, decisions=decisions))
        assert entry.name == name and flag in entry.flags


def test_two_counterparts_for_one_id_are_refused(evidence):
    with pytest.raises(IdeosError, match="line 3: 1000_0 already has the counterpart A"):
        evidence(counterparts="id,name\n1000_0,A\n1000_0,B\n")


def test_a_decision_follows_its_observation_into_a_new_version_and_is_flagged(evidence):
    loaded = evidence(
        decisions=f"id,reviewer,z,fingerprint\n1000_0,Reviewer A,0.2,{SOURCE.fingerprint}\n"
    )
    assert entry_of(loaded).verdict.status == "VERIFIED" and not entry_of(loaded).verdict.doubt
    entry = entry_of(loaded, replace(SOURCE, id="900_0", fingerprint="changed"))
    assert entry.verdict.status == "VERIFIED"
    assert {"review_stale", "needs_review"} <= set(entry.flags)
    assert assessment_warnings([entry], loaded) == [
        "Decisions made on a spectrum that has since changed (1): 900_0"
    ]


def test_conflicts_and_rows_that_fit_nothing_are_reported(evidence):
    loaded = evidence(
        decisions="id,reviewer,z\n1000_0,Reviewer A,0.2\n1000_0,Reviewer B,0.9\n7_0,Reviewer A,1\n",
        literature="id,name,z\n8_0,,0.1\n,NGC 99,0.1\n",
    )
    entry = entry_of(loaded)
    assert entry.verdict.status != "VERIFIED" and "review_conflict" in entry.flags
    conflict, *rest = assessment_warnings([entry], loaded)
    assert "Reviewer A found z = 0.2000, Reviewer B found z = 0.9000" in conflict
    assert [line.split(": ")[1] for line in rest] == ["7_0", "8_0", "ngc 99"]


def test_the_control_sample_needs_agreeing_spectroscopy_and_a_sure_counterpart(evidence):
    assert control_redshifts([SOURCE], evidence(snapshot(0.2, 0.2001)), OPTIONS) == {"1000_0": 0.2}
    assert control_redshifts([SOURCE], evidence(snapshot(0.2, 0.21)), OPTIONS) == {}
    twin = evidence(snapshot(0.2, 0.2001), counterparts="name,ra,dec\nTwin,150,2.0001\n")
    assert control_redshifts([replace(SOURCE, name=None)], twin, OPTIONS) == {}


def test_radii_are_checked():
    with pytest.raises(IdeosError, match=r"got 30 and 20\.0"):
        AssessOptions(beam_arcsec=30)

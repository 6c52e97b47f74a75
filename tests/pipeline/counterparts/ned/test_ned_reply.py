import re

import pytest

from ideos.pipeline.counterparts.ned.reply import (
    NedError,
    TruncatedError,
    parse_cone,
    parse_redshifts,
)
from support.ned_server import CONE_FIELDS, votable


@pytest.fixture
def recorded(shared_data):
    return lambda name: (shared_data / "ned" / f"{name}.xml").read_bytes()


def test_the_column_named_redshift_is_a_count(recorded):
    first = parse_cone(recorded("api_2026/query_refcode"))[0]
    assert first.z == pytest.approx(0.015, abs=0.001) and first.measured > 10
    assert (first.flag, first.kind) == ("SUN", "G")


@pytest.mark.parametrize(("service", "count"), [("api_2026", 219), ("classic_2013", 475)])
def test_cones_of_both_services(recorded, service, count):
    objects = parse_cone(recorded(f"{service}/query_near_position"))
    assert len(objects) == count
    assert all(abs(row.ra - 83.82) < 0.05 and abs(row.dec + 5.39) < 0.05 for row in objects)


def test_the_redshifts_of_3c_273(recorded):
    rows = parse_redshifts(recorded("api_2026/query_redshifts"))
    assert len(rows) == 298 and sum(row.flag == "UUN" for row in rows) == 242
    assert [row.preferred for row in rows] == [True] + [False] * 297
    assert len(parse_redshifts(recorded("classic_2013/query_redshifts"))) == 4


def test_a_truncated_reply_is_no_answer(recorded):
    with pytest.raises(TruncatedError, match="expected 4393 rows, got 10"):
        parse_cone(recorded("api_2026/query_iau_format"))


def test_an_error_is_quoted(recorded):
    with pytest.raises(NedError, match="valid search radius"):
        parse_cone(recorded("api_2026/error"))


def test_the_classic_service_tells_an_empty_cone_from_an_outage_only_in_words(recorded):
    def saying(words):
        return re.sub(
            rb'(name="Error" value=")[^"]*', rb"\1" + words, recorded("classic_2013/error")
        )

    assert parse_cone(saying(b" No object found.")) == ()
    for words in (b" Name checking server EGRET error.", b" No note found.", b""):
        with pytest.raises(NedError):
            parse_cone(saying(words))


def test_no_part_of_a_reply_passes_for_the_whole(recorded):
    whole = recorded("api_2026/query_near_name").rstrip()
    for length in range(0, len(whole), 97):
        with pytest.raises(NedError):
            parse_cone(whole[:length])


def test_an_empty_table_is_an_answer():
    assert parse_cone(votable(CONE_FIELDS, [])) == ()


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"<!DOCTYPE html><html><body>Maintenance</body></html>", "a web page"),
        (votable(("name", "z"), [("A", 1)]), "lacks the columns dec, prefname, ra"),
        (votable(CONE_FIELDS, [("A", "x", 2, "", "", "", 0)]), "expected a number"),
        (votable(CONE_FIELDS, [("A", 1, 2)]), "rows of 7 plain cells"),
    ],
)
def test_other_things_are_no_answer(reply, cause):
    with pytest.raises(NedError, match=cause):
        parse_cone(reply)

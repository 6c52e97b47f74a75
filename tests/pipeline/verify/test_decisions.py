import pytest

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.verify.decisions import read_decisions, resolve
from ideos.pipeline.verify.records import Decision


def by(reviewer, z=None, **fields):
    inconclusive = z is None and "counterpart" not in fields
    return Decision(id="1_0", reviewer=reviewer, z=z, inconclusive=inconclusive, **fields)


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "decisions.csv"
    path.write_text(text, encoding=encoding)
    return read_decisions(path)[1]


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    text = (
        "Our review\n\nID;Reviewer;z_eye;Inconclusive;Counterpart;Comment;Fingerprint\n"
        "007;Reviewer Ä;0,512;;;'=PAH;sha:12e4\n;;;;;;\n1_0;Reviewer B;;TRUE;None;;\n"
        "2_0;Reviewer B;Inconclusive;;N/A;;\n"
    )
    assert read(tmp_path, text, "utf-16") == [
        Decision(id="007", reviewer="Reviewer Ä", z=0.512, comment="=PAH", fingerprint="12e4"),
        Decision(id="1_0", reviewer="Reviewer B", inconclusive=True, counterpart="none"),
        Decision(id="2_0", reviewer="Reviewer B", inconclusive=True),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1_0,,0.5,,1", "the reviewer is missing"),
        (",A,0.5,,1", "the id is missing"),
        ("1_0,A,,,1", "got none"),
        ("1_0,A,0.5,yes,1", "got both"),
        ("1_0,A,15000,,1", "expected a redshift"),
        ("1_0,A,high,,1", "not a number"),
        ("1_0,A,0.5,,3", "expected format 2, got 3"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"decisions.csv: line 2: .*{cause}"):
        read(tmp_path, f"id,reviewer,z,inconclusive,format\n{row}\n")


def test_a_reviewers_latest_word_counts_whatever_the_order_of_the_files():
    late, early = by("A", 0.2, date="2026-02-01T10:00:00Z"), by(" a", 0.9, date="2026-01-01")
    assert resolve([late, early], "f") == resolve([early, late], "f") == resolve([late], "f")


def test_an_undated_row_follows_another_but_conflicts_with_a_dated_one():
    assert resolve([by("A", 0.9), by("A", 0.2)], "f").z == 0.2
    assert resolve([by("A", 0.9), by("A", 0.2, date="2026-01-01")], "f").conflict


def test_choosing_a_counterpart_later_keeps_the_visual_redshift():
    review = resolve([by("A", 0.2), by("A", counterpart="NGC 1")], "f")
    assert (review.z, review.counterpart) == (0.2, "NGC 1")


def test_reviewers_who_agree_are_averaged():
    review = resolve([by("A", 0.200), by("B", 0.202)], "f")
    assert review.z == pytest.approx(0.201) and review.conflict is None


@pytest.mark.parametrize(
    ("second", "words"),
    [(by("B", 0.3), "B found z = 0.3000"), (by("B"), "B found it inconclusive")],
)
def test_reviewers_who_disagree_are_reported_and_not_followed(second, words):
    review = resolve([by("A", 0.2), second], "f")
    assert review.conflict == f"A found z = 0.2000, {words}"
    assert review.z is None and not review.inconclusive


def test_a_conflict_on_the_counterpart_leaves_the_redshift():
    review = resolve([by("A", 0.2, counterpart="X"), by("B", 0.2, counterpart="Y")], "f")
    assert (review.z, review.counterpart) == (0.2, None) and "counterpart Y" in review.conflict


def test_a_decision_on_an_earlier_spectrum_holds_until_someone_looks_again():
    old = by("A", 0.2, fingerprint="old")
    assert (resolve([old], "new").z, resolve([old], "new").stale) == (0.2, True)
    review = resolve([old, by("B", 0.7, fingerprint="new")], "new")
    assert (review.z, review.stale, review.conflict) == (0.7, False, None)


def test_dates_that_a_spreadsheet_rewrote_are_not_ordered_by_row():
    def review(*dates):
        rows = zip(dates, (0.1, 0.5), strict=True)
        return resolve([Decision(id="a", reviewer="Reviewer A", z=z, date=d) for d, z in rows], "")

    assert review("2026-03-04", "2026-02-15").z == 0.1
    rewritten = review("04/03/2026", "15/02/2026")
    assert rewritten.z is None and "only dates like 2026-03-04" in rewritten.conflict

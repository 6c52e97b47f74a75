import datetime
from dataclasses import replace

import pytest

from ideos.builder.release.audit.compare import compare
from ideos.builder.release.data.fingerprints import fingerprint
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.store.state import ReleaseState
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import row
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.verify.records import Decision
from support.releases import bare_entry, made_up_entry, provenance_of

A, B = made_up_entry("1_0"), made_up_entry("2_0", name="SIM 2")
INFO = ReleaseInfo(version="1", date=datetime.date(2020, 1, 1), title="Simulated")
SETTINGS = {"settings": {"method": {"z_max": 7.0}}}
TABLES = {"evidence": {"literature": "cd" * 32}}
BOTH_FILES = {"inputs": provenance_of(Catalog((A, B))).inputs}


def state(*entries, software=INFO.software_version, **provenance):
    return ReleaseState(
        replace(INFO, software_version=software),
        provenance_of(Catalog(entries), **provenance),
        tuple(fingerprint(entry, row(entry)) for entry in entries),
    )


def found(old, new):
    return [(c.kind, c.id, c.before, c.after, c.causes) for c in compare(old, new).items]


def edited(entry, **parts):
    return replace(entry, **{name: replace(getattr(entry, name), **parts[name]) for name in parts})


MOVED = edited(A, verdict={"z_final": 0.2})
REFITTED = edited(MOVED, redshift={"z_irs": 0.2})
RESTITCHED = edited(REFITTED, source={"fingerprint": "other"})
NEW_FILE = (replace(A.source.observations[0], sha256="ef" * 32),)
REOBSERVED = edited(RESTITCHED, source={"observations": NEW_FILE})
REVIEWED = {"decisions": (Decision(id="1_0", reviewer="Reviewer A", z=0.2),)}
NEW_LITERATURE = {"identification": made_up_entry("1_0", z=0.2).identification}


@pytest.mark.parametrize(
    ("new", "causes"),
    [
        (state(REOBSERVED), ("spectrum",)),
        (state(REOBSERVED, **SETTINGS), ("spectrum",)),
        (state(RESTITCHED, **SETTINGS), ("settings",)),
        (state(replace(MOVED, **NEW_LITERATURE), **TABLES), ("literature",)),
        (state(replace(MOVED, **NEW_LITERATURE), **SETTINGS), ("settings",)),
        (state(replace(MOVED, **REVIEWED), **TABLES, **SETTINGS), ("review",)),
        (state(replace(REOBSERVED, **REVIEWED), **TABLES), ("spectrum", "review")),
        (state(replace(REOBSERVED, **NEW_LITERATURE), **TABLES), ("literature",)),
        (state(MOVED, **SETTINGS), ("settings",)),
        (state(REFITTED, library_sha256="00" * 32), ("library",)),
        (state(REFITTED, software="9"), ("software",)),
    ],
)
def test_a_move_is_blamed_on_what_changed(new, causes):
    assert found(state(A), new) == [("redshift", "1_0", 0.1, 0.2, causes)]


def test_a_redshift_that_stays_the_spectrums_own_is_not_moved_by_the_literature():
    before, after = (edited(entry, verdict={"z_source": "zIRS"}) for entry in (A, REOBSERVED))
    new = state(replace(after, **NEW_LITERATURE), **TABLES)
    assert found(state(before), new) == [("redshift", "1_0", 0.1, 0.2, ("spectrum",))]


def test_identical_releases():
    changes = compare(state(A, B), state(A, B))
    assert (changes.items, changes.context, changes.minor, changes.unchanged) == ((), (), 0, 2)


def test_sources_come_and_go_with_their_files_or_by_the_rules():
    assert found(state(A), state(A, B)) == [("added", "2_0", None, 0.1, ("spectrum",))]
    assert found(state(A, B), state(A, **SETTINGS)) == [
        ("removed", "2_0", 0.1, None, ("spectrum",))
    ]
    selected = state(A, **SETTINGS, **BOTH_FILES)
    assert found(state(A, B), selected) == [("removed", "2_0", 0.1, None, ("settings",))]
    assert found(selected, state(A, B)) == [("added", "2_0", None, 0.1, ("settings",))]


def test_merging_and_splitting():
    joined = edited(A, source={"observations": A.source.observations + B.source.observations})
    merged = state(joined, **SETTINGS)
    assert found(state(A, B), merged) == [("merged", "2_0", None, "1_0", ("settings",))]
    assert "observations that were 1_0's" in compare(merged, state(A, B)).items[0].text


def test_a_counterpart_chosen_in_review_is_not_blamed_on_the_literature():
    rival = Candidate(name="SIM 9")
    before = edited(A, identification={"candidates": (*A.identification.candidates, rival)})
    after = edited(before, identification={"counterpart": rival}, verdict={"status": "VERIFIED"})
    assert found(state(before), state(replace(after, **REVIEWED), **TABLES)) == [
        ("status", "1_0", "CONFIRMED", "VERIFIED", ("review",)),
        ("counterpart", "1_0", "SIM 1", "SIM 9", ("review",)),
    ]


def test_a_measurement_that_moves_under_a_steady_redshift():
    far, near = (edited(A, redshift={"z_irs": z}) for z in (1.5, 0.1002))
    assert found(state(A), state(far, **SETTINGS)) == [
        ("measurement", "1_0", 0.100123, 1.5, ("settings",))
    ]
    changes = compare(state(A), state(near, **SETTINGS))
    assert (changes.items, changes.minor) == ((), 1)
    assert changes.context == ("Setting method.z_max: 4.0 → 7.0.",)


def test_the_largest_moves_come_first():
    old = state(A, B, made_up_entry("3_0"))
    new = state(MOVED, edited(B, verdict={"z_final": 2.0}), bare_entry("3_0"))
    assert [change.id for change in compare(old, new).of_kind("redshift")] == ["3_0", "2_0", "1_0"]

import pytest

from ideos.pipeline.core.redshifts import parse_type
from ideos.pipeline.counterparts.literature import comparable, summarise
from support.assessed import literature, measurement


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SUN", ("SPEC", False)),
        ("S1L?", ("SPEC", True)),
        ("PUN", ("PHOT", False)),
        ("MUN", ("PHOT", False)),
        ("SPA", ("IRS", False)),
        ("UPA?", ("IRS", True)),
        ("UUN", ("UNKNOWN", False)),
        ("LUN", ("UNKNOWN", False)),
        *((flag, ("PHOT", False)) for flag in ("USE", "UML", "ULU", "UFO", "LSE", "UTO", "LUM")),
        ("SML", ("SPEC", False)),
        ("UST", ("UNKNOWN", False)),
        ("IRS", ("IRS", False)),
        (" spec ?", ("SPEC", True)),
        ("photo-z", ("PHOT", False)),
        ("SED", ("PHOT", False)),
        ("?", ("UNKNOWN", True)),
    ],
)
def test_types(text, expected):
    assert parse_type(text) == expected


def test_an_unknown_word_is_not_guessed_at():
    with pytest.raises(ValueError, match="got 'guess'"):
        parse_type("guess")


@pytest.mark.parametrize(
    ("rows", "control", "discrepant"),
    [
        ([0.1], False, False),
        ([0.1, 0.1005], True, False),
        ([0.1, 0.1006], False, False),
        ([0.1, 0.1, 0.106], False, True),
        ([0.1, 0.1, (0.3, "PHOT")], True, False),
        ([0.1, (0.1, "UNKNOWN")], False, False),
        ([0.1, (0.1, "SPEC?")], False, False),
        ([(0.1, "PHOT"), 0.1, 0.1], False, False),
        # Roundings, also through single precision, neither count for nor against.
        ([0.158339, 0.15834, 0.16, 0.1580000072717, (0.2, "UNKNOWN")], True, False),
        ([0.158339, 0.16], False, False),
        ([0.158339, 0.15834, 0.17], False, True),
        ([0.2, 0.158339, 0.15834], False, True),
        # Strays are few, and do not agree among themselves.
        ([0.1234] * 9 + [0.5361], True, False),
        ([0.1234] * 8 + [0.5361], False, True),
        ([0.1234] * 200 + [0.5361, 0.1731, 0.1247], True, False),
        ([0.1234] * 200 + [0.5361, 0.5362, 0.5363], False, True),
        ([0.1234] * 200 + [(0.5361, "UNKNOWN")] * 40, False, True),
        ([0.5361] + [0.1234] * 200, False, True),
        ([0.5361] + [(0.1234, "UNKNOWN")] * 200, False, True),
    ],
)
def test_control_sample_and_discrepant_sets(rows, control, discrepant):
    known = literature(*rows)
    assert (known.control, known.discrepant) == (control, discrepant)


def test_a_value_may_miss_by_twice_its_quoted_error():
    def discrepant(error):
        return summarise([measurement(0.1583), measurement(0.1712, error=error)]).discrepant

    assert discrepant(0.001) and not discrepant(0.01)


def test_a_value_that_one_paper_repeats_is_one_measurement():
    assert not summarise([measurement(0.1, reference="2000A")] * 2).control


@pytest.mark.parametrize("reference", ["2012MNRAS.427..816H", "2016MNRAS.455.1796H"])
def test_mcpl_papers_give_irs_redshifts_that_confirm_nothing(reference):
    known = summarise([measurement(0.1), measurement(0.1, reference=reference)])
    assert known.alternates[0].type == "IRS" and not known.control
    assert comparable(known.measurements) == [known.default]


def test_the_default():
    ned = [measurement(0.1, origin="NED"), measurement(0.2, origin="NED", preferred=True)]
    assert summarise(ned).default.z == 0.2
    assert summarise([*ned, measurement(0.3)]).default.z == 0.3
    assert summarise([*ned, measurement(0.3, "PHOT")]).default.z == 0.2
    assert summarise([*ned, measurement(0.3, "PHOT", preferred=True)]).default.z == 0.3
    assert summarise([measurement(0.3, "PHOT"), measurement(0.4)]).default.z == 0.4

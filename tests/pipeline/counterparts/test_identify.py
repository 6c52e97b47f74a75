from dataclasses import replace

import pytest

from ideos.pipeline.core.instrument import MIRI_LRS, MIRI_MRS, general
from ideos.pipeline.core.names import mentions, name_key
from ideos.pipeline.counterparts.identify import METHODS, identify, position_error
from support.assessed import candidate as at
from support.simulated import simulated_source

SOURCE = simulated_source()


def observed(segments=SOURCE.segments, **fields):
    header = replace(SOURCE.observations[0], **fields)
    return replace(SOURCE, segments=segments, observations=(header,))


def brief(found):
    assert METHODS[found.method] in found.reasoning[0]
    name = found.counterpart and found.counterpart.name
    return f"{name} {found.method}" + " ambiguous" * found.ambiguous


@pytest.mark.parametrize(
    ("segments", "peakup", "arcsec"),
    [
        (("SL1", "LL2"), False, 0.5),
        (("SL1", "SL2"), False, 1.8),
        (("LL1",), None, 5.1),
        (("LL1",), True, 0.5),
    ],
)
def test_the_error_box_follows_the_modules_and_peak_up(segments, peakup, arcsec):
    assert position_error(observed(segments, peakup=peakup)) == arcsec


@pytest.mark.parametrize(
    ("candidates", "target", "expected"),
    [
        ([], None, "None none"),
        ([at("A", 0.3, 0.9)], None, "A position"),
        ([at("A", 6.9)], None, "A position"),
        ([at("A", 7.1, 0.2)], None, "None none"),
        ([at("A", 2, 0.9), at("B", 4, 0.2)], None, "B redshift"),
        ([at("A", 2, 0.9), at("B", 4, 0.2)], "A", "B redshift"),
        ([at("A", 0.3, 0.9), at("B", 4, 0.2)], None, "B redshift ambiguous"),
        ([at("A", 2, 0.9), at("NGC 0720", 4)], "ngc720-nuc", "NGC 0720 name"),
        ([at("A", 2, 0.2), at("B", 4, 0.2)], "B", "B name"),
        ([at("A", 0.3), at("B", 4)], None, "A position"),
        ([at("A", 2), at("B", 4)], None, "A nearest ambiguous"),
        ([at("A", 0.2), at("B", 0.4, 0.9)], None, "B nearest ambiguous"),
        ([at("IRAS F10214+4724", 18)], None, "IRAS F10214+4724 coarse"),
        ([at("A", 18, position_error=10)], None, "A coarse"),
        ([at("A", 5), at("IRAS 1", 18)], None, "A position"),
        ([at("A", 5), at("IRAS 1", 18, 0.2)], None, "IRAS 1 redshift"),
        ([at("Arp 220", 15)], "arp_220", "Arp 220 name"),
        ([at("A", 0.3), at("Arp 220", 15)], "arp_220", "A position"),
        ([at("Q ABS17", 0.1, 0.2), at("Q", 0.5, 0.9)], None, "Q position"),
        ([at("S", 0.1, kind="*"), at("M", 0.2, kind="!V*"), at("A", 3, 0.9)], None, "A position"),
        ([at("Q", 0.1, 1.5, kind="*")], None, "Q position"),
        ([at("Pair", 0.1, 0.2, kind="GPair"), at("A", 1, 0.2, kind="G")], None, "A position"),
        ([at("Pair", 0.1, kind="GPair")], None, "Pair position"),
        *(
            ([at("Pair", 0.3, z, kind="GPair"), other], None, expected)
            for z, other, expected in [
                (0.2, at("X", 5), "Pair redshift"),
                (0.2, at("X", 5, kind="RadioS"), "Pair redshift"),
                (0.9, at("X", 5, kind="XrayS"), "Pair described"),
                (0.9, at("G", 5, kind="G"), "Pair position"),
                (0.9, at("G", 5, 0.5, kind="G"), "Pair position"),
                (0.9, at("G", 5, 0.901, kind="G"), "G position"),
                (0.9, at("G", 9, 0.901, kind="G"), "Pair position"),
                (None, at("X", 5), "Pair position"),
                (None, at("G", 5, kind="G"), "G position"),
            ]
        ),
        ([at("X", 0.2, kind="XrayS"), at("G", 0.9, 0.9, kind="G")], None, "G described"),
        ([at("X", 0.2), at("G", 4, 0.9, kind="G")], None, "G described ambiguous"),
        ([at("X", 2), at("G", 6, 0.9, kind="G")], "X", "G described ambiguous"),
        ([at("X", 0.2), at("G", 4, 0.9, kind="G")], "X", "X name"),
        ([at("X", 2), at("G", 4, kind="G")], None, "G nearest ambiguous"),
        # Today's NED does not mark what is in the Milky Way.
        *(([at("M", 0.1, kind=kind)], None, "None none") for kind in ("HII", "*Cl", "V*", "Psr")),
        ([at("M", 0.1, 0.0002, kind="HII")], None, "None none"),
        ([at("M", 0.1, -0.0002)], None, "None none"),
        ([at("S", 0.1, kind="*"), at("X", 4)], None, "None none"),
        ([at("Knot", 0.1, 0.0025, kind="HII")], None, "Knot position"),
        ([at("M 81", 0.1, -0.0001, kind="G")], None, "M 81 position"),
        ([at("M 81", 0.1, -0.0001, origin="table")], None, "M 81 position"),
        ([at("P", 0.1, origin="photometric"), at("A", 3)], None, "A position"),
        ([at("P", 0.1, origin="photometric"), at("A", 12)], None, "P photometric"),
    ],
)
def test_the_choice(candidates, target, expected):
    assert brief(identify(observed(target=target), candidates, redshifts=[0.2])) == expected


def test_a_neighbour_that_the_spectrum_refutes_does_not_displace_a_detection_on_the_spot():
    field = [at("X", 0.2), at("G", 4, 0.9, kind="G")]
    assert brief(identify(SOURCE, field, redshifts=[0.2], sure=True)) == "X position"


def test_the_reasoning_names_what_gave_way_or_was_passed_over():
    pair = identify(SOURCE, [at("Pair", 0.3, 0.2, kind="GPair"), at("A", 5, 0.2, kind="G")])
    assert pair.reasoning[1] == "Pair (GPair) yields to a single galaxy."
    assert "S lies there" in identify(SOURCE, [at("S", 0.1, kind="*")]).reasoning[1]


@pytest.mark.parametrize(
    ("instrument", "arcsec"), [(MIRI_LRS, 0.5), (MIRI_MRS, 0.5), (general(100), 5.1)]
)
def test_the_error_of_position_without_irs_segments(instrument, arcsec):
    spectrum = replace(SOURCE.spectrum, segment=None, instrument=instrument)
    assert position_error(replace(SOURCE, segments=(), spectrum=spectrum)) == arcsec


def test_a_wider_error_box_makes_the_same_field_ambiguous():
    field = [at("A", 0.5), at("B", 4)]
    assert brief(identify(SOURCE, field)) == "A position"
    assert brief(identify(observed(("LL1",)), field)) == "A nearest ambiguous"


def test_every_candidates_redshift_is_a_rival_only_when_the_redshift_chose():
    field = [at("A", 2, 0.9), at("B", 4, 0.2), at("C", 15, 0.6)]
    assert identify(SOURCE, field, redshifts=[0.2]).rivals == (0.9, 0.2)
    assert identify(observed(target="B"), field, redshifts=[3.0]).rivals == ()


def test_a_counterpart_outside_the_error_circle_is_flagged():
    assert identify(SOURCE, [at("A", 1.3)]).flags == ()
    assert identify(SOURCE, [at("A", 1.5)]).flags == ("offset_counterpart",)


def test_names():
    assert name_key("MESSIER 082") == name_key("m82") != name_key("M 8 2")
    assert name_key("PG 1126−041") == name_key("pg1126-041") != name_key("PG 1126+041")
    assert mentions("IRSS-NGC-720-SL", "NGC 0720")
    assert mentions("pg2308+098", "[HB89] 2308+098")
    assert not mentions("NGC 7201", "NGC 0720")

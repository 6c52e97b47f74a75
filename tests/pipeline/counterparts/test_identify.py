from dataclasses import replace

import pytest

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
        ([at("S", 0.1, kind="*"), at("M", 0.2, kind="!V*"), at("A", 3)], None, "A position"),
        ([at("Q", 0.1, 1.5, kind="*")], None, "Q position"),
        ([at("Pair", 0.1, 0.2, kind="GPair"), at("A", 1, 0.2, kind="G")], None, "A position"),
        ([at("Pair", 0.1, kind="GPair")], None, "Pair position"),
        ([at("P", 0.1, origin="photometric"), at("A", 3)], None, "A position"),
        ([at("P", 0.1, origin="photometric"), at("A", 12)], None, "P photometric"),
    ],
)
def test_the_choice(candidates, target, expected):
    assert brief(identify(observed(target=target), candidates, redshifts=[0.2])) == expected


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

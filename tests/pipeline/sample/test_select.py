import pytest

from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.sample.select import SelectionRules, select, unmatched_exclusions
from ideos.pipeline.simulate.cassis_file import cassis_fits
from support.simulated import simulated_header
from support.spectrum_files import NAMES, observation, smooth_orders


@pytest.mark.parametrize(
    ("fields", "strict", "lenient", "reason"),
    [
        ({"programme": 179}, {"galactic_programmes": (179,)}, {}, "galactic"),
        ({"distance_mpc": 4.5}, {}, {"min_distance_mpc": 4}, "too_near"),
        ({"detection": 0}, {}, {"min_detection": 0}, "undetected"),
        ({"offset": 6}, {}, {"max_offset_sl": 7, "max_offset_ll": 7}, "pointing"),
        ({}, {"exclude": ("1000_0",)}, {"exclude": ("1000_1",)}, "user"),
        ({}, {"exclude": ("1000",)}, {"exclude": ("100",)}, "user"),
        ({"file": "a/B.fits"}, {"exclude": ("a\\b.fits",)}, {}, "user"),
    ],
)
def test_each_rule_is_a_setting(fields, strict, lenient, reason):
    offered = [observation(**fields)]
    kept, (exclusion,) = select(offered, SelectionRules(**strict))
    assert (kept, exclusion.reason, exclusion.id, exclusion.segments) == ([], reason, "1000_0", ())
    assert select(offered, SelectionRules(**lenient)) == (offered, [])


@pytest.mark.parametrize(("arcsec", "segments"), [(1.7, NAMES), (1.9, NAMES[3:]), (5.0, NAMES[3:])])
def test_mispointing_drops_the_segment_not_the_source(arcsec, segments):
    header = simulated_header(ra_requested=150.0, dec_requested=2 + arcsec / 3600)
    offered = read_observation(cassis_fits(header, smooth_orders()), "a.fits")
    (kept,), exclusions = select([offered], SelectionRules())
    assert kept.header.segments == segments
    assert {NAMES[index] for index in kept.spectrum.segment} == set(segments)
    assert [e.segments for e in exclusions] == ([] if segments == NAMES else [NAMES[:3]])


def test_the_user_can_drop_orders_and_hears_of_typing_errors():
    rules = SelectionRules(exclude=("1000_0: sl2, LL", "1000_0:SL4"))
    (kept,), (exclusion,) = select([observation()], rules)
    assert kept.header.segments == ("SL3", "SL1")
    assert exclusion.segments == ("SL2", "LL2", "LL3", "LL1")
    assert unmatched_exclusions([observation()], rules) == ["1000_0:SL4"]


@pytest.mark.parametrize("settings", [{"max_offset_sl": -1}, {"merge_radius": 3600}])
def test_bad_settings_are_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        SelectionRules(**settings)

from itertools import permutations

import numpy as np
import pytest

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.sample.average import combine
from ideos.pipeline.sample.merge import group, make_source
from ideos.pipeline.sample.select import SelectionRules
from support.spectrum_files import NAMES, continuum, observation, smooth_orders, vo_members

RULES = SelectionRules()


def members(observations, rules=RULES, known_ids=None):
    groups, _ = group(observations, rules, known_ids)
    return {found.id: [file.header.id for file in found.observations] for found in groups}


def north(arcsec):
    return 2 + arcsec / 3600


def test_complementary_segments_are_joined():
    short = observation("20_0", NAMES[:3], mjd=1, target="target")
    long = observation("10_0", NAMES[3:], mjd=2, dec=north(2), name="Galaxy")
    (found,), exclusions = group([long, short], RULES)
    source = make_source(found)
    assert (source.id, source.name, source.dec, exclusions) == ("20_0", "Galaxy", 2, [])
    assert source.segments == NAMES
    assert [header.id for header in source.observations] == ["20_0", "10_0"]


def test_grouping_ignores_the_order_of_the_files_and_does_not_chain():
    row = [observation(f"{n + 1}_0", dec=north(2 * n)) for n in range(4)]
    for files in permutations(row):
        assert members(files) == {"1_0": ["1_0", "2_0"], "3_0": ["3_0", "4_0"]}


def test_merging_across_zero_right_ascension():
    pair = [observation("1_0", ra=359.9999), observation("2_0", ra=0.0003, seed=1)]
    (found,), _ = group(pair, RULES)
    assert make_source(found).ra == pytest.approx(0.0001)


def test_a_source_keeps_its_id():
    first, later = observation("50_0", mjd=5), observation("9_0", mjd=9)
    earlier, known = observation("70_0", mjd=1), {"50_0": "50_0", "9_0": "50_0"}
    assert list(members([first, later])) == ["50_0"]
    assert list(members([first, later, earlier], known_ids=known)) == ["50_0"]
    assert list(members([later, earlier], known_ids=known)) == ["50_0"]
    assert members([first, later], SelectionRules(merge_radius=0), known) == {
        "50_0": ["50_0"],
        "9_0": ["9_0"],
    }


def test_rows_of_a_source_table_stay_apart_unless_asked():
    rows = [observation("a", listed=True), observation("b", listed=True)]
    assert list(members(rows)) == ["a", "b"]
    assert members(rows, SelectionRules(merge_listed=True)) == {"a": ["a", "b"]}


@pytest.mark.parametrize(
    ("extent", "chosen"), [(1.4, "optimal"), (None, "optimal"), (3, "tapered")]
)
def test_the_extent_chooses_the_extraction(extent, chosen):
    files = [
        observation(file=kind, extraction=kind, extent=extent) for kind in ("optimal", "tapered")
    ]
    (found,), (exclusion,) = group(files, RULES)
    assert [file.header.file for file in found.observations] == [chosen]
    assert exclusion.reason == "other_extraction"


def test_the_newest_cassis_version_is_used():
    files = [observation(file=version, cassis_version=version) for version in ("7", "10")]
    _, (exclusion,) = group(files, RULES)
    assert (exclusion.file, exclusion.reason) == ("7", "older_version")


@pytest.mark.parametrize(
    ("id", "seed", "reason", "cause"),
    [
        ("ngc1", 0, "duplicate", "same observation"),
        ("ngc1", 1, "duplicate_id", "is also"),
        ("NGC1", 1, "duplicate_id", "letter case"),
    ],
)
def test_plain_files_with_one_name(id, seed, reason, cause):
    files = [
        observation("ngc1", file="a", format="text"),
        observation(id, seed=seed, file="b", format="text"),
    ]
    (_,), (exclusion,) = group(files, RULES)
    assert (exclusion.file, exclusion.reason) == ("b", reason)
    assert cause in exclusion.detail


def test_an_unpacked_vo_archive_is_one_source():
    files = [read_observation(data, name) for name, data in vo_members(smooth_orders()).items()]
    (found,), exclusions = group(files, RULES)
    assert exclusions == []
    assert make_source(found).orders.flux.tolist() == smooth_orders().flux.tolist()


def test_repeats_are_averaged_by_their_errors():
    good, poor = smooth_orders(snr=40, seed=1), smooth_orders(snr=20, seed=2)
    mean = combine([good, poor])
    np.testing.assert_allclose(mean.flux, 0.8 * good.flux + 0.2 * poor.flux)
    np.testing.assert_allclose(mean.error, good.error * np.sqrt(0.8))


def test_a_pixel_missing_from_one_repeat_makes_no_spike():
    faint = smooth_orders(["LL2"], snr=1e4)
    bright = smooth_orders(["LL2"], snr=1e4, offsets={"LL2": 0.01})
    mean = combine([faint, bright.take(np.arange(77) != 30)])
    np.testing.assert_allclose(mean.flux, continuum(faint.wavelength) + 0.005, atol=1e-4)


def test_a_repeat_on_another_grid_without_orders_or_errors():
    wavelength = np.geomspace(6, 30, 300)
    mean = combine([smooth_orders(NAMES[:3]), Spectrum(wavelength, continuum(wavelength))])
    np.testing.assert_allclose(mean.flux, continuum(mean.wavelength), rtol=0.04)
    assert (mean.wavelength.min(), mean.wavelength.max()) == pytest.approx((5.247, 30), abs=0.01)
    assert (mean.error > 0).all()

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core.orders import recover_orders
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.stitch.joints import find_joint
from ideos.pipeline.stitch.levelling import StitchOverride, stitch
from support.spectrum_files import NAMES, continuum, smooth_orders

SPOILED = {"scales": {"SL": 0.6, "SL2": 1.25}, "offsets": {"LL1": 0.012}}


def corrections(spectrum, override=None):
    return {found.segment: found for found in stitch(spectrum, override).corrections}


@pytest.mark.parametrize("trimmed", [True, False])
@pytest.mark.parametrize("names", [NAMES, ("SL2", "SL1", "LL2", "LL1")])
def test_steps_are_removed_and_ll2_is_the_reference(trimmed, names):
    orders = smooth_orders(names, trimmed=trimmed, **SPOILED)
    found, result = corrections(orders), stitch(orders)
    for part, kind, truth in (
        ("SL", "scale", 1 / 0.6),
        ("SL2", "scale", 0.8),
        ("LL1", "offset", -0.012),
    ):
        assert (found[part].kind, found[part].applied) == (kind, True)
        assert abs(found[part].value - truth) < 3 * found[part].error < 0.25 * abs(truth)
    spectrum = result.spectrum
    np.testing.assert_allclose(spectrum.flux, continuum(spectrum.wavelength), rtol=0.07)
    np.testing.assert_allclose(spectrum.error, continuum(spectrum.wavelength) / 100, rtol=0.05)
    assert set(spectrum.flux[spectrum.segment == 3]) <= set(orders.flux[orders.segment == 3])
    assert [(j.blue, j.red) for j in result.joints] == [
        ("SL2", "SL1"),
        ("SL1", "LL2"),
        ("LL2", "LL1"),
    ]
    assert result.flags == ("large_scale",)


def test_errors_of_an_overlap_are_propagated():
    found = [corrections(smooth_orders(snr=20, seed=seed, trimmed=False)) for seed in range(100)]
    for part, truth in (("SL3", 1), ("LL3", 0)):
        pulls = [(each[part].value - truth) / each[part].error for each in found]
        assert 0.7 < np.std(pulls) < 1.15
        assert [each[part].applied for each in found] == [abs(pull) > 1 for pull in pulls]


def test_a_correction_below_its_error_changes_nothing():
    orders = smooth_orders(["SL1", "LL2"], snr=10, scales={"SL": 0.99})
    result = stitch(orders)
    assert "1σ" in result.corrections[0].note
    assert result.spectrum.flux.tolist() == orders.flux.tolist()


def test_the_joint_is_the_crossing_with_the_most_alike_slopes():
    wavelength = np.arange(14.0, 14.55, 0.1)
    red = Spectrum(wavelength, np.ones(6))
    assert find_joint(Spectrum(wavelength, [3, 0, 0.9, 1.1, 2, 0]), red) == pytest.approx(14.25)
    assert find_joint(Spectrum(wavelength, [3, 3, 3, 1.1, 2, 3]), red) == pytest.approx(14.3)


@pytest.mark.parametrize("trimmed", [True, False])
def test_a_rogue_pixel_at_the_joint_sets_no_scale(trimmed):
    orders = smooth_orders(trimmed=trimmed)
    orders.flux[np.flatnonzero(orders.segment == 2)[-2 + trimmed]] *= 3
    assert corrections(orders)["SL"].value == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("centre", [13.7, 13.9, 14.0, 14.1, 14.3])
def test_a_band_at_the_gap_is_not_a_step(centre):
    orders = smooth_orders(snr=50)
    band = 1 + 1.5 * np.exp(-0.5 * ((orders.wavelength - centre) / 0.12) ** 2)
    assert not corrections(replace(orders, flux=orders.flux * band))["SL"].applied


def test_the_teardrop_is_not_a_step():
    orders = smooth_orders()
    excess = 1 + 0.13 * (orders.segment == 2) * np.clip((orders.wavelength - 13.2) / 0.7, 0, 1)
    assert not corrections(replace(orders, flux=orders.flux * excess))["SL"].applied


@pytest.mark.parametrize("trimmed", [True, False])
@pytest.mark.parametrize(
    "spoiled", [{"offsets": {"SL": -0.03}}, {"scales": {"SL": -1}}, {"scales": {"SL": 0.01}}]
)
def test_no_wild_or_negative_scale(spoiled, trimmed):
    orders = smooth_orders(snr=10, trimmed=trimmed, **spoiled)
    orders = replace(orders, error=np.abs(orders.error))
    assert not corrections(orders)["SL"].applied
    assert "unstitched" in stitch(orders).flags


def test_an_override_replaces_only_what_it_names():
    orders = smooth_orders(trimmed=False, **SPOILED)
    override = StitchOverride(scales={"SL": 2.0}, joints={"SL1-LL2": 14.4})
    found, result = corrections(orders, override), stitch(orders, override)
    assert (found["SL"].value, found["SL"].error, found["LL1"].applied) == (2, None, True)
    in_sl1 = result.spectrum.take(result.spectrum.segment == 2)
    assert in_sl1.wavelength[-1] == pytest.approx(14.4, abs=0.06)
    assert np.median(in_sl1.flux / continuum(in_sl1.wavelength)) == pytest.approx(1.2, abs=0.01)
    assert "stitch_override" in result.flags
    assert corrections(orders, StitchOverride(automatic=False)) == {}


def test_an_override_reaches_a_spectrum_without_orders():
    wavelength = np.geomspace(6, 30, 100)
    result = stitch(Spectrum(wavelength, np.ones(100)), StitchOverride(scales={"SL": 2}))
    assert result.spectrum.flux.tolist() == np.where(wavelength < 14.03, 2, 1).tolist()


@pytest.mark.parametrize(
    "settings", [{"scales": {"SH": 1}}, {"scales": {"SL": -1}}, {"joints": {"SL1-LL2": 20}}]
)
def test_bad_overrides_are_named(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))}.*expected"):
        StitchOverride(**settings)


def test_orders_are_recovered_from_the_cassis_grid():
    labelled = smooth_orders(scales={"SL2": 1.2, "SL3": 1.2, "SL": 0.7}, offsets={"LL1": 0.01})
    unlabelled = replace(labelled, segment=None)
    recovered = recover_orders(unlabelled)
    truth = dict(zip(labelled.flux, labelled.segment, strict=True))
    differs = recovered.segment != [truth[flux] for flux in recovered.flux]
    # Only where a bonus order repeats its own second order is there nothing to tell them by.
    assert recovered.wavelength[differs].round(2).tolist() == [7.46, 19.91, 20.08, 20.25, 20.42]
    found = corrections(unlabelled)
    for part, value in (("SL", 1 / 0.7), ("SL2", 1 / 1.2), ("LL1", -0.01)):
        assert found[part].applied
        assert abs(found[part].value - value) < 2 * found[part].error


def test_unknown_orders_are_only_sorted_and_combined():
    result = stitch(Spectrum([9, 6, 9, 7, np.nan], [1, 5, 4, np.nan, 1], [1, 1, 2, 1, 1])).spectrum
    assert (result.wavelength.tolist(), result.segment) == ([6, 9], None)
    assert result.flux == pytest.approx([5, 1.6])
    assert len(stitch(Spectrum([], [])).spectrum.flux) == 0


@st.composite
def any_orders(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, unique=True))
    orders = smooth_orders(
        names,
        snr=draw(st.sampled_from([0.1, 1, 5, 100])),
        seed=draw(st.integers(0, 1000)),
        scales={"SL": draw(st.floats(0.05, 5))},
        offsets={draw(st.sampled_from(NAMES)): draw(st.floats(-0.05, 0.05))},
        trimmed=draw(st.booleans()),
    )
    orders = orders if draw(st.booleans()) else replace(orders, error=None)
    kept = np.random.default_rng(0).random(len(orders.flux)) < draw(st.sampled_from([0.3, 1]))
    return orders.take(kept)


@pytest.mark.filterwarnings("error")
@given(any_orders(), st.sampled_from([2.0**-20, 2.0**10]))
def test_any_subset_gives_a_sound_spectrum_whatever_the_unit_or_row_order(orders, unit):
    result = stitch(orders)
    spectrum = result.spectrum
    assert np.isfinite(spectrum.flux).all() and (np.diff(spectrum.wavelength) > 0).all()
    assert all(0.2 <= c.value <= 10 for c in result.corrections if c.kind == "scale")
    error = None if orders.error is None else orders.error * unit
    other = replace(orders, flux=orders.flux * unit, error=error)
    other = stitch(other.take(np.random.default_rng(0).permutation(len(other.flux)))).spectrum
    np.testing.assert_allclose(other.flux / unit, spectrum.flux, rtol=1e-6, atol=1e-12)
    assert stitch(spectrum).spectrum.flux.tolist() == spectrum.flux.tolist()

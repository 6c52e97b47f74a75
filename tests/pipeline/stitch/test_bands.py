import numpy as np
import pytest

from ideos.pipeline.core.instrument import MIRI_MRS
from ideos.pipeline.core.orders import covered_segments
from ideos.pipeline.core.pixels import concatenate
from ideos.pipeline.sample.average import combine
from ideos.pipeline.stitch.levelling import StitchOverride, stitch
from support.spectrum_files import MRS_GRIDS, continuum, mrs_band


def level(spectrum, low, high):
    pixels = (spectrum.wavelength > low) & (spectrum.wavelength < high)
    return np.median((spectrum.flux / continuum(spectrum.wavelength))[pixels])


@pytest.mark.parametrize("order", [1, -1])
def test_bands_are_levelled_and_joined_at_full_resolution(order):
    bands = [mrs_band(name, scale=0.8 if name < "2" else 1) for name in MRS_GRIDS][::order]
    found = stitch(concatenate(bands))
    spectrum = found.spectrum
    assert (spectrum.instrument, spectrum.segment) == (MIRI_MRS, None)
    assert covered_segments(spectrum) == MIRI_MRS.bands
    assert 0 < np.diff(spectrum.wavelength).min() < np.diff(spectrum.wavelength).max() < 0.01
    assert level(spectrum, 4.9, 5.5) == pytest.approx(1, abs=0.01)
    assert [c.segment for c in found.corrections if c.applied] == ["1C", "1B", "1A"]
    assert [joint.wavelength for joint in found.joints] == pytest.approx(MIRI_MRS.edges, abs=0.02)
    assert stitch(spectrum).spectrum is spectrum


def test_bands_that_do_not_meet_are_left_as_they_are():
    found = stitch(concatenate([mrs_band("1A", scale=2), mrs_band("2A")]))
    assert (found.corrections, found.joints, found.flags) == ((), (), ())
    assert covered_segments(found.spectrum) == ("1A", "2A")


def test_a_hole_does_not_part_a_band():
    blue = mrs_band("3A", scale=2)
    blue = blue.take(np.abs(blue.wavelength - 12.5) > 0.3)
    found = stitch(concatenate([blue, mrs_band("3B")]))
    assert level(found.spectrum, 11.6, 12.1) == pytest.approx(1, abs=0.01)
    assert found.flags == ("large_scale",)


def test_repeats_of_a_band_are_averaged():
    first = mrs_band("2B")
    spectrum = combine([first, mrs_band("2B", seed=1)])
    assert spectrum.instrument == MIRI_MRS
    np.testing.assert_allclose(spectrum.error, first.error / np.sqrt(2))


def test_shuffled_rows_are_only_sorted():
    band = mrs_band("2B")
    shuffled = band.take(np.random.default_rng(0).permutation(len(band.flux)))
    assert stitch(shuffled).spectrum.flux.tolist() == band.flux.tolist()


def test_a_band_can_be_overridden():
    override = StitchOverride(automatic=False, scales={"3A": 1.25})
    spectrum = stitch(concatenate([mrs_band("3A"), mrs_band("3B")]), override).spectrum
    assert level(spectrum, 11.6, 13) == pytest.approx(1.25, abs=0.01)

"""Stitching the overlapping bands of another instrument than the IRS, such as those of MIRI MRS."""

from functools import partial
from itertools import pairwise

import numpy as np

from ideos.pipeline.core.bands import band_name, merge_bands, split_bands
from ideos.pipeline.core.pixels import concatenate, median
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.stitch.corrections import StitchOverride, chosen, corrected, measured
from ideos.pipeline.stitch.mismatch import mismatch_in_band, overlap_band
from ideos.pipeline.stitch.records import Correction, Joint

_ANCHOR = 15.0  # µm. The band nearest to it is never changed, like LL2 in an IRS spectrum.
_SIGMAS = 3  # A chain of a dozen doubtful factors would bend a well calibrated spectrum.


def stitch_bands(
    spectrum: Spectrum, override: StitchOverride, *, automatic: bool
) -> tuple[Spectrum, tuple[Correction, ...], tuple[Joint, ...]]:
    """One spectrum at full resolution from a clean one, with its corrections and joints."""
    bands = merge_bands(split_bands(spectrum))
    names = [band_name(band) for band in bands]
    anchor = int(np.argmin([abs(median(band.wavelength) - _ANCHOR) for band in bands]))
    corrections = []
    for index in sorted(range(len(bands)), key=lambda index: abs(index - anchor)):
        inner = index + int(np.sign(anchor - index))
        reference = "" if index == anchor else names[inner]
        found = chosen(names[index], reference, override)
        shared = overlap_band(bands[index], bands[inner])
        if automatic and reference and shared is not None and not found:
            measure = partial(mismatch_in_band, bands[index], bands[inner], shared, kind="scale")
            found = [measured(names[index], reference, "scale", measure, sigmas=_SIGMAS)]
        for correction in found:
            bands[index] = corrected(bands[index], correction)
        corrections += found

    cuts, joints = [0.0], []
    for index, (blue, red) in enumerate(pairwise(bands)):
        # Each band is at its worst at its very end.
        cuts.append(max(float(blue.wavelength[-1] + red.wavelength[0]) / 2, cuts[-1]))
        if red.wavelength[0] <= blue.wavelength[-1]:
            joints.append(Joint(names[index], names[index + 1], cuts[-1]))
    parts = [
        band.take((band.wavelength > low) & (band.wavelength <= high))
        for band, (low, high) in zip(bands, pairwise([*cuts, np.inf]), strict=True)
    ]
    joined = concatenate([part for part in parts if len(part.flux)])
    return joined, tuple(corrections), tuple(joints)

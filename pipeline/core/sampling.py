"""What the wavelengths of a spectrum, in µm, tell of the instrument that took it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.instrument import AKARI_IRS, IRS, MIRI_LRS, MIRI_MRS, Instrument, general
from ideos.pipeline.core.irs import MAIN_SEGMENTS

Wavelengths = NDArray[Any]

WIDEST_RANGE = (2.5, 43.0)
IRS_SPAN = 8.0  # No IRS spectrum ends at more than this times its first wavelength.
MRS_RANGE = (4.86, 29.5)

_FEWEST_IN_A_RUN = 5
_FEWEST_PIXELS = 16
_NARROWEST_GAP = 0.02  # In ln(wavelength), as is the next.
_MRS_STEP = 1 / 2200  # MRS cubes are sampled at 1/2900 or finer, and IRS SH and LH at 1/1200.
_END_OF_SL = 13.5  # LL at z = 2 has the steps of SL, but ends before this.
_JWST_GRATINGS = general(2700)
_IRS_STEPS = np.array([(order.stop - order.start) / (order.pixels - 1) for order in MAIN_SEGMENTS])
_BASELINE = 4  # Pixels over which a step is taken, so that rounded wavelengths do.


def recognise(wavelength: Wavelengths) -> Instrument | None:
    """The instrument that samples a spectrum so; None if that does not show."""
    pixels = spectral_pixels(wavelength)
    inside = pixels[(pixels >= WIDEST_RANGE[0]) & (pixels <= WIDEST_RANGE[1])]
    if len(inside) < _FEWEST_PIXELS or is_blueshifted_irs(pixels):
        return None
    low, high, is_fine = inside[0], inside[-1], _step(inside) < _MRS_STEP
    if is_fine and MRS_RANGE[0] <= low and high <= MRS_RANGE[1]:
        return MIRI_MRS
    if low > 3.4 and 8 < high < 14.6 and _is_prism(inside[inside >= 5]):
        return MIRI_LRS
    has_irs_steps = _share_of_irs_steps(inside[inside > 5.1], 0.97, 1.12) > 0.6
    if inside[_FEWEST_IN_A_RUN] < 4.9:
        # A narrower spectrum that starts so early is more likely one in the rest frame.
        if (has_irs_steps and high > _END_OF_SL) or pixels[-1] > IRS_SPAN * pixels[0]:
            return _JWST_GRATINGS if is_fine else AKARI_IRS
        return None
    if has_irs_steps:
        return IRS
    # A resampled spectrum may still show MIRI's range: the IRS starts at 5.13 µm.
    if 4.95 <= low < 5.05 and 10 < high < 14.1:
        return MIRI_LRS
    if MRS_RANGE[0] <= low < 5.05 and 25 < high <= MRS_RANGE[1]:
        return as_sampled(inside)
    return None


def as_sampled(wavelength: Wavelengths) -> Instrument:
    """A spectrograph with two of these pixels to a resolution element."""
    resolving_power = 1 / (2 * _step(np.unique(wavelength)))
    return general(float(f"{np.clip(resolving_power, 10, 1e5):.2g}"))


def spectral_pixels(wavelength: Wavelengths) -> Wavelengths:
    """The distinct wavelengths, rising, without those that stand alone as photometry does."""
    pixels = np.unique(wavelength[(wavelength > 1e-30) & (wavelength < 1e30)])
    if len(pixels) < 2:
        return pixels[:0]
    gaps = np.diff(np.log(pixels)) > max(_NARROWEST_GAP, 4 * _step(pixels))
    run = np.concatenate([[0], np.cumsum(gaps)])
    return pixels[np.bincount(run)[run] >= _FEWEST_IN_A_RUN]


def is_blueshifted_irs(pixels: Wavelengths) -> bool:
    """Whether rising wavelengths are the IRS's own over some 1 + z, and so start below 5 µm."""
    if len(pixels) < _FEWEST_PIXELS or pixels[0] >= 5:
        return False
    steps = np.sort(pixels[_BASELINE:] - pixels[:-_BASELINE]) / _BASELINE
    return any(
        factor > 1.03
        and factor * pixels[0] > 5
        and _share_of_irs_steps(factor * pixels, 0.98, 1.02) > 0.7
        for step in (steps[len(steps) // 3], steps[2 * len(steps) // 3])
        for factor in _IRS_STEPS / step
    )


def _step(pixels: Wavelengths) -> float:
    """The usual step in ln(wavelength)."""
    steps = np.sort(np.diff(np.log(pixels)))
    return max(float(steps[len(steps) // 2]), 1e-9) if len(steps) else 1.0


def _share_of_irs_steps(pixels: Wavelengths, least: float, most: float) -> float:
    """The share of the steps that lie within these factors of the IRS's at their wavelength."""
    if len(pixels) < _FEWEST_PIXELS:
        return 0.0
    steps = (pixels[_BASELINE:] - pixels[:-_BASELINE]) / _BASELINE
    ratio = steps / _IRS_STEPS[IRS.pieces(pixels[:-_BASELINE])]
    return float(np.mean((ratio > least) & (ratio < most) & (pixels[_BASELINE:] < 41)))


def _is_prism(pixels: Wavelengths) -> bool:
    """Whether the pixels narrow steadily to the red, where those of gratings keep their width."""
    if len(pixels) < _FEWEST_PIXELS:
        return False
    blue, middle, red = (np.median(part) for part in np.array_split(np.diff(pixels), 3))
    return bool(blue > 1.04 * middle and middle > 1.02 * red and 0.008 < middle < 0.1)

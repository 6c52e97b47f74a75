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
_MRS_STEPS = np.array([0.0008, 0.0013, 0.0025, 0.006])  # By channel; up to half more at first.
_BASELINE = 4  # Pixels over which a step is taken, so that rounded wavelengths do.


def recognise(wavelength: Wavelengths, flux: NDArray[Any] | None = None) -> Instrument | None:
    """The likeliest instrument of a spectrum sampled so; None if that does not show."""
    pixels = spectral_pixels(wavelength)
    inside = pixels[(pixels >= WIDEST_RANGE[0]) & (pixels <= WIDEST_RANGE[1])]
    if len(inside) < _FEWEST_PIXELS or is_blueshifted_irs(pixels):
        return None
    low, high, is_fine = inside[0], inside[-1], _step(inside) < _MRS_STEP
    if is_fine and MRS_RANGE[0] <= low and high <= MRS_RANGE[1]:
        return IRS if low > IRS.usable[0] and _is_fine_irs(wavelength, flux) else MIRI_MRS
    if low > 3.4 and 8 < high < 14.6 and _is_prism(inside[inside >= 5]):
        return MIRI_LRS
    has_irs_steps = _share_of_irs_steps(inside[inside > 5.1], 0.97, 1.12) > 0.6
    if inside[_FEWEST_IN_A_RUN] < 4.9:
        # A narrower spectrum that starts so early is more likely one in the rest frame.
        if (has_irs_steps and high > _END_OF_SL) or pixels[-1] > IRS_SPAN * pixels[0]:
            return _JWST_GRATINGS if is_fine else AKARI_IRS
        return MIRI_MRS if is_fine and 5.5 < high <= MRS_RANGE[1] else None
    if has_irs_steps:
        return IRS
    # A resampled spectrum may still show MIRI's range: the IRS starts at 5.13 µm.
    if 4.95 <= low < 5.05 and 10 < high < 14.1:
        return MIRI_LRS
    if MRS_RANGE[0] <= low < 5.05 and 25 < high <= MRS_RANGE[1]:
        return as_sampled(inside)
    return None


def is_native(wavelength: Wavelengths, instrument: Instrument | None) -> bool:
    """Whether these are the instrument's own pixels, so that recognising it is no guess."""
    pixels = spectral_pixels(wavelength)
    if instrument == MIRI_MRS and len(pixels) >= _FEWEST_PIXELS:
        ratio = np.diff(pixels) / _MRS_STEPS[MIRI_MRS.pieces(pixels[1:]) // 3]
        return bool(np.mean((ratio > 0.9) & (ratio < 1.6)) > 0.6)
    if instrument == MIRI_LRS:
        return _is_prism(pixels[pixels >= 5])
    return instrument == IRS and _share_of_irs_steps(pixels[pixels > 5.1], 0.97, 1.12) > 0.6


def second_differences(wavelength: Wavelengths, flux: NDArray[Any]) -> NDArray[Any]:
    """(N - 2,) how far each pixel lies above the line through its two neighbours."""
    span = wavelength[2:] - wavelength[:-2]
    share = np.divide(wavelength[1:-1] - wavelength[:-2], span, out=0 * span, where=span != 0)
    return flux[1:-1] - flux[:-2] - share * (flux[2:] - flux[:-2])


def has_no_detail(wavelength: Wavelengths, flux: NDArray[Any], step: NDArray[Any]) -> bool:
    """Whether rising pixels vary far less from one to the next than over this (N,) step in µm.

    Noise and narrow lines vary as much; what was interpolated from pixels of that step does not.
    """
    if len(flux) < _FEWEST_PIXELS:
        return False
    far = np.abs(_above_surroundings(wavelength, flux, step))[1:-1]
    near = np.abs(second_differences(wavelength, flux))
    return bool(np.median(near) < 0.4 * np.median(far) and np.std(near) < 0.6 * np.std(far))


def _above_surroundings(
    wavelength: Wavelengths, flux: NDArray[Any], step: NDArray[Any]
) -> NDArray[Any]:
    """(N,) how far each pixel lies above the mean of the fluxes a step to either side."""
    blue, red = (np.interp(wavelength + side * step, wavelength, flux) for side in (-1, 1))
    return np.asarray(flux - (blue + red) / 2)


def _is_fine_irs(wavelength: Wavelengths, flux: NDArray[Any] | None) -> bool:
    """Whether pixels as fine as those of MRS were interpolated from the IRS's."""
    if flux is None or flux.shape != wavelength.shape or is_native(wavelength, MIRI_MRS):
        return False
    known = np.isfinite(wavelength) & (np.abs(flux) < 1e15)
    pixels, first = np.unique(wavelength[known], return_index=True)
    flux, step = flux[known][first], _IRS_STEPS[IRS.pieces(pixels)]
    return has_no_detail(pixels, flux, step) and _is_smooth(pixels, flux, step)


def _is_smooth(pixels: Wavelengths, flux: NDArray[Any], step: NDArray[Any]) -> bool:
    """Whether it has no line that is much narrower than this step."""
    sizes = [np.std(_above_surroundings(pixels, flux, step * part)) for part in (0.25, 1)]
    return bool(sizes[0] < 0.3 * sizes[1])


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

"""Which instrument took a spectrum, which of its pixels can be used, and whether its axis can."""

from dataclasses import replace

import numpy as np

from ideos.pipeline.core import sampling
from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS, Instrument
from ideos.pipeline.core.orders import WAVELENGTH_RANGE
from ideos.pipeline.core.pixels import distance_to
from ideos.pipeline.core.spectrum import Floats, Spectrum

_STATE_IT = "state the instrument in the source table or under [inputs] in ideos.toml"
_STRAY_PIXELS = 2
_SLACK = 1.01
_LRS_RANGE = (3.3, 15.0)
_MOST_FILTERS = 20


def settle_instrument(
    spectrum: Spectrum, stated: Instrument | None, default: Instrument | None, spelled: str | None
) -> tuple[Instrument, list[str]]:
    """The instrument, and a note if it is a guess.

    Args:
        stated: The one that the file's header names.
        default: The project's, for files that name none.
        spelled: The header's name for it, which may be unknown here.
    """
    wavelength = spectrum.wavelength
    if stated is not None and (stated != IRS or wavelength.min() > 4):
        return stated, []
    if stated is None and default is not None:
        return default, []
    found = sampling.recognise(wavelength, spectrum.flux)
    # An IRS spectrum keeps its header when another is joined to its blue end.
    if stated == IRS and found in (None, MIRI_LRS):
        return IRS, []
    if found and sampling.is_native(wavelength, found):
        return found, []
    if found is None and spelled:
        found = sampling.as_sampled(wavelength)
    found = found or IRS
    return found, [f"the instrument is taken for {found.label}; if it is another, {_STATE_IT}"]


def wrong_axis(wavelength: Floats, instrument: Instrument, *, is_stated: bool) -> str | None:
    """Why these cannot be the instrument's observed wavelengths in µm; None if they can.

    Pixels out of range are no fault in themselves: photometry, or a spectrum from the ultraviolet
    on. They are one where the spectrum looks like the instrument's own, but moved.
    """
    low, high = _range(instrument)
    if instrument == IRS and low <= wavelength.min() and wavelength.max() <= high:
        return None
    pixels = sampling.spectral_pixels(wavelength)
    pixels = pixels if len(pixels) else np.unique(wavelength)
    if instrument == MIRI_MRS:
        low, high = sampling.MRS_RANGE
    elif instrument == MIRI_LRS:
        low, high = _LRS_RANGE
    inside = (pixels >= low) & (pixels <= high)
    strays = ((pixels < low / _SLACK) | (pixels > high * _SLACK)).sum()
    is_wider = pixels[-1] > sampling.IRS_SPAN * pixels[0]
    if instrument == IRS:
        is_sound = not sampling.is_blueshifted_irs(pixels) and (strays <= _STRAY_PIXELS or is_wider)
    elif instrument in (MIRI_LRS, MIRI_MRS):
        is_sound = (~inside).sum() <= _STRAY_PIXELS or is_wider
    else:
        is_sound = is_wider or inside.mean() > 0.1
    if is_sound and inside.any():
        return None
    name = instrument.name if instrument in (IRS, MIRI_LRS, MIRI_MRS) else "mid-infrared"
    remedy = f"check the unit and the frame, or {_STATE_IT}"
    if low / 4 < pixels[0] < low and pixels[-1] < high:
        remedy = (
            f"check the unit and the frame: this seems to be {name} in the rest frame. Multiply the"
            " wavelengths by 1 + z, or head the file with '# Frame: rest' and '# Redshift: <z>'"
        )
        remedy += "" if is_stated else f". If it is from another instrument, {_STATE_IT}"
    return (
        f"expected observed {name} wavelengths, within {low:g}–{high:g} µm, got "
        f"{pixels[0]:.4g}–{pixels[-1]:.4g} µm; {remedy}"
    )


def in_range(spectrum: Spectrum, instrument: Instrument) -> tuple[Spectrum, list[str]]:
    """The instrument's spectrum without the pixels that are out of range, and a note of them."""
    low, high = _range(instrument)
    wavelength = spectrum.wavelength
    kept = (wavelength >= low) & (wavelength <= high)
    if spectrum.instrument != instrument:
        spectrum = replace(spectrum, instrument=instrument)
    if instrument == IRS and kept.all():
        return spectrum, []
    notes = [] if kept.all() else [f"{_pixels(~kept)} outside {low:g}–{high:g} µm not used"]
    if len(pixels := sampling.spectral_pixels(wavelength[kept])):
        # The pixels of the LRS prism grow far apart at its blue end.
        start = min(pixels[0], _LRS_RANGE[0]) if instrument == MIRI_LRS else pixels[0]
        apart = kept & ((wavelength < start) | (wavelength > pixels[-1]))
        if notes:  # There is photometry, then, and some of it may lie within the spectrum.
            apart |= np.isin(wavelength, _interlopers(pixels))
        notes += [f"{_pixels(apart)} taken for photometry and not used"] if apart.any() else []
        kept &= ~apart
    return spectrum.take(kept), notes


def _interlopers(pixels: Floats) -> Floats:
    """The few rising wavelengths, if any, that part one step of an even grid in two."""
    steps = np.diff(pixels)
    parted = steps[1:-2] + steps[2:-1]
    is_extra = (np.abs(steps[:-3] / parted - 1) < 0.05) & (np.abs(steps[3:] / parted - 1) < 0.05)
    # Where two IRS orders overlap, the pixels of one part the steps of the other.
    is_extra &= distance_to(np.log(IRS.edges), np.log(pixels[2:-2])) > 0.02
    return pixels[2:-2][is_extra] if is_extra.sum() <= _MOST_FILTERS else pixels[:0]


def _pixels(chosen: np.ndarray) -> str:
    return f"{chosen.sum()} pixel{'s' * int(chosen.sum() > 1)}"


def _range(instrument: Instrument) -> tuple[float, float]:
    return WAVELENGTH_RANGE if instrument == IRS else sampling.WIDEST_RANGE

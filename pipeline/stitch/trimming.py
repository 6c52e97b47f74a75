"""Taking the dead edges off untrimmed orders, as CASSIS has done since its version 6.

An order's response falls away before its pixels end: SL1 has lost a quarter of its flux at
14.5 µm, and two thirds at 15.1. Where untrimmed orders overlap, one of them is always in that
state. So the overlap is given up, and both forms of a spectrum are stitched from the same pixels.
"""

from collections.abc import Mapping
from itertools import pairwise

from ideos.pipeline.core.irs import MAIN_SEGMENTS, SEGMENT_INDEX, SEGMENTS
from ideos.pipeline.core.orders import is_untrimmed
from ideos.pipeline.core.spectrum import Spectrum

_FEWEST_PIXELS = 5
_ROUNDING = 0.002  # µm


def trimmed(orders: Mapping[str, Spectrum]) -> dict[str, Spectrum]:
    """The orders within their sound ranges; unchanged if they have been trimmed, by anyone."""
    return _cut(orders, _sound_ranges(orders))


def trimmed_to_meet(
    orders: Mapping[str, Spectrum], joints: Mapping[str, float]
) -> dict[str, Spectrum]:
    """The orders trimmed, but for what reaches to a neighbour that starts late, or to a joint.

    Args:
        joints: The user's, in µm, by names such as ``SL1-LL2``.
    """
    ranges = _sound_ranges(orders)
    for blue, red in pairwise(segment.name for segment in MAIN_SEGMENTS):
        if blue in ranges and red in ranges:
            (low, stop), (start, high) = ranges[blue], ranges[red]
            first, last = orders[red].wavelength[0], orders[blue].wavelength[-1]
            if joint := joints.get(f"{blue}-{red}"):
                stop, start = max(stop, joint), min(start, joint)
            elif first > start + 2 * _ROUNDING:
                stop = first - _ROUNDING
            elif last < stop - 2 * _ROUNDING:
                start = last + _ROUNDING
            ranges[blue], ranges[red] = (low, stop), (start, high)
    return _cut(orders, ranges)


def _sound_ranges(orders: Mapping[str, Spectrum]) -> dict[str, tuple[float, float]]:
    if not is_untrimmed({name: order.wavelength for name, order in orders.items()}):
        return {}
    segments = (SEGMENTS[SEGMENT_INDEX[name]] for name in orders)
    return {one.name: (one.start - _ROUNDING, one.stop + _ROUNDING) for one in segments}


def _cut(
    orders: Mapping[str, Spectrum], ranges: Mapping[str, tuple[float, float]]
) -> dict[str, Spectrum]:
    cut = dict(orders)
    for name, (low, high) in ranges.items():
        inside = (orders[name].wavelength > low) & (orders[name].wavelength < high)
        if inside.sum() >= _FEWEST_PIXELS:
            cut[name] = orders[name].take(inside)
    return cut

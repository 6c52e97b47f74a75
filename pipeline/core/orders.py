"""Which IRS order each pixel belongs to, where the file does not say so plainly."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.bands import covered_bands
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.irs import MAIN_SEGMENTS, ORDER_EDGES, SEGMENT_INDEX, SEGMENTS
from ideos.pipeline.core.pixels import median, run_starts, scatter, sort_pixels
from ideos.pipeline.core.spectrum import Floats, Spectrum

Labels = NDArray[np.uint8]

# The widest that each order can be before trimming, µm, in the order of SEGMENTS.
_REACH = np.array([(4.9, 8.0), (7.1, 8.9), (7.1, 15.6), (13.6, 22.0), (19.0, 22.2), (19.0, 43.0)])
WAVELENGTH_RANGE = (5.0, 43.0)

_MAIN = np.array([SEGMENT_INDEX[segment.name] for segment in MAIN_SEGMENTS], dtype=np.uint8)
_STARTS, _STOPS, _PIXELS = np.array([(s.start, s.stop, s.pixels) for s in SEGMENTS]).T[:, :, None]
_STEPS = (_STOPS - _STARTS) / (_PIXELS - 1)
_DEAD_BLUE, _DEAD_RED = np.array([s.dead_pixels for s in SEGMENTS]).T[:, :, None]
# No trimmed order, of any reduction, reaches beyond these, µm.
_DEAD_BEYOND = {"SL2": (5.19, 7.7), "SL1": (7.3, 14.4), "LL2": (13.9, 21.0), "LL1": (19.4, 38.2)}
_GRID_TOLERANCE = 0.0015  # µm: wavelengths saved with three decimals still match.
_FEWEST_PIXELS = 5
_SPLIT_SIGMA = 2.0


def nominal_orders(wavelength: Floats) -> Labels:
    """(N,) the main order that usually covers each wavelength."""
    return _MAIN[np.searchsorted(ORDER_EDGES, wavelength)]


def with_orders(spectrum: Spectrum) -> Spectrum:
    """The spectrum with its own orders or, if they are unknown, the nominal ones."""
    if spectrum.segment is not None:
        return spectrum
    labels = nominal_orders(spectrum.wavelength)
    return Spectrum(spectrum.wavelength, spectrum.flux, spectrum.error, labels)


def covered_segments(spectrum: Spectrum) -> tuple[str, ...]:
    """The names of a spectrum's orders or, if unknown, of the main orders whose range it covers.

    For another instrument than the IRS they are those of its bands, if it has any.
    """
    if spectrum.instrument != IRS:
        return covered_bands(spectrum)
    if spectrum.segment is None:
        present = np.bincount(nominal_orders(spectrum.wavelength)) >= _FEWEST_PIXELS
        present[nominal_orders(np.array([median(spectrum.wavelength)]))] = True
    else:
        present = np.bincount(spectrum.segment) > 0
    return tuple(SEGMENTS[index].name for index in np.flatnonzero(present))


def within_reach(wavelength: Floats, segment: Labels) -> bool:
    """Whether every pixel lies where its order can."""
    reach = _REACH[segment]
    return not ((wavelength < reach[:, 0]) | (wavelength > reach[:, 1])).any()


def is_untrimmed(orders: Mapping[str, Floats]) -> bool:
    """Whether orders, given as rising wavelengths by name, still have their dead edges."""
    main = {name: orders[name] for name in _DEAD_BEYOND if name in orders}
    overlap = any(blue[-1] > red[0] for blue, red in pairwise(main.values()))
    ends = ((grid[0], grid[-1], *_DEAD_BEYOND[name]) for name, grid in main.items())
    return overlap or any(first < low or last > high for first, last, low, high in ends)


def identify_order(wavelength: Floats) -> int | None:
    """The order that best matches these wavelengths, or None if no single order holds them."""
    low, high = wavelength.min(), wavelength.max()
    likeness = {
        index: (min(high, segment.stop) - max(low, segment.start))
        / (max(high, segment.stop) - min(low, segment.start))
        for index, segment in enumerate(SEGMENTS)
        if _REACH[index, 0] <= low and high <= _REACH[index, 1]
    }
    return max(likeness, key=likeness.__getitem__, default=None)


def orders_from_labels(wavelength: Floats, labels: Sequence[str]) -> Labels | None:
    """Orders from a table's own labels, whatever their numbering; None if they are not orders.

    Pixels with one label are one order, known by its wavelengths. A label may serve in both
    modules (``1`` for SL1 and LL1), or name a whole module.
    """
    names = np.array(labels)
    segment = np.zeros(len(names), dtype=np.uint8)
    distinct = np.unique(names)
    if len(distinct) > 3 * len(SEGMENTS):
        return None
    if len(distinct) == 2 and np.ptp(wavelength) > 20 and _has_dead_pixels(wavelength):
        return None  # Two modules: the wavelengths tell more than the labels do.
    for label in distinct:
        pixels = np.flatnonzero(names == label)
        pixels = pixels[np.argsort(wavelength[pixels])]
        gaps = np.flatnonzero(np.diff(np.log(wavelength[pixels])) > 0.2) + 1
        for run in np.split(pixels, gaps):
            values = wavelength[run]
            index = SEGMENT_INDEX.get(label)
            if index is None or not within_reach(values, np.array([index], dtype=np.uint8)):
                index = identify_order(values)
            if index is not None:
                segment[run] = index
            elif len(distinct) > 1 and values[-1] <= _REACH[2, 1]:
                segment[run] = np.minimum(nominal_orders(values), SEGMENT_INDEX["SL1"])
            elif len(distinct) > 1 and values[0] >= _REACH[3, 0]:
                segment[run] = np.maximum(nominal_orders(values), SEGMENT_INDEX["LL2"])
            else:
                return None
    return segment


def recover_orders(spectrum: Spectrum) -> Spectrum:
    """A clean spectrum with its orders labelled, if all its pixels are on the CASSIS grid.

    A wavelength that is there twice belongs to a main and a bonus order. The two are told apart
    where they lie clearly one above the other; otherwise both count for the main order.
    Untrimmed orders, on any grid, are also known by following one another in the rows.
    """
    if (labels := _untrimmed_runs(spectrum.wavelength)) is not None:
        return Spectrum(spectrum.wavelength, spectrum.flux, spectrum.error, labels)
    spectrum = sort_pixels(spectrum)
    if _has_dead_pixels(spectrum.wavelength):
        spectrum = spectrum.take(_live_pixels(spectrum))
    wavelength = spectrum.wavelength
    on_grid = _on_grid(wavelength)
    if not on_grid.any(axis=0).all():
        return spectrum
    in_main = on_grid[_MAIN]
    segment = np.where(in_main.any(axis=0), _MAIN[in_main.argmax(axis=0)], on_grid.argmax(axis=0))
    starts = run_starts(wavelength)
    pairs = starts[np.diff(starts, append=len(wavelength)) == 2]
    for main, bonus in (("SL1", "SL3"), ("LL1", "LL3")):
        own = segment == SEGMENT_INDEX[main]
        shared = pairs[own[pairs] & on_grid[SEGMENT_INDEX[bonus], pairs]]
        segment[_bonus_pixels(spectrum, shared, own)] = SEGMENT_INDEX[bonus]
    return Spectrum(wavelength, spectrum.flux, spectrum.error, segment)


def _on_grid(wavelength: Floats, *, untrimmed: bool = False) -> NDArray[np.bool_]:
    """(6, N) whether each wavelength is that of a pixel of each order, as CASSIS samples it."""
    first, last = -_DEAD_BLUE * untrimmed, _PIXELS - 1 + _DEAD_RED * untrimmed
    nearest = np.rint((wavelength - _STARTS) / _STEPS).clip(first, last)
    return np.abs(wavelength - _STARTS - nearest * _STEPS) < _GRID_TOLERANCE


def _has_dead_pixels(wavelength: Floats) -> bool:
    """Whether these are the wavelengths of an untrimmed CASSIS file, with orders that overlap."""
    if _on_grid(wavelength).any(axis=0).all():
        return False
    repeats = len(run_starts(np.sort(wavelength))) < len(wavelength)
    return repeats and bool(_on_grid(wavelength, untrimmed=True).any(axis=0).all())


def _live_pixels(spectrum: Spectrum) -> NDArray[np.bool_]:
    """(N,) the sorted pixels that a trimmed file has.

    Where a dead edge shares a wavelength with another order, it is the pixel that strays furthest.
    """
    wavelength, flux = spectrum.wavelength, spectrum.flux
    sound, present = (_on_grid(wavelength, untrimmed=dead).sum(axis=0) for dead in (False, True))
    live = sound > 0
    for first, end in pairwise([*run_starts(wavelength).tolist(), len(flux)]):
        if present[first] > sound[first] > 0 and end - first > sound[first]:
            level = median(flux[max(first - 4, 0) : end + 4])
            live[first + np.argsort(np.abs(flux[first:end] - level))[sound[first] :]] = False
    return live


def _untrimmed_runs(wavelength: Floats) -> Labels | None:
    """(N,) the orders, if the rows are untrimmed ones end to end; else None."""
    steps = np.diff(np.log(wavelength))
    steps = steps if np.sum(steps > 0) >= np.sum(steps < 0) else -steps
    breaks = np.flatnonzero((steps <= 0) | (steps > 0.2)) + 1
    if not 0 < len(breaks) < len(SEGMENTS):
        return None
    runs = [np.sort(run) for run in np.split(wavelength, breaks)]
    found = [identify_order(run) if len(run) >= _FEWEST_PIXELS else None for run in runs]
    orders = {SEGMENTS[i].name: run for i, run in zip(found, runs, strict=True) if i is not None}
    if len(orders) < len(runs) or not is_untrimmed(orders):
        return None
    return np.repeat(np.array(found, np.uint8), [len(run) for run in runs])


def _bonus_pixels(
    spectrum: Spectrum, pairs: NDArray[np.intp], main: NDArray[np.bool_]
) -> NDArray[np.intp]:
    """Of two clearly separate series of pixels, the one that the main order does not continue."""
    if len(pairs) < _FEWEST_PIXELS:
        return pairs[:0]
    wavelength, flux = spectrum.wavelength, spectrum.flux
    beyond = np.flatnonzero(main & (wavelength > wavelength[pairs[-1] + 1]))[:30]
    if len(beyond) < 30:
        return pairs[:0]
    lower = np.where(flux[pairs] <= flux[pairs + 1], pairs, pairs + 1)
    upper = 2 * pairs + 1 - lower
    apart = median(flux[upper] - flux[lower])
    if apart <= _SPLIT_SIGMA * np.sqrt(2) * scatter(flux[beyond]):
        return pairs[:0]
    misfits = []
    for series in (lower, upper):
        pixels = np.concatenate([series[-6:], beyond[:6]])
        x = wavelength[pixels] - wavelength[beyond[0]]
        misfits.append(np.std(flux[pixels] - np.polyval(np.polyfit(x, flux[pixels], 1), x)))
    if max(misfits) < 1.2 * min(misfits):
        return pairs[:0]
    return upper if misfits[0] < misfits[1] else lower

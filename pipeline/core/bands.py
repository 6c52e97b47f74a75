"""The bands of another instrument than the IRS. They carry no labels: each is a run of rows."""

from collections.abc import Sequence

import numpy as np

from ideos.pipeline.core.average import average
from ideos.pipeline.core.pixels import combine_repeats, concatenate, median
from ideos.pipeline.core.spectrum import Spectrum

_NARROWEST_GAP = 0.02  # In ln(wavelength).
_FEWEST_PIXELS = 5
_SHORTEST_MEAN_RUN = 20
_LEAST_COVER = 0.25  # Of a band's width; a neighbour's overlap covers less.


def split_bands(spectrum: Spectrum) -> list[Spectrum]:
    """The runs of rising wavelengths of a clean spectrum; one, if its rows are in no order."""
    steps = np.diff(np.log(spectrum.wavelength))
    rows = np.arange(len(spectrum.wavelength))
    if 2 * (steps < 0).sum() > len(steps):
        rows, steps = rows[::-1], -steps[::-1]
    if not len(steps) or _SHORTEST_MEAN_RUN * (steps < 0).sum() > len(steps):
        return [combine_repeats(spectrum)]
    breaks = (steps < 0) | (steps > max(_NARROWEST_GAP, 10 * median(steps)))
    runs = np.split(rows, np.flatnonzero(breaks) + 1)
    return [combine_repeats(spectrum.take(run)) for run in runs]


def merge_bands(runs: Sequence[Spectrum]) -> list[Spectrum]:
    """From blue to red, with the repeats of a band averaged and its fragments joined."""
    repeats: list[list[Spectrum]] = []
    for run in sorted(runs, key=lambda run: (run.wavelength[0] - run.wavelength[-1], *_ends(run))):
        same = next((found for found in repeats if _lies_in(run, found[0])), None)
        if same is None:
            repeats.append([run])
        elif len(run.flux) >= _FEWEST_PIXELS:  # Fewer are photometry, or stray rows.
            same.append(run)
    bands: list[Spectrum] = []
    for band in sorted(map(average, repeats), key=_ends):
        follows = bands and bands[-1].wavelength[-1] < band.wavelength[0]
        if follows and _piece(bands[-1]) == _piece(band):
            band = concatenate([bands.pop(), band])
        bands.append(band)
    return bands


def band_name(band: Spectrum) -> str:
    """The instrument's name for a band, or else its range."""
    names = band.instrument.bands
    return names[_piece(band)] if names else "{:.1f}-{:.1f} µm".format(*_ends(band))


def covered_bands(spectrum: Spectrum) -> tuple[str, ...]:
    """The names of the bands that a spectrum covers; none if the instrument names none."""
    instrument, wavelength = spectrum.instrument, spectrum.wavelength
    if not instrument.bands:
        return ()
    widths = np.diff([instrument.usable[0], *instrument.edges, instrument.usable[1]])
    pieces = instrument.pieces(wavelength)
    covered = [
        index
        for index in np.unique(pieces)
        if np.ptp(wavelength[pieces == index]) > _LEAST_COVER * widths[index]
    ]
    return tuple(instrument.bands[index] for index in covered or [_piece(spectrum)])


def _ends(band: Spectrum) -> tuple[float, float]:
    return float(band.wavelength[0]), float(band.wavelength[-1])


def _piece(band: Spectrum) -> int:
    return int(band.instrument.pieces(np.array(median(band.wavelength))))


def _lies_in(run: Spectrum, wider: Spectrum) -> bool:
    (low, high), (start, stop) = _ends(run), _ends(wider)
    return min(high, stop) - max(low, start) >= (high - low) / 2

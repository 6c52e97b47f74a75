"""The checks that a spectrum passes whatever its format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.orders import (
    WAVELENGTH_RANGE,
    covered_segments,
    recover_orders,
    within_reach,
)
from ideos.pipeline.core.pixels import clean, combine_repeats, median, run_starts
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.inputs.records import Header, Observation

FEWEST_PIXELS = 8
_PADDING_PIXELS = 5
_NO_DATA = (-9999.0, -999.0, -99.0, -99.99, -999.99, -9999.99, -99999.0)
_SUFFIXES = re.compile(r"(?<=.)(?:\.ideos|\.tar)?\.[A-Za-z][A-Za-z0-9]{0,6}?(?:\.gz)?$", re.I)


class UnusableError(InputError):
    """A readable file that is not a low-resolution IRS spectrum; ``reason`` is a short code."""

    def __init__(self, file: object, cause: str, reason: str = "not_spectrum") -> None:
        super().__init__(file, cause)
        self.reason = reason


@dataclass(frozen=True)
class Reading:
    """What a reader found: the pixels as they are in the file, and fields of a `Header`."""

    format: str
    spectrum: Spectrum
    fields: Mapping[str, Any]


def high_resolution(file: str) -> UnusableError:
    """The refusal of a spectrum from the SH and LH modules."""
    cause = "a high-resolution spectrum; only the low-resolution modules (SL, LL) are used"
    return UnusableError(file, cause, "high_resolution")


def mask_no_data(values: Floats) -> Floats:
    """With NaN for the numbers, such as -9999, that stand for no value."""
    return np.where(np.isin(np.round(values, 2), _NO_DATA), np.nan, values)


def make_observation(reading: Reading, file: str, sha256: str) -> Observation:
    """The observation, with finite pixels sorted by order and wavelength."""
    spectrum = clean(reading.spectrum)
    _check_count(spectrum, file)
    _check_wavelengths(spectrum, file)
    if spectrum.segment is None:
        spectrum = recover_orders(spectrum)
    spectrum = _without_padding(combine_repeats(spectrum))
    _check_count(spectrum, file)
    fields = {"id": _SUFFIXES.sub("", PurePosixPath(file).name), **reading.fields}
    segments = covered_segments(spectrum)
    header = Header(file=file, sha256=sha256, format=reading.format, segments=segments, **fields)
    return Observation(header, replace(spectrum, stitched=reading.spectrum.stitched))


def _without_padding(spectrum: Spectrum) -> Spectrum:
    """Without the runs of exact zeros with which tables fill the orders that were not observed."""
    zero = spectrum.flux == 0
    if zero.sum() < _PADDING_PIXELS:
        return spectrum
    run = np.cumsum(~zero)
    return spectrum.take(~zero | (np.bincount(run, zero)[run] < _PADDING_PIXELS))


def _check_count(spectrum: Spectrum, file: str) -> None:
    if len(spectrum.flux) < FEWEST_PIXELS:
        cause = f"expected at least {FEWEST_PIXELS} pixels with data, got {len(spectrum.flux)}"
        raise UnusableError(file, cause, "no_data")


def _check_wavelengths(spectrum: Spectrum, file: str) -> None:
    wavelength = np.unique(spectrum.wavelength)
    low, high = WAVELENGTH_RANGE
    if wavelength[0] < low or wavelength[-1] > high:
        raise UnusableError(
            file,
            f"expected observed IRS wavelengths, within {low:g}–{high:g} µm, got "
            f"{wavelength[0]:.4g}–{wavelength[-1]:.4g} µm; check the unit and the frame",
            "wavelengths",
        )
    if spectrum.segment is not None and not within_reach(spectrum.wavelength, spectrum.segment):
        raise UnusableError(file, "some wavelengths lie outside their IRS order", "wavelengths")
    # SH starts at 9.9 µm, and its pixels are four times finer than the finest of SL and LL.
    steps = np.diff(np.log(wavelength[run_starts(wavelength)]))
    if wavelength[0] > 9.5 and len(steps) > 50 and median(steps) < 1 / 700:
        raise high_resolution(file)

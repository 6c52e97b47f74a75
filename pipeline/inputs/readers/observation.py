"""The checks that a spectrum passes whatever its format."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ideos.pipeline.core.bands import merge_bands, split_bands
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import IRS, Instrument
from ideos.pipeline.core.made_up import without_made_up
from ideos.pipeline.core.orders import (
    covered_segments,
    identify_order,
    recover_orders,
    within_reach,
)
from ideos.pipeline.core.pixels import clean, combine_repeats, concatenate, median, run_starts
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers.coverage import in_range, settle_instrument, wrong_axis
from ideos.pipeline.inputs.readers.parts import shared_name
from ideos.pipeline.inputs.records import Header, Observation

FEWEST_PIXELS = 8
_PADDING_PIXELS = 5
_SUFFIXES = re.compile(r"(?<=.)(?:\.ideos|\.tar)?\.[A-Za-z][A-Za-z0-9]{0,6}?(?:\.gz)?$", re.I)


class UnusableError(InputError):
    """A readable file that is not a spectrum that can be measured; ``reason`` is a short code."""

    def __init__(self, file: object, cause: str, reason: str = "not_spectrum") -> None:
        super().__init__(file, cause)
        self.reason = reason


@dataclass(frozen=True)
class Reading:
    """What a reader found: the pixels as they are in the file, and fields of a `Header`.

    Attributes:
        instrument: The one that the header names, if that is known here.
        instrument_name: The header's name for it, known or not.
    """

    format: str
    spectrum: Spectrum
    fields: Mapping[str, Any]
    instrument: Instrument | None = None
    instrument_name: str | None = None


def high_resolution(file: str) -> UnusableError:
    """The refusal of a spectrum from the SH and LH modules."""
    cause = "a high-resolution spectrum; only the low-resolution modules (SL, LL) are used"
    return UnusableError(file, cause, "high_resolution")


def stem_of(file: str) -> str:
    """A file's name without its folder and suffixes, which is the id of a plain spectrum."""
    return _SUFFIXES.sub("", PurePosixPath(file).name)


def make_observation(
    reading: Reading,
    file: str,
    sha256: str,
    instrument: Instrument | None = None,
    default: Instrument | None = None,
) -> Observation:
    """The observation, with finite pixels sorted by order or band, and then by wavelength."""
    fields = {"id": stem_of(file), "flags": (), "notes": (), **reading.fields}
    spectrum = clean(reading.spectrum)
    _check_count(spectrum, file, fields["notes"])
    guessed: list[str] = []
    is_stated = bool(instrument or reading.instrument or default)
    if instrument is None:
        instrument, guessed = settle_instrument(
            spectrum, reading.instrument, default, reading.instrument_name
        )
    if cause := wrong_axis(spectrum.wavelength, instrument, is_stated=is_stated):
        raise UnusableError(file, cause, "wavelengths")
    spectrum, dropped = in_range(spectrum, instrument)
    _check_count(spectrum, file, dropped)
    if instrument == IRS:
        _check_orders(spectrum, file)
    spectrum, made_up = without_made_up(_without_padding(spectrum))
    _check_count(spectrum, file, made_up)
    is_stitched = reading.spectrum.stitched or spectrum.stitched
    fields["flags"] += spectrum.flags + ("instrument_guessed",) * bool(guessed)
    if instrument == IRS:
        if spectrum.segment is None:
            spectrum = recover_orders(spectrum)
        spectrum = _without_padding(combine_repeats(spectrum))
    else:
        spectrum = concatenate(merge_bands(split_bands(spectrum)))
    _check_count(spectrum, file)
    fields["notes"] = (*fields["notes"], *guessed, *dropped, *made_up)
    fields["flags"] += ("out_of_range",) if dropped else ()
    fields |= {"segments": covered_segments(spectrum), "instrument": instrument.name}
    header = Header(file=file, sha256=sha256, format=reading.format, **fields)
    if "id" not in reading.fields and header.part_of is None:
        header = replace(header, part_of=shared_name(header, spectrum.wavelength))
    if header.part_of and instrument == IRS and spectrum.segment is None:
        # An untrimmed order reaches into the usual range of the next.
        order = identify_order(spectrum.wavelength)
        if order is not None:
            spectrum = replace(spectrum, segment=np.full(len(spectrum.flux), order, np.uint8))
            header = replace(header, segments=covered_segments(spectrum))
    return Observation(header, replace(spectrum, stitched=is_stitched))


def _without_padding(spectrum: Spectrum) -> Spectrum:
    """The spectrum, less the runs of zeros with which tables fill unobserved orders."""
    zero = spectrum.flux == 0
    if zero.sum() < _PADDING_PIXELS:
        return spectrum
    run = np.cumsum(~zero)
    return spectrum.take(~zero | (np.bincount(run, zero)[run] < _PADDING_PIXELS))


def _check_count(spectrum: Spectrum, file: str, notes: Sequence[str] = ()) -> None:
    if len(spectrum.flux) < FEWEST_PIXELS:
        cause = f"expected at least {FEWEST_PIXELS} pixels with data, got {len(spectrum.flux)}"
        raise UnusableError(file, "; ".join([cause, *notes]), "no_data")


def _check_orders(spectrum: Spectrum, file: str) -> None:
    if spectrum.segment is not None and not within_reach(spectrum.wavelength, spectrum.segment):
        raise UnusableError(file, "some wavelengths lie outside their IRS order", "wavelengths")
    # SH starts at 9.9 µm, and its pixels are four times finer than the finest of SL and LL.
    if spectrum.wavelength.min() > 9.5:
        wavelength = np.unique(spectrum.wavelength)
        steps = np.diff(np.log(wavelength[run_starts(wavelength)]))
        if len(steps) > 50 and median(steps) < 1 / 700:
            raise high_resolution(file)

"""Spectra in tables: plain ones, and those of CASSIS, IDEOS, the Heritage Archive and JWST."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.orders import (
    WAVELENGTH_RANGE,
    Labels,
    nominal_orders,
    orders_from_labels,
)
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.inputs.readers import keywords, several
from ideos.pipeline.inputs.readers.heritage import heritage_fields, is_heritage
from ideos.pipeline.inputs.readers.ideos_mrt import ideos_fields, is_ideos
from ideos.pipeline.inputs.readers.jwst import is_x1d, target_slits, x1d_fields, x1d_flags
from ideos.pipeline.inputs.readers.observation import Reading, UnusableError
from ideos.pipeline.inputs.readers.quality import bad_pixels
from ideos.pipeline.inputs.readers.spectrum_columns import SPECTRUM_COLUMNS, janskys, microns
from ideos.pipeline.inputs.readers.target import (
    instrument_keyword,
    is_creta,
    stated_instrument,
    target_fields,
)
from ideos.pipeline.tables import MissingColumnsError, Table, parse_table
from ideos.pipeline.tables.read import unread_tables
from ideos.pipeline.tables.table import NO_HEADINGS

_LIKE_FLAGS = r"mask|flag|qual|(?<![a-z])(?:dq|bad)"
_LIKE_ERRORS = r"var|weight|wgt|err|unc|sig"
_REST_FRAME = re.compile(r"(?<![a-z])rest[ _-]?(?:frame|wave|lam)|(?:wave|lam)\w*_rest", re.I)
_SENTENCE = re.compile(rb"(?m)^(?![#\\%]|.{0,500}(?:[,;]\S|\t)).{0,500}?(?: [a-z]{1,20}){4}")
_NUMBERS = re.compile(rb"(?m)^.{0,30}?\d[.,]\d{1,20}[ \t,;|]{1,30}-?\d")


def read_tabular(data: bytes, file: str) -> Reading:
    """The spectrum in a table of any format, in the observed frame."""
    try:
        table = _parse(data, file)
    except InputError as failure:
        if _is_prose(data):
            raise UnusableError(file, "text, not a table of wavelengths and fluxes") from failure
        raise
    spectrum, flags, notes = _pixels(table)
    if table.others:
        parts = [spectrum, *(_pixels(other)[0] for other in table.others)]
        if is_x1d(table) or several.are_complementary(parts):
            spectrum = several.joined(parts)
        else:
            notes += [text.removeprefix(f"{file}: ") for text in unread_tables(table)]
    kind, fields = _describe(table, file)
    if kind == "cassis_vo" and spectrum.segment is None:
        spectrum = several.joined([spectrum])
    if is_x1d(table):
        more, said = x1d_flags(table.keywords)
        flags, notes = flags + more, notes + said
    fields |= {"flags": flags, "notes": (*fields.get("notes", ()), *notes)}
    is_irs = kind.startswith(("cassis", "ideos")) or is_heritage(table.keywords)
    return Reading(
        kind,
        replace(spectrum, stitched=is_ideos(table)),
        fields,
        IRS if is_irs else stated_instrument(table.keywords),
        instrument_keyword(table.keywords),
    )


def _pixels(table: Table) -> tuple[Spectrum, tuple[str, ...], list[str]]:
    """The rows that are not flagged, labelled as if the IRS's; the header's flags; and notes."""
    wavelength, in_janskys = microns(table), is_x1d(table) or is_creta(table)
    flux, error, is_absolute = janskys(table, wavelength, "Jy" if in_janskys else None)
    # A release's own file gives the fluxes of an unknown unit as if they were in Jy.
    is_absolute &= "flux_unit_unknown" not in table.keywords.get("FLAGS", "")
    is_jwst = is_x1d(table) or table.keywords.get("TELESCOP", "").upper() == "JWST"
    bad, notes = bad_pixels(table, is_jwst=is_jwst)
    if 4 * bad.sum() > len(bad):
        notes.append(f"{bad.sum()} of its {len(bad)} pixels are flagged as bad and not used")
    if (others := several.strangers(table)).any():
        notes.append(f"{others.sum()} of its rows have another id or name and are not used")
        bad |= others
    likeness = _LIKE_FLAGS if error is not None else f"{_LIKE_FLAGS}|{_LIKE_ERRORS}"
    if unread := [repr(h[:40]) for h in table.unread_headings if re.search(likeness, h, re.I)]:
        notes.append(f"these columns are not read as flags or errors: {', '.join(unread[:6])}")
    wavelength = wavelength * _frame_factor(table)
    rows = np.flatnonzero(np.isfinite(wavelength) & (wavelength > 0))
    segment = _segments(table, wavelength, rows)
    spectrum = Spectrum(wavelength, np.where(bad, np.nan, flux), error, segment, instrument=IRS)
    return spectrum.take(rows), () if is_absolute else ("flux_unit_unknown",), notes


def _parse(data: bytes, file: str) -> Table:
    unnamed = ("wavelength", "flux", "error")
    try:
        table = parse_table(
            data, file, SPECTRUM_COLUMNS, unnamed=unnamed, max_rows=limits.SPECTRUM_ROWS
        )
        lists_files = table.has("file") or "spectrum" in map(str.lower, table.grid.headings)
        if lists_files and not table.has("wavelength"):
            cause = "a source table, not a spectrum; to use it, give it as the input"
            raise UnusableError(file, cause)
        table.require("wavelength", next(filter(table.has, ("brightness", "mended")), "flux"))
    except MissingColumnsError as error:
        cause = f"not a spectrum with wavelength and flux: {error.cause}"
        if error.cause.endswith(NO_HEADINGS):
            cause += "; if it is one, add a first line such as 'wavelength flux error order'"
        raise UnusableError(file, cause) from error
    table = target_slits(table)
    several.check_one_source(table)
    return table


def _is_prose(data: bytes) -> bool:
    """Whether it is a README or the like, with more lines of words than of numbers."""
    start = data[:20_000]
    if b"\0" in start or start.lstrip().startswith((b"<", b"SIMPLE", b"PK")):
        return False
    return len(_SENTENCE.findall(start)) > len(_NUMBERS.findall(start))


def _frame_factor(table: Table) -> float:
    """1 + z for a rest-frame spectrum, which would otherwise be measured at z = 0."""
    frame = keywords.text(table.keywords, "FRAME", "SPECSYS")
    comments = "\n".join(table.grid.preamble)
    heading = table.heading("wavelength").lower()
    if frame is None and "rest" in heading:
        frame = "rest"
    if frame is not None:
        at_rest = frame.lower().startswith(("rest", "source")) or "rest" in heading
    else:
        observed = "obs" in heading or "observed" in comments.lower()
        at_rest = not observed and _REST_FRAME.search(comments) is not None
    if not at_rest:
        return 1.0
    z = keywords.number(table.keywords, "REDSHIFT", "Z")
    if frame is None or z is None or not -0.1 < z < 20:
        raise InputError(
            table.file,
            "the header speaks of the rest frame; expected observed wavelengths (say so with "
            "'# Frame: observed'), or the lines '# Frame: rest' and '# Redshift: <z>'",
        )
    return 1 + z


def _segments(table: Table, wavelength: Floats, rows: np.ndarray) -> Labels | None:
    """(N,) each row's order, by the labels of those ``rows`` that the IRS can have measured."""
    low, high = WAVELENGTH_RANGE
    rows = rows[(wavelength[rows] >= low) & (wavelength[rows] <= high)]
    if not (table.has("segment") or table.has("module")) or not len(rows):
        return None
    modules, orders = table.text("module"), table.text("segment")
    labels = [f"{modules[row] or ''}{orders[row] or ''}".upper() for row in rows]
    found = orders_from_labels(wavelength[rows], labels)
    if found is None:
        return None
    segment = nominal_orders(wavelength)
    segment[rows] = found
    return segment


def _describe(table: Table, file: str) -> tuple[str, dict[str, Any]]:
    """The name of the format, and the `Header` fields."""
    stated = table.keywords
    if is_ideos(table):
        return "ideos_mrt", ideos_fields(table)
    if "AORKEY" in stated and "CASVE" in stated:
        kind = "cassis_vo" if table.grid.format == "fits" else "cassis_ipac"
        fields = keywords.cassis_fields(stated, file)
        return kind, {**fields, "extraction": keywords.extraction_named(file)}
    fields, notes = target_fields(table)
    fields["notes"] = tuple(notes)
    if is_x1d(table):
        return "jwst_x1d", fields | x1d_fields(stated, file)
    if is_heritage(stated):
        fields |= heritage_fields(stated, file)
    return table.grid.format, fields

"""Spectra in tables: plain ones, CASSIS IPAC and VO tables, and IDEOS spectra."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.orders import Labels, identify_order, orders_from_labels
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.inputs.readers import keywords
from ideos.pipeline.inputs.readers.ideos_mrt import ideos_fields, is_ideos
from ideos.pipeline.inputs.readers.observation import Reading, UnusableError, mask_no_data
from ideos.pipeline.inputs.readers.units import flux_factor, wavelength_factor
from ideos.pipeline.tables import Columns, MissingColumnsError, Table, parse_table
from ideos.pipeline.tables.table import NO_HEADINGS

_WAVES = ("wavelength", "wave", "lambda", "lam", "wl", "wav", "wavelen", "wvl")
_FLUXES = ("flux", "flux density", "fnu", "snu", "flux nu", "flam", "flambda", "f")
_ERRORS = ("error", "err", "uncertainty", "unc", "sigma", "sig", "rms", "noise", "stddev", "e")
SPECTRUM_COLUMNS: Columns = {
    "wavelength": (
        *(f"{wave} {frame}" for wave in _WAVES for frame in ("obs", "observed")),
        *(f"{frame} {wave}" for wave in _WAVES for frame in ("obs", "observed")),
        *_WAVES,
        *("wavelengths", "spectral axis", "w", "micron", "microns"),
        *(name for wave in _WAVES for name in (f"rest {wave}", f"{wave} rest")),
    ),
    "flux": (*_FLUXES, "flux obs", "observed flux", "fluxes", "spectrum"),
    "error": (
        "errrms",
        *("error rms", "rms error", "stat error", "err stat", "error stat"),
        *(f"{flux} {error}" for flux in _FLUXES for error in _ERRORS),
        *(f"{error} {flux}" for flux in _FLUXES for error in (*_ERRORS, "d")),
        *_ERRORS,
        *("errors", "error rms sys"),
    ),
    "segment": ("strip", "order", "irs order", "spectral order"),
    "module": (),
    "id": ("source", "source id", "object", "name"),
    "file": (),
}
_FLUX_SPELLED_PER_WAVELENGTH = re.compile(r"f[\W_]*(?:lam|λ)", re.IGNORECASE)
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
    values = table.numbers("wavelength")
    wavelength = values * wavelength_factor(table.unit("wavelength"), values, file)
    flux_unit = table.unit("flux") or table.keywords.get("BUNIT") or table.unit("error")
    factor = flux_factor(flux_unit, wavelength, file)
    if not flux_unit and _FLUX_SPELLED_PER_WAVELENGTH.match(table.heading("flux")):
        raise InputError(file, "a flux per wavelength needs its unit, as in 'flam (W/m2/um)'")
    flux = mask_no_data(table.numbers("flux")) * (1.0 if factor is None else factor)
    error = None
    if table.has("error"):
        error_factor = flux_factor(table.unit("error") or flux_unit, wavelength, file)
        error = table.numbers("error") * (1.0 if error_factor is None else error_factor)
    wavelength = wavelength * _frame_factor(table)
    rows = np.flatnonzero(np.isfinite(wavelength) & (wavelength > 0))
    spectrum = Spectrum(wavelength, flux, error).take(rows)
    segment = _segments(table, spectrum.wavelength, rows)
    kind, fields = _describe(table, file)
    if kind == "cassis_vo" and segment is None and len(rows):
        order = identify_order(spectrum.wavelength)
        segment = None if order is None else np.full(len(rows), order, dtype=np.uint8)
    fields["flags"] = ("flux_unit_unknown",) if factor is None else ()
    return Reading(kind, replace(spectrum, segment=segment, stitched=is_ideos(table)), fields)


def _parse(data: bytes, file: str) -> Table:
    unnamed = ("wavelength", "flux", "error")
    try:
        table = parse_table(
            data, file, SPECTRUM_COLUMNS, unnamed=unnamed, max_rows=limits.SPECTRUM_ROWS
        )
        if table.has("file") and not table.has("wavelength"):
            cause = "a source table, not a spectrum; to use it, give it as the input"
            raise UnusableError(file, cause)
        table.require("wavelength", "flux")
    except MissingColumnsError as error:
        cause = f"not a spectrum with wavelength and flux: {error.cause}"
        if error.cause.endswith(NO_HEADINGS):
            cause += "; if it is one, add a first line such as 'wavelength flux error order'"
        raise UnusableError(file, cause) from error
    names = {row[table.matches["id"].index] for row in table.grid.rows} if table.has("id") else ()
    if 1 < len(set(names) - {""}) < len(table) / 10:
        raise InputError(file, f"holds the spectra of {len(names)} sources; give each its own file")
    return table


def _is_prose(data: bytes) -> bool:
    """Whether it is a README or the like, with more lines of words than of numbers."""
    start = data[:20_000]
    if b"\0" in start or start.lstrip().startswith((b"<", b"SIMPLE")):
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
    if not (table.has("segment") or table.has("module")) or not len(rows):
        return None
    modules, orders = table.text("module"), table.text("segment")
    labels = [f"{modules[row] or ''}{orders[row] or ''}".upper() for row in rows]
    return orders_from_labels(wavelength, labels)


def _describe(table: Table, file: str) -> tuple[str, dict[str, Any]]:
    """The name of the format, and the `Header` fields."""
    stated = table.keywords
    if is_ideos(table):
        return "ideos_mrt", ideos_fields(table)
    if "AORKEY" in stated and "CASVE" in stated:
        kind = "cassis_vo" if table.grid.format == "fits" else "cassis_ipac"
        fields = keywords.cassis_fields(stated, file)
        return kind, {**fields, "extraction": keywords.extraction_named(file)}
    ra, dec = keywords.position(keywords.text(stated, "RA"), keywords.text(stated, "DEC"))
    name = keywords.text(stated, "OBJECT", "TARGET", "NAME")
    fields = {"name": name, "ra": ra, "dec": dec, "simulated": keywords.is_simulated(stated)}
    return table.grid.format, fields

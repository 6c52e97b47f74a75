"""CASSIS FITS files: an image with a row for each pixel and columns named in the header."""

import numpy as np

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.inputs.readers.keywords import Keywords, cassis_fields, extraction_named, number
from ideos.pipeline.inputs.readers.observation import Reading, high_resolution
from ideos.pipeline.inputs.readers.units import flux_factor

_TYPES = {"-32": ">f4", "-64": ">f8"}
_NO_SKY = -9999


def is_cassis_image(keywords: Keywords) -> bool:
    """Whether a primary header is that of a CASSIS spectrum."""
    return "COL01DEF" in keywords and keywords.get("NAXIS") == "2"


def read_cassis_fits(data: bytes, keywords: Keywords, start: int, file: str) -> Reading:
    """The spectrum in the primary image, which begins ``start`` bytes into the file."""
    columns = _columns(data, keywords, start, file)
    if "irs_order" in columns:
        raise high_resolution(file)
    for name in ("wavelength", "flux", "module", "order"):
        if name not in columns:
            raise InputError(file, f"no {name!r} column; got {', '.join(map(repr, columns))}")
    wavelength, flux = columns["wavelength"], columns["flux"]
    segment = np.full(len(flux), -1)
    for index, order in enumerate(SEGMENTS):
        segment[(columns["module"] == order.module_code) & (columns["order"] == order.order)] = (
            index
        )
    measured = np.isfinite(flux) & (flux != _NO_SKY) & (wavelength > 0)
    for row in np.flatnonzero(measured & (segment < 0))[:1]:
        codes = f"module {columns['module'][row]:g}, order {columns['order'][row]:g}"
        raise InputError(file, f"row {row + 1}: {codes} is not a low-resolution IRS order")
    to_jy, is_absolute = flux_factor(keywords.get("BUNIT") or "Jy", wavelength, file)
    error = columns.get("error (rms)", columns.get("error (rms+sys)"))
    spectrum = Spectrum(
        wavelength, flux * to_jy, None if error is None else error * to_jy, np.maximum(segment, 0)
    )
    # No keyword names the extraction, but the tapered column leaves the sky column unfilled.
    tapered = "sky" in columns and bool((columns["sky"] == _NO_SKY).any())
    fields = cassis_fields(keywords, file)
    fields["extraction"] = "tapered" if tapered else extraction_named(file) or "optimal"
    fields["flags"] = () if is_absolute else ("flux_unit_unknown",)
    return Reading("cassis_fits", spectrum.take(measured), fields, IRS)


def _columns(data: bytes, keywords: Keywords, start: int, file: str) -> dict[str, Floats]:
    width, rows = (int(number(keywords, name) or 0) for name in ("NAXIS1", "NAXIS2"))
    kind = _TYPES.get(keywords.get("BITPIX", ""))
    if kind is None or not 0 < width < 100 or rows < 0:
        got = f"{rows} × {width} with BITPIX {keywords.get('BITPIX')}"
        raise InputError(file, f"expected an N × 16 image of floats, got {got}")
    limits.check_rows(rows, file, limit=limits.SPECTRUM_ROWS)
    end = start + rows * width * np.dtype(kind).itemsize
    if len(data) < end:
        raise InputError(file, f"the file is truncated: expected {end:,} bytes, got {len(data):,}")
    with np.errstate(invalid="ignore"):
        image = np.frombuffer(data[start:end], kind).reshape(rows, width).T.astype(float)
    names = (keywords.get(f"COL{index + 1:02d}DEF", "").lower() for index in range(width))
    return {name: column for name, column in zip(names, image, strict=True) if name}

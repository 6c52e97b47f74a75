"""Stitched spectra and Q(z) as FITS tables: a file per source, and one for all."""

import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import starmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.builder.release.data.fits import binary_table, to_ascii
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.metadata import Keyword, identity_keywords, keywords
from ideos.pipeline.catalog.columns import COLUMN, QZ, SPECTRA, Schema
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import published_redshift
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.result import Curves
from ideos.pipeline.sample.merge import SOURCE_FLAGS

_SEGMENT_NAMES = np.array([segment.name for segment in SEGMENTS], "S3")
_PIXEL = [("wavelength", ">f4"), ("flux", ">f4"), ("error", ">f4"), ("segment", "S3")]
_UTYPES = tuple(
    f"Spectrum.Data.{name}"
    for name in ("SpectralAxis.Value", "FluxAxis.Value", "FluxAxis.Accuracy.StatError")
)
_CURVES = ("z", "q", "posterior")

BULK_SPECTRA = "spectra.fits"


def spectrum_path(source_id: str) -> str:
    """Where a source's spectrum is, relative to the release."""
    return f"spectra/{file_stem(source_id)}.fits"


def qz_path(source_id: str) -> str:
    """Where a fitted source's Q(z) is, relative to the release."""
    return f"qz/{file_stem(source_id)}.fits"


def source_files(entry: Entry, info: ReleaseInfo) -> dict[str, bytes]:
    """The source's spectrum and, if it was fitted, its Q(z), by their paths in the release."""
    source, curves = entry.source, entry.redshift.curves
    header = identity_keywords(info) + keywords(
        ("id", "SOURCEID", source.id),
        ("name", "OBJECT", entry.name),
        ("ra", "RA_OBJ", COLUMN["ra"].published(source.ra)),
        ("dec", "DEC_OBJ", COLUMN["dec"].published(source.dec)),
        ("flags", "FLAGS", " ".join(source.flags)),
    )
    pixels = _pixels(source.spectrum, np.dtype(_PIXEL))
    files = {
        spectrum_path(source.id): _single(
            SPECTRA, pixels, header + _described(entry, info), _UTYPES
        )
    }
    if curves is not None:
        points = np.empty(len(curves.q), [(name, ">f4") for name in _CURVES])
        for name in _CURVES:
            points[name] = getattr(curves, name)
        files[qz_path(source.id)] = _single(QZ, points, header)
    return files


def parse_spectrum(content: bytes, instrument: str, flags: Iterable[str]) -> Spectrum:
    """The spectrum in a source's file, given what the catalog says of it."""
    from astropy.io import fits

    pixels = np.asarray(fits.getdata(io.BytesIO(content), 1))
    matches = pixels["segment"][:, None] == _SEGMENT_NAMES
    return Spectrum(
        pixels["wavelength"],
        pixels["flux"],
        None if np.isnan(pixels["error"]).all() else pixels["error"],
        matches.argmax(axis=1) if matches.any(axis=1).all() else None,
        stitched=True,
        instrument=instrument,
        flags=[flag for flag in flags if flag in SOURCE_FLAGS],
    )


def bulk_spectra(entries: Sequence[Entry], header: Sequence[Keyword]) -> Iterator[bytes]:
    """The pieces of a FITS table with a row for every pixel of every source."""
    dtype = np.dtype([_id_field(entries), *_PIXEL])

    def rows_of(entry: Entry) -> NDArray[Any]:
        pixels = _pixels(entry.source.spectrum, dtype)
        pixels["id"] = to_ascii(entry.source.id).encode()
        return pixels

    length = sum(len(entry.source.spectrum.flux) for entry in entries)
    return binary_table(SPECTRA, dtype, length, map(rows_of, entries), keywords=header)


def parse_bulk_spectra(content: bytes) -> list[tuple[Floats, Floats]]:
    """The wavelengths and fluxes of each source in ``BULK_SPECTRA``, in the catalog's order."""
    from astropy.io import fits

    pixels = np.asarray(fits.getdata(io.BytesIO(content), 1))
    ids, wavelength, flux = pixels["id"], pixels["wavelength"], pixels["flux"]
    # Two ids can be spelled alike in ASCII, but a source's wavelengths only rise.
    starts = np.flatnonzero((ids[1:] != ids[:-1]) | (wavelength[1:] < wavelength[:-1])) + 1
    parts = (np.split(column.astype(float), starts) for column in (wavelength, flux))
    return list(zip(*parts, strict=True)) if len(pixels) else []


def bulk_qz(entries: Sequence[Entry], header: Sequence[Keyword]) -> Iterator[bytes]:
    """The pieces of a FITS table with a row of arrays for each fitted source, padded with NaN."""
    fitted = {e.source.id: e.redshift.curves for e in entries if e.redshift.curves is not None}
    points = max((len(curves.q) for curves in fitted.values()), default=1)
    dtype = np.dtype([_id_field(entries), *((name, ">f4", (points,)) for name in _CURVES)])

    def row_of(source_id: str, curves: Curves) -> NDArray[Any]:
        record = np.full(1, np.nan, dtype)
        record["id"] = to_ascii(source_id).encode()
        for name in _CURVES:
            record[name][0, : len(curves.q)] = getattr(curves, name)
        return record

    return binary_table(QZ, dtype, len(fitted), starmap(row_of, fitted.items()), keywords=header)


def _id_field(entries: Sequence[Entry]) -> tuple[str, str]:
    return "id", f"S{max((len(to_ascii(entry.source.id)) for entry in entries), default=1)}"


def _pixels(spectrum: Spectrum, dtype: np.dtype[Any]) -> NDArray[Any]:
    pixels = np.zeros(len(spectrum.wavelength), dtype)
    pixels["wavelength"] = spectrum.wavelength
    pixels["flux"] = spectrum.flux
    pixels["error"] = np.nan if spectrum.error is None else spectrum.error
    if spectrum.segment is not None:
        pixels["segment"] = _SEGMENT_NAMES[spectrum.segment]
    return pixels


def _described(entry: Entry, info: ReleaseInfo) -> tuple[Keyword, ...]:
    """The redshift, and what is known of the IVOA Spectrum data model, in its FITS keywords."""
    source, verdict, instrument = entry.source, entry.verdict, entry.source.spectrum.instrument
    low, high = (round(float(end), 5) for end in source.spectrum.wavelength[[0, -1]])
    telescope, _, name = instrument.label.rpartition("/")
    z_final = published_redshift(entry)
    return keywords(
        ("z_final", "REDSHIFT", z_final),
        ("z_final_err", "Z_ERR", COLUMN["z_final_err"].published(verdict.z_final_err)),
        ("qf", "Z_QF", verdict.qf),
        ("z_origin", "Z_ORIGIN", verdict.z_origin),
        ("data_model", "VOCLASS", "SPECTRUM 1.0"),
        ("publisher", "VOPUB", info.authors[0] if info.authors else info.title),
        ("telescope", "TELESCOP", telescope),
        ("instrument", "INSTRUME", name if telescope else None),
        ("ra", "RA", COLUMN["ra"].published(source.ra)),
        ("dec", "DEC", COLUMN["dec"].published(source.dec)),
        ("frame", "RADESYS", None if source.ra is None else "ICRS"),
        ("length", "DATALEN", len(source.spectrum.wavelength)),
        ("centre", "SPEC_VAL", round((low + high) / 2, 5)),
        ("width", "SPEC_BW", round(high - low, 5)),
        ("low", "TDMIN1", low),
        ("high", "TDMAX1", high),
    )


def _single(
    schema: Schema, records: NDArray[Any], header: Sequence[Keyword], utypes: Sequence[str] = ()
) -> bytes:
    without_id = replace(schema, columns=schema.columns[1:])
    return b"".join(
        binary_table(
            without_id, records.dtype, len(records), [records], keywords=header, utypes=utypes
        )
    )

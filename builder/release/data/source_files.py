"""Stitched spectra and Q(z) as FITS tables: a file per source, and one for all."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.builder.release.data.fits import binary_table, last_rows, to_ascii
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.metadata import Keyword, identity_keywords, keywords
from ideos.builder.release.data.shares import Share
from ideos.pipeline.catalog.columns import COLUMN, QZ, SPECTRA, Schema
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import published_redshift
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.spectrum import Spectrum

_SEGMENT_NAMES = np.array([segment.name for segment in SEGMENTS], "S3")
_PIXEL = [("wavelength", ">f4"), ("flux", ">f4"), ("error", ">f4"), ("segment", "S3")]
_UTYPES = tuple(
    f"Spectrum.Data.{name}"
    for name in ("SpectralAxis.Value", "FluxAxis.Value", "FluxAxis.Accuracy.StatError")
)
_CURVES = ("z", "q", "posterior")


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
    pixels = _pixels(source.spectrum)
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


def parse_spectrum(content: bytes, instrument: str) -> Spectrum:
    """The spectrum in a source's file."""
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
    )


def bulk_spectra(
    folder: Path, shares: Sequence[Share], header: Sequence[Keyword]
) -> Iterator[bytes]:
    """The pieces of a FITS table with a row for every pixel of the release's own spectra."""
    name = _id_field(shares)
    dtype, own = np.dtype([name, *_PIXEL]), np.dtype(_PIXEL)
    joined = np.dtype([name, ("rest", f"V{own.itemsize}")])

    def chunk(share: Share) -> NDArray[Any]:
        source_id, pixels = share.fingerprint.id, np.empty(share.pixels, joined)
        pixels["id"] = to_ascii(source_id).encode()
        pixels["rest"] = last_rows(folder, spectrum_path(source_id), joined["rest"], share.pixels)
        return pixels

    length = sum(share.pixels for share in shares)
    return binary_table(SPECTRA, dtype, length, map(chunk, shares), keywords=header)


def bulk_qz(folder: Path, shares: Sequence[Share], header: Sequence[Keyword]) -> Iterator[bytes]:
    """Likewise, a row of arrays for each fitted source, padded with NaN."""
    fitted = [share for share in shares if share.points]
    points, name = max((share.points for share in fitted), default=1), _id_field(shares)
    dtype = np.dtype([name, *((curve, ">f4", (points,)) for curve in _CURVES)])
    joined, own = np.dtype([name, ("rest", ">f4", (3, points))]), np.dtype((">f4", 3))

    def chunk(share: Share) -> NDArray[Any]:
        source_id, record = share.fingerprint.id, np.empty(1, joined)
        record["id"], curves = to_ascii(source_id).encode(), record["rest"][0]
        curves[:, : share.points] = last_rows(folder, qz_path(source_id), own, share.points).T
        curves[:, share.points :] = np.nan
        return record

    return binary_table(QZ, dtype, len(fitted), map(chunk, fitted), keywords=header)


def _id_field(shares: Sequence[Share]) -> tuple[str, str]:
    return "id", f"S{max((len(to_ascii(s.fingerprint.id)) for s in shares), default=1)}"


def _pixels(spectrum: Spectrum) -> NDArray[Any]:
    pixels = np.zeros(len(spectrum.wavelength), _PIXEL)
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

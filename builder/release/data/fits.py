"""FITS binary tables, written straight from numpy records.

astropy needs milliseconds for a header and cannot stream rows; a release has two small files
per source and two that are larger than we want in memory. The tests read these with astropy
and pass them through fitsverify.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from anyascii import anyascii
from numpy.typing import NDArray

from ideos.builder.release.data.metadata import Keyword
from ideos.pipeline.catalog.columns import Column, Schema, one_line

INT_NULL = -(2**31)

_BLOCK = 2880
_CARD = 80
_STRING_ROOM = 67
_TFORM = {"i4": "J", "f4": "E", "f8": "D"}


def to_ascii(text: str) -> str:
    """``text`` transliterated to the printable ASCII that FITS and CDS tables allow."""
    if text.isascii() and text.isprintable():
        return text
    return one_line(anyascii(text)) or "?"


def compact_unit(unit: str) -> str:
    """A unit as FITS, VOTable and the CDS all spell it: ``W/m2``."""
    return unit.replace(" ", "")


def _card(key: str, value: str | float) -> str:
    if isinstance(value, str):
        return _string_cards(key, to_ascii(value))
    text = "FT"[value] if isinstance(value, bool) else repr(value).upper()
    return f"{key:<8}= {text:>20}".ljust(_CARD)


def _string_cards(key: str, text: str) -> str:
    if len(text) <= _STRING_ROOM and "'" not in text:
        return f"{key:<8}= '{text:<8}'".ljust(_CARD)
    pieces = [""]
    for character in text:
        escaped = character * 2 if character == "'" else character
        if len(pieces[-1]) + len(escaped) > _STRING_ROOM:
            pieces.append("")
        pieces[-1] += escaped
    values = [f"'{piece}&'" for piece in pieces[:-1]] + [f"'{pieces[-1]:<8}'"]
    starts = [f"{key:<8}= "] + ["CONTINUE  "] * (len(pieces) - 1)
    return "".join((a + b).ljust(_CARD) for a, b in zip(starts, values, strict=True))


def _cards(cards: Iterable[tuple[str, str | float]]) -> str:
    return "".join([_card(key, value) for key, value in cards])


def _header(*parts: str) -> bytes:
    text = "".join(parts) + "END"
    return (text + " " * (-len(text) % _BLOCK)).encode("ascii")


def _described(columns: tuple[Column, ...], dtype: np.dtype[Any], utypes: tuple[str, ...]) -> str:
    roles = ((f"TUTYP{number}", utype) for number, utype in enumerate(utypes, start=1))
    return _cards([*_column_cards(columns, dtype), *roles])


def _column_cards(
    columns: Sequence[Column], dtype: np.dtype[Any]
) -> Iterator[tuple[str, str | float]]:
    for number, column in enumerate(columns, start=1):
        field = dtype[column.name]
        yield f"TTYPE{number}", column.name
        if field.kind == "S":
            yield f"TFORM{number}", f"{field.itemsize}A"
        else:
            yield f"TFORM{number}", f"{math.prod(field.shape)}{_TFORM[field.base.str[1:]]}"
        if field.kind == "i":
            yield f"TNULL{number}", INT_NULL
        if column.unit:
            yield f"TUNIT{number}", compact_unit(column.unit)
        yield f"TUCD{number}", column.ucd
        yield f"TCOMM{number}", column.description


def binary_table(
    schema: Schema,
    dtype: np.dtype[Any],
    length: int,
    chunks: Iterable[NDArray[Any]],
    *,
    keywords: Sequence[Keyword],
    comments: Sequence[str] = (),
    utypes: Sequence[str] = (),
) -> Iterator[bytes]:
    """The pieces of a FITS file that holds one table.

    Args:
        dtype: Big-endian records with a field for each of the schema's columns, in order.
        length: The number of rows in all the ``chunks``, which are arrays of ``dtype``.
        comments: ASCII lines of up to 72 characters.
        utypes: The place of the first columns in an IVOA data model.
    """
    general = _cards(
        [("LONGSTRN", "OGIP 1.0"), *((k.fits, k.value) for k in keywords if k.fits[:3] != "TDM")]
    )
    facts = general + _cards(
        (k.fits, k.value) for k in keywords if k.fits[:3] == "TDM"
    )  # a column's
    yield _header(
        _cards([("SIMPLE", True), ("BITPIX", 8), ("NAXIS", 0), ("EXTEND", True)]), general
    )
    structure: list[tuple[str, str | float]] = [
        ("XTENSION", "BINTABLE"),
        ("BITPIX", 8),
        ("NAXIS", 2),
        ("NAXIS1", dtype.itemsize),
        ("NAXIS2", length),
        ("PCOUNT", 0),
        ("GCOUNT", 1),
        ("TFIELDS", len(schema.columns)),
        ("EXTNAME", schema.name.upper()),
    ]
    remarks = (f"COMMENT {comment}".ljust(_CARD) for comment in comments)
    columns = _described(schema.columns, dtype, tuple(utypes))
    yield _header(_cards(structure), facts, columns, *remarks)
    for chunk in chunks:
        yield chunk.tobytes()
    yield bytes(-dtype.itemsize * length % _BLOCK)

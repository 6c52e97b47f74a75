"""The pixels that a table's mask and flag columns call bad."""

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables import Columns, Table
from ideos.pipeline.tables.table import TRUTH

QUALITY_COLUMNS: Columns = {
    "bit_flag": ("bit flags", "bmask"),
    "dq": ("data quality", "dq flag", "dq flags"),
    "mask": ("pixel mask", "pix mask", "flux mask", "bit mask", "msk", "and mask"),
    "flag": ("flags", "pixel flag", "flux flag", "f flux", "flg"),
    "quality": ("qual", "quality flag", "qflag", "q flux"),
    "bad": (
        *("bad pixel", "bad pix", "is bad", "bad flag", "bad pixel mask", "bpm"),
        *("masked", "is masked", "flagged", "reject", "rejected", "exclude", "do not use"),
    ),
    "good": ("is good", "good pixel", "good pix", "gpm", "valid", "is valid", "use", "ok", "keep"),
}

# The IRS pipeline's fatal bits 7, 8, 12, 13 and 14; and bit 0, which only a person sets.
_IRS_FATAL = 29056 | 1
# JWST's DO_NOT_USE and NON_SCIENCE.
_JWST_FATAL = 1 | 512
_SOUND = frozenset({"good", "ok", "okay", "valid", "clean", "fine", "g"})
_SURELY_REVERSED = 0.75


def bad_pixels(table: Table, *, is_jwst: bool) -> tuple[NDArray[np.bool_], list[str]]:
    """(N,) whether each row is flagged, and notes on the columns that were not taken as usual."""
    bad, notes = np.zeros(len(table), dtype=bool), []
    for key in filter(table.has, QUALITY_COLUMNS):
        values, heading = _values(table, key), table.heading(key)
        stated = np.nan_to_num(values, nan=key == "good", posinf=1, neginf=1)
        if key == "bit_flag" or (key == "dq" and is_jwst):
            fatal = _IRS_FATAL if key == "bit_flag" else _JWST_FATAL
            bad |= np.fmod(stated, 2**32).astype(np.int64) & fatal != 0
            continue
        flagged = stated == 0 if key == "good" else stated != 0
        if key in ("good", "bad") or 2 * flagged.sum() <= len(table):
            bad |= flagged
        elif flagged.all():
            notes.append(f"the column {heading!r} is ignored, since it flags every pixel")
        elif flagged.mean() > _SURELY_REVERSED and set(stated) == {0, 1}:
            notes.append(f"the column {heading!r} is mostly true, which is taken to mean good")
            bad |= ~flagged
        else:
            raise InputError(
                table.file,
                f"the column {heading!r} flags {flagged.sum()} of {len(table)} pixels; "
                "head it 'bad' if those are to be dropped, or 'good' if they are to be kept",
            )
    return bad, notes


def _values(table: Table, key: str) -> NDArray[np.float64]:
    """The column as numbers, NaN where it is empty. Any word but one for good is a flag."""

    def value(cell: str | None) -> float:
        word = (cell or "nan").casefold()
        if word in TRUTH:
            return float(TRUTH[word])
        try:
            return float(int(word, 16) if word.startswith("0x") else word.replace(",", "."))
        except (ValueError, OverflowError):
            return float((word in _SOUND) == (key == "good"))

    return np.array([value(cell) for cell in table.text(key)], dtype=float)

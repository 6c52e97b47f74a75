"""A table whose columns are found by name and whose cells are parsed on request."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.tables.columns import ColumnMatch
from ideos.pipeline.tables.decode import looks_western
from ideos.pipeline.tables.grid import Grid
from ideos.pipeline.tables.positions import J2000, parse_equinox, to_j2000
from ideos.pipeline.tables.values import MISSING, decimal_marks, parse_angle, parse_number

T = TypeVar("T")

NO_HEADINGS = "no headings"

TRUTH = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "x", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "falsch", "faux", "falso"), False),
}


class MissingColumnsError(InputError):
    """A table that lacks a required column, and so may be a table of another kind."""


@dataclass(frozen=True, kw_only=True)
class Table:
    """The wanted columns of a file, by key.

    Every accessor returns one value per row. A column that the file lacks reads as all missing.
    A cell that cannot be parsed raises an `InputError` naming the file, line, column and value.

    Attributes:
        sha256: Of the file's bytes.
        keywords: The file's metadata, with upper-case names.
        equinox: That of its positions.
        rows_give_equinox: Whether an ``equinox`` or ``frame`` column may give a row another.
        others: The file's other sheets or extensions that have as many of the wanted columns.
        warnings: Sentences on what was assumed, to be shown to the user.
    """

    file: str
    sha256: str
    grid: Grid
    matches: Mapping[str, ColumnMatch]
    keywords: Mapping[str, str] = field(default_factory=dict)
    assumed_code_page: bool = False
    equinox: str = J2000
    rows_give_equinox: bool = False
    others: tuple["Table", ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.grid.rows)

    def has(self, key: str) -> bool:
        """Whether the file has this column."""
        return key in self.matches

    def require(self, *keys: str) -> None:
        """Raise `MissingColumnsError` unless the file has these columns, and some wanted one."""
        missing = [key for key in keys if key not in self.matches]
        if missing or not self.matches:
            wanted = " or ".join(map(repr, missing)) or "known"
            got = ", ".join(repr(heading[:30]) for heading in self.grid.headings[:12])
            raise MissingColumnsError(self.file, f"no {wanted} column; got {got or NO_HEADINGS}")

    def heading(self, key: str) -> str:
        """The heading of a column that the file has."""
        return self.grid.headings[self.matches[key].index]

    @property
    def unread_headings(self) -> list[str]:
        """The headings of the columns that are not wanted, or that a better one stands in for."""
        used = {index for match in self.matches.values() for index in (match.index, match.twin)}
        return [text for index, text in enumerate(self.grid.headings) if text and index not in used]

    def unit(self, key: str) -> str | None:
        """The column's unit as the file writes it."""
        match = self.matches.get(key)
        return (self.grid.units[match.index] or match.unit) if match else None

    def where(self, row: int) -> str:
        """``line 12``, or ``row 11`` in a format without lines; ``row`` counts from 0."""
        if self.grid.lines is None:
            return f"row {row + 1}"
        return f"{'row' if self.grid.format == 'xlsx' else 'line'} {self.grid.lines[row]}"

    def error(self, row: int, cause: str) -> InputError:
        """An error that names the file and the row's place in it."""
        return InputError(self.file, f"{self.where(row)}: {cause}")

    def text(self, key: str, *, verbatim: bool = False) -> list[str | None]:
        """Trimmed text; None if empty or, unless ``verbatim``, a mark such as ``N/A``."""

        def parse(cell: str) -> str | None:
            if not cell.isascii():
                if self.assumed_code_page and not looks_western(cell):
                    raise ValueError("is in an unknown code page; save the file as UTF-8")
                cell = unicodedata.normalize("NFC", cell)
            return None if not cell or (not verbatim and cell.casefold() in MISSING) else cell

        return self._parse(key, parse)

    def numbers(self, key: str) -> Floats:
        """(N,) floats, NaN where missing."""
        if not self.has(key):
            return np.full(len(self), np.nan)
        cells = self._cells(key)
        # Python would take 1_0 for 10, and 1.200 may be 1200 where others have decimal commas.
        if "_" not in "".join(cells) and "," not in self._marks:
            try:
                return np.array(cells, dtype=float)
            except ValueError:
                pass
        marks = decimal_marks(cells) or self._marks
        if not marks and any("," in cell for cell in cells):
            marks = {","} if self.grid.separator == ";" else set()
            marks |= {"."} if any("." in cell for cell in cells) else set()
        return np.array(self._parse(key, lambda cell: parse_number(cell, marks)), dtype=float)

    def optional_numbers(self, key: str) -> list[float | None]:
        """Finite floats, None where missing."""
        values = self.numbers(key)
        for row in np.flatnonzero(np.isinf(values))[:1]:
            raise self.error(int(row), f"{key} is infinite")
        return [None if value != value else value for value in values.tolist()]

    def booleans(self, key: str) -> list[bool | None]:
        """Yes or no in the usual spellings, None where missing."""

        def parse(cell: str) -> bool | None:
            word = cell.casefold()
            if word not in TRUTH and word not in MISSING:
                raise ValueError("is neither yes nor no")
            return None if word in MISSING else TRUTH[word]

        return self._parse(key, parse)

    def positions(self) -> tuple[Floats, Floats]:
        """(N,) J2000 degrees from the ``ra`` and ``dec`` columns, NaN where both are missing."""
        ra, dec = self._angles("ra"), self._angles("dec")
        for row in np.flatnonzero(np.isnan(ra) != np.isnan(dec))[:1]:
            raise self.error(int(row), "expected both ra and dec, or neither")
        return to_j2000(ra, dec, self._equinoxes())

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks of all wanted columns; empty if no cell has a comma."""
        columns = [self._cells(key) for key in self.matches]
        if not any("," in "".join(cells) for cells in columns):
            return set()
        return decimal_marks(cell for cells in columns for cell in cells)

    def _equinoxes(self) -> list[str]:
        def stated(cell: str) -> str:
            equinox = self.equinox if cell.casefold() in MISSING else parse_equinox(cell)
            if equinox is None:
                raise ValueError("is not an equinox such as J2000 or B1950")
            return equinox

        def implied(cell: str) -> str:
            # An epoch may as well be a date, and a frame that of the wavelengths.
            equinox = parse_equinox(cell)
            return equinox if equinox in ("B1950", J2000) else self.equinox

        if not self.rows_give_equinox:
            return [self.equinox] * len(self)
        if self.has("equinox"):
            return self._parse("equinox", stated)
        return self._parse("frame", implied)

    def _angles(self, key: str) -> Floats:
        unit = self.unit(key) or ""
        angles = self._parse(key, lambda cell: parse_angle(cell, is_ra=key == "ra", unit=unit))
        return np.array(angles, dtype=float)

    def _cells(self, key: str) -> Sequence[str]:
        match = self.matches.get(key)
        return [row[match.index] for row in self.grid.rows] if match else [""] * len(self)

    def _parse(self, key: str, parse: Callable[[str], T]) -> list[T]:
        if not self.has(key):
            return [parse("")] * len(self)
        values = []
        for row, cell in enumerate(self._cells(key)):
            try:
                values.append(parse(cell))
            except ValueError as error:
                raise self.error(row, f"{self.heading(key)} {cell[:60]!r} {error}") from None
        return values

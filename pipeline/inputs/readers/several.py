"""Files that hold more than one thing: the parts of a spectrum, or the spectra of several."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.orders import identify_order
from ideos.pipeline.core.pixels import concatenate
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.readers.observation import FEWEST_PIXELS
from ideos.pipeline.tables import Table

_ONE_EACH = "give each its own file"


def are_complementary(parts: list[Spectrum]) -> bool:
    """Whether the tables of a file are the orders or bands of a spectrum, not versions of it."""
    ends = sorted((p.wavelength.min(), p.wavelength.max()) for p in parts if len(p.flux))
    return all(
        min(blue[1], red[1]) - red[0] < 0.8 * max(blue[1] - blue[0], red[1] - red[0])
        for blue, red in pairwise(ends)
    )


def joined(parts: list[Spectrum]) -> Spectrum:
    """The tables end to end, with their IRS orders if each has its own or can be one."""
    parts = [part for part in parts if len(part.flux)] or parts[:1]
    labels = []
    for part in parts:
        order = identify_order(part.wavelength) if len(part.flux) else None
        if part.segment is None and order is None:
            return concatenate(parts)
        labels.append(np.full(len(part.flux), order) if part.segment is None else part.segment)
    return concatenate(parts, np.concatenate(labels))


def check_one_source(table: Table) -> None:
    """Refuse a file that holds the spectra of several sources."""
    columns = [table.matches[key].index for key in ("wavelength", "flux") if table.has(key)]
    if table.grid.arrays and (count := max(table.grid.arrays[index] for index in columns)) > 1:
        raise InputError(table.file, f"holds {count} spectra, as rows of arrays; {_ONE_EACH}")
    counts = [
        sum(rows >= FEWEST_PIXELS for label, rows in Counter(cells).items() if _is_galaxy(label))
        for cells in _labels(table)
    ]
    for key in ("OBJECT", "SRCNAME", "SOURCEID"):
        counts.append(len({part.keywords.get(key) for part in (table, *table.others)} - {None}))
    if max(counts) > 1:
        raise InputError(table.file, f"holds the spectra of {max(counts)} sources; {_ONE_EACH}")


def _labels(table: Table) -> list[list[str]]:
    """The cells of the columns that say whose each row is."""
    columns = [table.matches[key].index for key in ("id", "name") if table.has(key)]
    return [[row[index] for row in table.grid.rows] for index in columns]


def _is_galaxy(label: str) -> bool:
    """Whether a row's label is not just its instrument or order, as a ``source`` may be."""
    return (
        re.fullmatch(r"|(?:spitzer|akari|jwst|irs|irc|miri|[lm]rs|[sl]l\d?|\W)+", label, re.I)
        is None
    )


def strangers(table: Table) -> NDArray[np.bool_]:
    """(N,) the few rows that are labelled otherwise than the spectrum, as photometry may be."""
    found = np.zeros(len(table), dtype=bool)
    for cells in _labels(table):
        rows = Counter(cells)
        if max(rows.values(), default=0) >= FEWEST_PIXELS and not rows[""] > len(table) / 2:
            found |= [bool(cell) and rows[cell] < FEWEST_PIXELS for cell in cells]
    return found

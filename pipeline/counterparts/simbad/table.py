"""A dated table of SIMBAD's answers. Builds read it and never ask SIMBAD.

It has a row for each object around each position that was answered, and one with no object for
an empty field. A position that was not answered has no row, so an outage cannot pass for an empty
sky. It keeps SIMBAD's own codes, so that a later version of this package can interpret them anew.
"""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ideos.pipeline.core import sky
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.counterparts.candidates import coordinates
from ideos.pipeline.sample.source import Source
from ideos.pipeline.tables import Columns, Table, read_table

FORMAT = 1
SUFFIX = ".ecsv"
RADIUS = 10.0  # arcsec, of each field
SLACK = 3.0  # arcsec; a field serves a source this near to its centre
ACKNOWLEDGEMENT = (
    "This research has made use of the SIMBAD database, operated at CDS, Strasbourg, France."
)

Position = tuple[float, float]


class SimbadObject(NamedTuple):
    """One object. ``path`` places its type in SIMBAD's hierarchy, as in ``* > Y*O > TT*``."""

    main_id: str
    ra: float
    dec: float
    otype: str
    path: str
    z: float | None = None
    parallax: float | None = None  # mas
    parallax_err: float | None = None
    names: tuple[str, ...] = ()


_NUMBERS = ("field_ra", "field_dec", "ra", "dec", "z", "parallax", "parallax_err")
_HEADINGS = ("field_ra", "field_dec", *SimbadObject._fields, "format")
_COLUMNS: Columns = dict.fromkeys(_HEADINGS, ())


@dataclass
class SimbadTable:
    """The objects within ``RADIUS`` of each position that SIMBAD has answered for."""

    fields: dict[Position, tuple[SimbadObject, ...]] = field(default_factory=dict)

    def around(self, sources: Sequence[Source]) -> list[tuple[SimbadObject, ...] | None]:
        """For each source, the objects of its field; None if SIMBAD was not asked there."""
        if not self.fields or not sources:
            return [None] * len(sources)
        centres = list(self.fields)
        near = sky.neighbours(*coordinates(sources), *np.transpose(centres), radius=SLACK)
        return [self.fields[centres[found[0]]] if found else None for found in near]

    def lacking(self, sources: Sequence[Source]) -> list[Position]:
        """The positions of the sources that it has no answer for, each once."""
        positions = (
            (round(source.ra, 6), round(source.dec, 6))
            for source, answer in zip(sources, self.around(sources), strict=True)
            if answer is None and source.ra is not None and source.dec is not None
        )
        return list(dict.fromkeys(positions))

    def to_text(self, date: str, url: str) -> str:
        """The file, as ECSV."""
        from astropy.table import MaskedColumn
        from astropy.table import Table as AstropyTable

        nothing: tuple[Any, ...] = (None,) * len(SimbadObject._fields)
        rows = [
            (*centre, *cells, FORMAT)
            for centre, objects in self.fields.items()
            for cells in [(*one[:-1], "|".join(one.names)) for one in objects] or [nothing]
        ]
        table = AstropyTable(meta={"date": date, "service": url, "radius_arcsec": RADIUS})
        for name, cells in zip(_HEADINGS, zip(*rows, strict=True), strict=True):
            blank = np.nan if name in _NUMBERS else ""
            values = [blank if cell is None else cell for cell in cells]
            table[name] = MaskedColumn(values, mask=[cell is None for cell in cells])
        text = io.StringIO()
        table.write(text, format="ascii.ecsv", delimiter=",")
        return text.getvalue()


def newest_table(path: Path) -> Path | None:
    """The last dated table of a folder, or the path itself if it is a file."""
    if path.is_file():
        return path
    return max(path.glob(f"[0-9][0-9][0-9][0-9]-*{SUFFIX}"), default=None)


def read_simbad(path: Path) -> tuple[Table, SimbadTable]:
    """Read a table, refusing one that is damaged or of a newer format."""
    table = read_table(path, _COLUMNS, required=_HEADINGS)
    versions = table.optional_numbers("format")
    if (newest := max(filter(None, versions), default=FORMAT)) > FORMAT:
        raise InputError(path, f"expected format {FORMAT}, got {newest:g}; upgrade ideos-catalog")
    numbers = zip(*map(table.optional_numbers, _NUMBERS), strict=True)
    keys = ("main_id", "otype", "path", "names")
    texts = zip(*(table.text(key, verbatim=True) for key in keys), strict=True)
    found = SimbadTable()
    for row, (values, (main_id, otype, hierarchy, names)) in enumerate(
        zip(numbers, texts, strict=True)
    ):
        field_ra, field_dec, ra, dec, z, parallax, error = values
        if field_ra is None or field_dec is None or versions[row] is None:
            raise table.error(row, "the row is incomplete; restore the file, or remove it")
        objects = found.fields.setdefault((field_ra, field_dec), ())
        if main_id and ra is not None and dec is not None:
            aliases = tuple(names.split("|")) if names else ()
            one = SimbadObject(
                main_id, ra, dec, otype or "", hierarchy or "", z, parallax, error, aliases
            )
            found.fields[field_ra, field_dec] = (*objects, one)
    return table, found

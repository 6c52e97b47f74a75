"""A table of published values, in plain lists."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ideos.pipeline.catalog.columns import SIMULATED, Schema

if TYPE_CHECKING:
    from astropy.table import Table


@dataclass(frozen=True)
class Rows:
    """A table with a declared schema.

    Attributes:
        values: Each column's values by its name, in the schema's order; None is missing.
    """

    schema: Schema
    values: dict[str, list[Any]]

    @classmethod
    def of(cls, schema: Schema, records: Iterable[Mapping[str, Any]]) -> Self:
        """The table with one row per record; a column that a record lacks is missing there."""
        rows = list(records)
        values = {c.name: [c.published(row.get(c.name)) for row in rows] for c in schema.columns}
        return cls(schema, values)

    @cached_property
    def numerals(self) -> dict[str, list[str]]:
        """The columns of numbers as every format of text spells them; empty is missing."""
        return {
            column.name: ["" if value is None else str(value) for value in self.values[column.name]]
            for column in self.schema.columns
            if column.type != "str"
        }

    def __len__(self) -> int:
        return len(self.values[self.schema.columns[0].name])

    def records(self) -> Iterator[dict[str, Any]]:
        """The rows, each as its values by column."""
        rows = zip(*self.values.values(), strict=True)
        return (dict(zip(self.values, cells, strict=True)) for cells in rows)

    def marked_simulated(self) -> Self:
        """The table with one more column, which labels it even in a format with no header."""
        schema = replace(self.schema, columns=(*self.schema.columns, SIMULATED))
        label = {"simulated": ["SIMULATED"] * len(self)}
        return type(self)(schema, self.values | label)

    def to_astropy(self) -> "Table":
        """A masked astropy Table with units, formats, descriptions and UCDs."""
        from astropy.table import MaskedColumn, Table

        table = Table()
        for column in self.schema.columns:
            values = self.values[column.name]
            blank = {"str": "", "int": 0, "float": np.nan}[column.type]
            table[column.name] = MaskedColumn(
                np.array([blank if value is None else value for value in values], column.type),
                mask=[value is None for value in values],
                unit=column.unit,
                format=column.format or None,
                description=column.description,
                meta={"ucd": column.ucd},
            )
        return table

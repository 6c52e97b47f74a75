"""Redshifts and their types, as any of the user's tables may give them."""

import re

from ideos.pipeline.core.redshifts import Z_RANGE, Measurement, parse_type
from ideos.pipeline.tables import Columns, Table

REDSHIFT_COLUMNS: Columns = {
    "z": ("redshift", "redshift z", "z ned", "z lit", "rvz redshift", "z value"),
    "z_spec": ("spec z",),
    "z_phot": ("photo z", "phot z"),
    "z_other": (
        *("z opt", "z optical", "z hel", "z helio", "z best", "z sys", "z obs", "z sdss", "z co"),
        *("ned z", "ned redshift", "redshift ned", "heliocentric redshift", "optical redshift"),
    ),
    "ztype": ("redshift type", "rvz nature"),
}


def redshift_column(table: Table, key: str = "z") -> list[float | None]:
    """A column of redshifts. The usual marks for none, such as -1 and -99, read as missing."""
    values = table.optional_numbers(key)
    low, high = Z_RANGE
    for row, z in enumerate(values):
        if z is None or low <= z <= high:
            continue
        if z != -1 and not re.fullmatch(r"-9+(\.9+)?|99+(\.9+)?", f"{z:g}"):
            raise table.error(row, f"expected a redshift from {low} to {high:g}, got {z:g}")
        values[row] = None
    return values


def typed_redshifts(table: Table, untyped: str = "UNKNOWN") -> list[Measurement | None]:
    """Each row's ``z`` or, in a table without that column, its ``z_spec`` or else its ``z_phot``.

    A column such as ``z_opt`` or ``z_hel`` is untyped, and counts between those two.

    Args:
        untyped: The type of a ``z`` that has no ``ztype``.
    """
    others = {"z_spec": "SPEC", "z_other": untyped, "z_phot": "PHOT"}
    kinds = {"z": untyped} if table.has("z") else others
    columns = [(redshift_column(table, key), kind) for key, kind in kinds.items()]
    found: list[Measurement | None] = []
    for row, word in enumerate(table.text("ztype")):
        given = ((z, kind) for values, kind in columns if (z := values[row]) is not None)
        z, implied = next(given, (None, ""))
        if z is None:
            found.append(None)
            continue
        try:
            kind, doubtful = parse_type(word or implied)
        except ValueError as error:
            raise table.error(row, f"ztype: {error}") from None
        found.append(Measurement(z=z, type=kind, doubtful=doubtful))
    return found

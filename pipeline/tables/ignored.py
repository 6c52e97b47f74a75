"""Telling the user of columns that are not read, though they may hold what the table lacks."""

import re

from ideos.pipeline.tables.columns import Columns
from ideos.pipeline.tables.table import Table

# What a table may lack, the columns that would give it, and the headings that look like those.
_ROLES = {
    "name": (("name",), r"name|galax|obj|target|source|desig|alias|ident"),
    "position": (
        ("ra",),
        r"(?<![a-z])(?:ra|dec?)(?![a-z]{2})|ascen|declin|coord|posit|g?l(?:on|at)|^[lb]$|alpha",
    ),
    "redshift": (
        ("z", "z_spec", "z_phot", "z_other"),
        r"^_?c?z|z$|(?<![a-z])c?z(?![a-z])|redsh|^v(?:el|hel|rad|sys|lsr|_|$)|veloc|^h?rv",
    ),
}
_MOST_LISTED = 12


def ignored_columns(table: Table, columns: Columns, *, every: bool = False) -> tuple[str, ...]:
    """A warning, if the table gives no name, position or redshift but has a column that may.

    Args:
        every: Whether any column that is not read may, whatever its heading.
    """
    unread = table.unread_headings
    lacking, suspects = [], set()
    for role, (keys, likeness) in _ROLES.items():
        if keys[0] in columns and not any(map(table.has, keys)):
            alike = {text for text in unread if every or re.search(likeness, text, re.IGNORECASE)}
            lacking += [role] if alike else []
            suspects |= alike
    if not suspects:
        return ()
    listed = [repr(text[:40]) for text in unread if text in suspects]
    more = f" and {len(listed) - _MOST_LISTED} more" if len(listed) > _MOST_LISTED else ""
    return (
        f"{table.file}: gives no {' or '.join(lacking)}, and these columns are ignored: "
        f"{', '.join(listed[:_MOST_LISTED])}{more}. The usual headings are name, ra, dec and z.",
    )

"""The manual's page of columns and codes, written from their declarations."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence

from ideos.pipeline.catalog.columns import ARRAY_TABLES, CATALOG, SIDE_TABLES, SIMULATED, Schema
from ideos.pipeline.catalog.observable_columns import OBSERVABLE_FLAGS, OBSERVABLES
from ideos.pipeline.catalog.rows import FLAGS
from ideos.pipeline.verify import QF, RULES, STATUSES, Z_ORIGINS, Z_SOURCES


def columns_page() -> str:
    """The page, in Markdown."""
    statuses = ((f"`{name}`", str(QF[name]), text) for name, text in STATUSES.items())
    parts = [
        "# Columns",
        "<!-- Written by `make columns` from the declarations in pipeline/catalog. -->",
        "A missing value is masked in every format; it is never -1 or 0. Tables of simulated "
        f"data have one more column, `{SIMULATED.name}`.",
        "## The catalog",
        _columns(CATALOG),
        "### Statuses",
        _table(("`status`", "`qf`", "Meaning"), statuses),
        "### Origins",
        _codes("`z_origin`", Z_ORIGINS),
        "`z_source` is the paper's code, where `zNED` stands for the literature, NED's or not.",
        _codes("`z_source`", Z_SOURCES),
        "### Rules",
        _codes("`rule`", RULES),
        "### Flags",
        _codes("Flag", FLAGS),
        "## The observables",
        _columns(OBSERVABLES),
        "### Flags of the observables",
        _codes("Flag", OBSERVABLE_FLAGS),
        "## Other tables",
    ]
    for schema in (*SIDE_TABLES, *ARRAY_TABLES):
        parts += [f"### {schema.name}", _columns(schema)]
    return "\n\n".join(parts) + "\n"


def _columns(schema: Schema) -> str:
    rows = (
        (f"`{c.name}`", f"{c.type}, {c.unit}" if c.unit else c.type, c.description, f"`{c.ucd}`")
        for c in schema.columns
    )
    return f"{schema.description}.\n\n{_table(('Column', 'Type', 'Meaning', 'UCD'), rows)}"


def _codes(heading: str, codes: Mapping[str, str]) -> str:
    return _table((heading, "Meaning"), ((f"`{code}`", text) for code, text in codes.items()))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        texts = (re.sub(r"([|*])", r"\\\1", html.escape(cell, quote=False)) for cell in cells)
        return f"| {' | '.join(texts)} |"

    return "\n".join(map(line, (headings, ["---"] * len(headings), *rows)))


if __name__ == "__main__":
    print(columns_page(), end="")

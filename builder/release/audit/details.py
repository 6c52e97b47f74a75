"""The cells that differ in a source's rows, and the words for them."""

from collections.abc import Iterator, Mapping

from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.store.state import ReleaseState

# The old and the new cell, by table and column.
ChangedCells = dict[str, dict[str, tuple[str, str]]]

_HASHED = {
    "spectrum": "the spectrum",
    "observations": "the observations",
    "literature": "the candidates or their redshifts",
    "review": "the review decisions",
}
_POSITION = {"ra", "dec"}  # one value, in two columns
_MOST_VALUES = 3  # in brief; more columns than this are only named


def changed_cells(old: ReleaseState, new: ReleaseState, source_id: str) -> ChangedCells:
    """A source's cells that differ, in the tables and columns that both releases have."""
    found: ChangedCells = {}
    for name in new.tables:
        was, now = old.row(name, source_id), new.row(name, source_id)
        if was and now and was != now:
            differing = {column for column in now if was.get(column, now[column]) != now[column]}
            differing |= _POSITION if differing & _POSITION else set()
            found[name] = {c: (was[c], now[c]) for c in now if c in differing}
    return found


def detail_text(
    before: Fingerprint, after: Fingerprint, cells: ChangedCells, *, brief: bool
) -> str:
    """All that differs, or nothing. ``brief`` keeps a release's own list of changes small."""
    parts = [words for key, words in _HASHED.items() if getattr(before, key) != getattr(after, key)]
    for table, columns in cells.items():
        lead = "" if table == "catalog" else f"{table}: "
        if not columns:
            continue
        if not brief or len(columns) <= _MOST_VALUES:
            parts.append(lead + ", ".join(_values(columns)))
        else:
            parts.append(f"{lead}{len(columns)} values" if lead else ", ".join(columns))
    return "; ".join(parts)


def table_context(old: ReleaseState, new: ReleaseState) -> Iterator[str]:
    """Sentences on the tables and columns that only one release has."""
    for name in dict.fromkeys([*old.tables, *new.tables]):
        before, after = old.tables.get(name), new.tables.get(name)
        if name not in old.tables or name not in new.tables:
            yield f"Table {'added' if name in new.tables else 'removed'}: {name}."
        elif before is None or after is None:
            yield f"{name}.csv is damaged, so its columns were not compared."
        elif before and after:
            was, now = (next(iter(table.values())) for table in (before, after))
            for verb, a, b in (("added", now, was), ("removed", was, now)):
                if columns := [column for column in a if column not in b]:
                    yield f"Columns {verb} in {name}: {', '.join(columns)}."


def _values(columns: Mapping[str, tuple[str, str]]) -> Iterator[str]:
    for column, (was, now) in columns.items():
        yield f"{column} {was or 'none'} → {now or 'none'}"

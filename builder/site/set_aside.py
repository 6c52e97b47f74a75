"""The sources that a release set aside as not galaxies, counted by reason and by programme."""

import csv
import io
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from ideos.builder.release.store.checksums import read_sums, read_verified
from ideos.pipeline.foreground.screen import REASONS

TABLE = "exclusions.csv"
Row = dict[str, str]


@dataclass(frozen=True)
class SetAside:
    """A row of the table of exclusions for each such source, by its programme ("" for none)."""

    programmes: dict[str, list[Row]]

    @property
    def total(self) -> int:
        """How many sources were set aside."""
        return sum(map(len, self.programmes.values()))

    def reasons(self, programme: str | None = None) -> Counter[str]:
        """The number of sources for each key of ``REASONS``, in one programme or in all."""
        chosen = self.programmes.values() if programme is None else [self.programmes[programme]]
        return Counter(row["reason"] for rows in chosen for row in rows)


def read_set_aside(folder: Path) -> SetAside:
    """Those of the release in a folder, the largest programme first."""
    text = read_verified(folder, TABLE, read_sums(folder)).decode("utf-8-sig")
    return set_aside_in(text)


def set_aside_in(table: str) -> SetAside:
    """Those in the text of ``exclusions.csv``. A source of several files counts once."""
    sources: dict[str, Row] = {}
    for row in csv.DictReader(io.StringIO(table, newline="")):
        if row.get("source") and row["reason"] in REASONS:
            cells = {key: _unguarded(cell) for key, cell in row.items()}
            sources.setdefault(row["source"], cells)
    programmes = defaultdict(list)
    for row in sources.values():
        programmes[row["programme"]].append(row)
    return SetAside(dict(sorted(programmes.items(), key=lambda item: (-len(item[1]), item[0]))))


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a text for a formula."""
    return cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell

"""The sources that a release set aside as not galaxies, by programme."""

from collections import defaultdict
from collections.abc import Iterable

Row = dict[str, str]


def set_aside_by_programme(exclusions: Iterable[Row]) -> dict[str, list[Row]]:
    """A row for each such source, the largest programme first; ``""`` is an unknown programme."""
    sources: dict[str, Row] = {}
    for row in exclusions:
        if row.get("source"):
            sources.setdefault(row["source"], row)
    programmes = defaultdict(list)
    for row in sources.values():
        programmes[row["programme"]].append(row)
    return dict(sorted(programmes.items(), key=lambda item: (-len(item[1]), item[0])))

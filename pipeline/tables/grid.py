"""A table's cells before anything is known of their meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Rows of text cells, each as long as ``headings``.

    Attributes:
        units: For each column, the unit stated apart from its heading, or ``""``.
        descriptions: For each column, what the file says of it in words; or empty.
        arrays: For each column, how many arrays its cells hold in all; or empty.
        lines: The line of each row in the file; None where the format has no lines.
        preamble: The lines above the headings.
        keywords: The file's metadata, with upper-case names.
        separator: What stood between the cells, in delimited text.
        name: That of its sheet, extension or table within the file.
        others: The file's other tables that have as many of the wanted columns.
    """

    format: str
    headings: Sequence[str]
    units: Sequence[str]
    rows: Sequence[Sequence[str]]
    descriptions: Sequence[str] = ()
    arrays: Sequence[int] = ()
    lines: Sequence[int] | None = None
    preamble: Sequence[str] = ()
    keywords: Mapping[str, str] = field(default_factory=dict)
    separator: str | None = None
    name: str = ""
    others: tuple["Grid", ...] = ()
    warnings: tuple[str, ...] = ()

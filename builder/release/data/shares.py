"""What each source adds to the files that a release has one of, worked out apart from the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

from ideos.builder.release.data.fingerprints import Fingerprint, fingerprint
from ideos.builder.runtime.cache import cache_key
from ideos.pipeline.catalog.columns import Schema
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.observable_columns import OBSERVABLES, observable_row
from ideos.pipeline.catalog.rows import Rows, entry_rows, row


@dataclass(frozen=True, kw_only=True)
class Share:
    """One source's share.

    Attributes:
        rows: Its ``row_text``, by the name of the table.
        pixels, points: The lengths of its spectrum and of its Q(z), which is 0 without a fit.
        arrays: A hash of those two.
    """

    fingerprint: Fingerprint
    rows: dict[str, str]
    pixels: int
    points: int
    arrays: str


def share_of(entry: Entry) -> Share:
    """That of an entry with its arrays."""
    curves = entry.redshift.curves
    return Share(
        fingerprint=fingerprint(entry, row(entry)),
        rows=entry_rows(entry) | {OBSERVABLES.name: observable_row(entry)},
        pixels=len(entry.source.spectrum.flux),
        points=0 if curves is None else len(curves.q),
        arrays=cache_key(entry.source.spectrum, curves),
    )


def table_of(schema: Schema, shares: Sequence[Share]) -> Rows:
    """The table that the shares make."""
    return Rows.parsed(schema, (share.rows[schema.name] for share in shares))

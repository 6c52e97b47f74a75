"""A release's tables, as the files that are downloaded."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ideos.builder.release.data import cds
from ideos.builder.release.data.formats import FORMAT_NAMES, table_bytes
from ideos.builder.release.data.info import Counts, ReleaseInfo
from ideos.builder.release.data.metadata import Keyword
from ideos.pipeline.catalog.rows import observable_rows
from ideos.pipeline.catalog.table import Rows


class Download(NamedTuple):
    """A file of a release, and what the manifest says of it."""

    path: str
    description: str
    content: bytes | Iterable[bytes]


def main_tables(
    catalog: Rows,
    observables: Sequence[dict[str, Any]],
    info: ReleaseInfo,
    header: Sequence[Keyword],
    counts: Counts,
) -> tuple[list[Download], list[Download]]:
    """The catalog and any observables in every format; and the same for VizieR."""
    tables = [catalog, observable_rows(observables)] if observables else [catalog]
    for_vizier = [
        Download(name, _cds_description(name), content)
        for name, content in cds.cds_files(_labelled(tables, info), info, counts).items()
    ]
    return in_every_format(tables, info, header), for_vizier


def in_every_format(
    tables: Sequence[Rows], info: ReleaseInfo, header: Sequence[Keyword]
) -> list[Download]:
    """Each table as ECSV, FITS, VOTable and CSV."""
    return [
        Download(
            table.schema.name + suffix,
            f"{table.schema.description} ({name})",
            table_bytes(table, suffix, header),
        )
        for table in _labelled(tables, info)
        for suffix, name in FORMAT_NAMES.items()
    ]


def _labelled(tables: Sequence[Rows], info: ReleaseInfo) -> list[Rows]:
    return [table.marked_simulated() if info.simulated else table for table in tables]


def _cds_description(name: str) -> str:
    if name == cds.README:
        return "CDS description, for VizieR"
    return f"The {name.partition('.')[0]} as a CDS fixed-width table"

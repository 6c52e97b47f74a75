"""The pages of a release other than its sources'."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ideos.builder.release.data.changes import CAUSES, KINDS, Changes
from ideos.builder.release.data.citation import bibtex, citation_text
from ideos.builder.release.data.info import ReleaseFile, ReleaseInfo
from ideos.builder.site.catalog_data import catalog_data
from ideos.builder.site.downloads import file_groups, recipes
from ideos.builder.site.lookup import lookup_scripts
from ideos.builder.site.markup import dataset_markup
from ideos.builder.site.render import render
from ideos.builder.site.theme import Theme
from ideos.pipeline.catalog.census import agreements, samples, take_census
from ideos.pipeline.catalog.columns import COLUMN, COLUMNS, SIDE_TABLES
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import FLAGS, Rows, catalog_rows
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.counterparts.ned.options import ACKNOWLEDGEMENT
from ideos.pipeline.verify import STATUSES, Z_SOURCES

LIST_PAGE_SIZE = 500

_USUAL_COLUMNS = ("z_final", "status", "qf", "z_source", "z_ned", "z_irs", "z_post", "snr", "id")
_QUALITIES = {3: "Very reliable", 2: "Reliable", 1: "Uncertain", 0: "No redshift"}


def release_pages(
    catalog: Catalog,
    *,
    info: ReleaseInfo,
    theme: Theme,
    files: Sequence[ReleaseFile],
    changes: Changes | None,
) -> dict[str, bytes]:
    """Home, catalog, plain lists, quality, downloads and changes, by path in the release.

    Args:
        files: The catalog-level downloads.
        changes: None for a first release.
    """

    def page(template: str, **values: Any) -> bytes:
        up = "../" if template == "list.html" else ""
        return render(template, theme=theme, info=info, site=f"{up}../../", release=up, **values)

    entries = catalog.entries
    rows, census = catalog_rows(entries), take_census(entries)
    agreement = agreements(entries)
    pages = catalog_data(entries, rows, info) | lookup_scripts(entries, info)
    pages["index.html"] = page(
        "home.html",
        census=census,
        scatter=agreement["all"]["z_irs"].scatter if agreement else None,
        uses_ned=any(c.origin == "NED" for e in entries for c in e.identification.candidates),
        files=files,
        placed=any(entry.source.ra is not None for entry in entries),
        citation=citation_text(info),
        bibtex=bibtex(info),
        acknowledgement=ACKNOWLEDGEMENT,
        dataset=dataset_markup(info, len(entries), files),
    )
    first = [COLUMN[name] for name in _USUAL_COLUMNS]
    columns = first + [column for column in COLUMNS if column not in first]
    pages["catalog.html"] = page(
        "catalog.html", columns=columns, usual_columns=_USUAL_COLUMNS, **_filters(rows)
    )
    pages["quality.html"] = page(
        "quality.html",
        census=census,
        agreements=agreement,
        data={"limit": TOLERANCE, "samples": samples(entries)},
    )
    pages["downloads.html"] = page(
        "downloads.html",
        groups=file_groups(files),
        side_tables=SIDE_TABLES,
        recipes=recipes(info),
        exclusions=len(catalog.exclusions),
    )
    pages["changes.html"] = page("changes.html", changes=changes, kinds=KINDS, causes=CAUSES)
    starts = range(0, max(len(entries), 1), LIST_PAGE_SIZE)
    for number, start in enumerate(starts, start=1):
        listed = entries[start : start + LIST_PAGE_SIZE]
        pages[f"list/{number}.html"] = page(
            "list.html", entries=listed, number=number, pages=len(starts)
        )
    return pages


def _filters(rows: Rows) -> dict[str, list[tuple[Any, str, int]]]:
    """The choices of each filter that occur in the release: value, meaning and count."""
    flags = Counter(flag for text in rows.values["flags"] if text for flag in text.split())
    menus: dict[str, tuple[dict[Any, str], Counter[Any]]] = {
        "qualities": (_QUALITIES, Counter(rows.values["qf"])),
        "statuses": (STATUSES, Counter(rows.values["status"])),
        "origins": (Z_SOURCES, Counter(rows.values["z_source"])),
        "flags": (FLAGS, flags),
    }
    return {
        name: [
            (value, meaning, counts[value]) for value, meaning in meanings.items() if counts[value]
        ]
        for name, (meanings, counts) in menus.items()
    }

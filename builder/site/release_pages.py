"""The pages of a release other than its sources', whether it is whole or archived."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ideos.builder.release.data.changes import CAUSES, KINDS
from ideos.builder.release.data.citation import bibtex, citation_text
from ideos.builder.release.data.credits import (
    acknowledgements,
    cassis_label,
    from_cassis,
    instruments,
)
from ideos.builder.release.data.info import ReleaseSummary
from ideos.builder.release.read import ReleaseData
from ideos.builder.release.store.checksums import ARCHIVED
from ideos.builder.release.store.history import ReleaseStatus
from ideos.builder.release.store.listing import files_in_site
from ideos.builder.site.catalog_data import catalog_scripts, observable_columns
from ideos.builder.site.census import agreements, samples, take_census
from ideos.builder.site.downloads import file_groups, recipes
from ideos.builder.site.lookup import lookup_scripts
from ideos.builder.site.markup import dataset_markup
from ideos.builder.site.nature import CLASSES
from ideos.builder.site.render import render
from ideos.builder.site.set_aside import Row, set_aside_by_programme
from ideos.builder.site.showcase import is_mixed, showcase, take_measurements
from ideos.builder.site.view import View
from ideos.pipeline.catalog.columns import SIDE_TABLES
from ideos.pipeline.catalog.rows import FLAGS
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.foreground.screen import REASONS
from ideos.pipeline.verify import STATUSES, Z_ORIGINS, Z_SOURCES

LIST_PAGE_SIZE = 500

_USUAL_COLUMNS = ("z_final", "status", "qf", "z_origin", "z_ned", "z_irs", "z_post", "snr", "id")
_QUALITIES = {3: "Very reliable", 2: "Reliable", 1: "Uncertain", 0: "No redshift"}


@dataclass(frozen=True, kw_only=True)
class ReleasePages:
    """What the pages are drawn from. Each method gives files by their path in the release.

    Attributes:
        versions: The releases in the site, which pages may link to.
    """

    view: View
    summary: ReleaseSummary
    data: ReleaseData
    versions: Collection[str]

    def whole(self) -> dict[str, bytes]:
        """Home, catalog, explore, lists, quality, downloads and changes, with their scripts."""
        info, files = self.view.info, self.summary.files
        records, observed = self.data.records, self.data.observables
        set_aside = set_aside_by_programme(self.data.exclusions)
        entries = [record.entry for record in records]
        census, agreement = take_census(entries), agreements(entries)
        pages = catalog_scripts(records, self.data.catalog, observed, info) | lookup_scripts(
            entries, self.data.changes, info
        )
        pages["index.html"] = self._page(
            "home.html",
            census=census,
            scatter=agreement["all"]["z_irs"].scatter if agreement else None,
            files=files,
            example=showcase(entries),
            measured=take_measurements(observed),
            mixed_origins=is_mixed(self.data.catalog.values.get("z_origin", [])),
            set_aside=sum(map(len, set_aside.values())),
            placed=any(entry.source.ra is not None for entry in entries),
            dataset=dataset_markup(self.view.cited, self.summary.counts, files),
            **self._credits(),
        )
        pages["quality.html"] = self._page(
            "quality.html",
            census=census,
            agreements=agreement,
            data={"limit": TOLERANCE, "samples": samples(entries)},
        )
        pages["downloads.html"] = self._page(
            "downloads.html",
            groups=file_groups(files),
            side_tables=SIDE_TABLES,
            recipes=recipes(info),
            exclusions=self.summary.counts.exclusions,
        )
        pages["explore.html"] = self._page("explore.html", observed=observed is not None)
        return pages | self._set_aside(set_aside) | self._searchable(observed)

    def archived(self, status: ReleaseStatus) -> dict[str, bytes]:
        """The pages at those addresses once most of the data are only in a deposit."""
        deposit, pages = status.archive, self._searchable(None, archived=True)
        assert deposit is not None
        home = self._page(
            "archived.html",
            deposit=deposit,
            counts=self.summary.counts,
            files=files_in_site(self.summary, status),
            **self._credits(),
        )
        pages |= dict.fromkeys(
            ("index.html", "explore.html", "quality.html", "downloads.html", "set-aside.html"), home
        )
        for row in self.data.catalog.records():
            page = self._page("archived-source.html", depth=1, row=row)
            pages[f"sources/{file_stem(row['id'])}.html"] = page
        where = f", doi:{status.doi}" if status.doi else ""
        pages[ARCHIVED] = (
            f"Most files of release {status.version} are only in {deposit.file}{where}.\n"
            f"Its SHA-256 is {deposit.sha256}.\n"
        ).encode(errors="replace")
        return pages

    def _page(self, template: str, *, depth: int = 0, **values: Any) -> bytes:
        up = "../" * depth
        return render(template, self.view, site=f"{up}../../", release=up, **values)

    def _set_aside(self, programmes: dict[str, list[Row]]) -> dict[str, bytes]:
        """The counts of the sources set aside, and a list for each programme."""
        totals = Counter(row["reason"] for rows in programmes.values() for row in rows)
        pages = {
            "set-aside.html": self._page(
                "set-aside.html", programmes=programmes, totals=totals, reasons=REASONS
            )
        }
        for programme, rows in programmes.items():
            pages[f"set-aside/{programme or 'other'}.html"] = self._page(
                "set-aside-list.html", depth=1, programme=programme, rows=rows, reasons=REASONS
            )
        return pages

    def _credits(self) -> dict[str, Any]:
        info, counts = self.view.cited, self.summary.counts
        return {
            "citation": citation_text(info),
            "bibtex": bibtex(info),
            "instruments": instruments(counts),
            "cassis": cassis_label(info, counts),
            "uses_cassis": bool(from_cassis(info, counts)),
            "uses_ned": bool(counts.in_ned),
            "acknowledgement": " ".join(acknowledgements(info, counts)),
        }

    def _searchable(self, observed: Rows | None, *, archived: bool = False) -> dict[str, bytes]:
        """The catalog, the guide, the plain lists and the changes."""
        rows = self.data.catalog
        usual = {name: place for place, name in enumerate(_USUAL_COLUMNS)}
        pages = {
            "catalog.html": self._page(
                "catalog.html",
                columns=sorted(rows.schema.columns, key=lambda c: usual.get(c.name, len(usual))),
                archived=archived,
                usual_columns=_USUAL_COLUMNS,
                observables=observable_columns(observed) if observed else {},
                **_filters(rows, observed),
            ),
            "guide.html": self._page(
                "guide.html",
                observed=observed is not None,
                archived=archived,
                classes=CLASSES,
                qualities=_QUALITIES,
                statuses=STATUSES,
                **self._credits(),
            ),
            "changes.html": self._page(
                "changes.html",
                changes=self.data.changes,
                kinds=KINDS,
                causes=CAUSES,
                older_kept=self.data.changes is not None and self.data.changes.old in self.versions,
            ),
        }
        listed = list(rows.records())
        starts = range(0, max(len(listed), 1), LIST_PAGE_SIZE)
        for number, start in enumerate(starts, start=1):
            some = listed[start : start + LIST_PAGE_SIZE]
            page = self._page("list.html", depth=1, rows=some, number=number, pages=len(starts))
            pages[f"list/{number}.html"] = page
        return pages


def _filters(rows: Rows, observed: Rows | None) -> dict[str, Any]:
    """The choices of each filter that occur in the release: value, meaning and count."""
    flags = Counter(flag for text in rows.values["flags"] if text for flag in text.split())
    classes = Counter(observed.values["mir_class"] if observed else ())
    menus: dict[str, tuple[dict[Any, str], Counter[Any]]] = {
        "qualities": (_QUALITIES, Counter(rows.values["qf"])),
        "statuses": (STATUSES, Counter(rows.values["status"])),
        "origins": (Z_SOURCES, Counter(rows.values["z_source"])),
        "providers": (Z_ORIGINS, Counter(rows.values.get("z_origin", ()))),
        "flags": (FLAGS, flags),
        "classes": ({name: kind.name for name, kind in CLASSES.items()}, classes),
    }
    return {
        name: [
            (value, meaning, counts[value]) for value, meaning in meanings.items() if counts[value]
        ]
        for name, (meanings, counts) in menus.items()
    }

"""A source's page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ideos.builder.release.data.documents import source_downloads, source_json_path
from ideos.builder.release.data.plot_data import PLOT_PARTS
from ideos.builder.release.read import ReleaseData
from ideos.builder.release.records_file import parse_record
from ideos.builder.site.catalog_data import aliases
from ideos.builder.site.links import external_links
from ideos.builder.site.lookup import lookup_keys
from ideos.builder.site.nature import detected_features, hydrogen_features, nature
from ideos.builder.site.neighbours import Neighbour, drop, neighbours, outline
from ideos.builder.site.observables import observables_shown
from ideos.builder.site.render import render
from ideos.builder.site.solutions import solutions
from ideos.builder.site.verdict import plain_verdict
from ideos.builder.site.view import View
from ideos.pipeline.catalog.columns import COLUMN
from ideos.pipeline.catalog.rows import FLAGS
from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.counterparts.identify import METHODS
from ideos.pipeline.fit.kinds import KINDS
from ideos.pipeline.verify import STATUSES, Z_SOURCES


@dataclass(frozen=True, kw_only=True)
class SourcePage:
    """All that one page shows: the source's stored record and its row, and the ids around it."""

    line: bytes
    row: Mapping[str, Any]
    previous: str | None = None
    next: str | None = None
    similar: tuple[Neighbour, ...] = ()

    def draw(self, view: View) -> dict[str, bytes]:
        """The page, by its path in the release."""
        record = parse_record(self.line)
        entry, plots = record.entry, record.plots
        source, shape = entry.source, record.shape
        flags = (self.row["flags"] or "").split()
        observed = entry.observables and observables_shown(entry.observables)
        page = render(
            "source.html",
            view,
            site="../../../",
            release="../",
            entry=entry,
            instrument=record.instrument,
            row=dict.fromkeys(COLUMN) | dict(self.row),
            previous=self.previous,
            next=self.next,
            observed=observed,
            nature=nature(entry.observables, flags),
            summary=plain_verdict(entry, flags),
            aliases=aliases(entry),
            outline=outline(shape) if self.similar else None,
            similar=[(o, outline(o.shape).path, drop(shape, o.shape)) for o in self.similar],
            data={part: part in plots for part in PLOT_PARTS}
            | {
                "stem": file_stem(source.id),
                "zMax": max(entry.redshift.z_max, entry.verdict.z_final or 0),
                "z": entry.verdict.z_final,
                "detected": detected_features(entry.observables),
                "hydrogen": hydrogen_features(entry.observables),
                "place": observed and observed.place,
                "version": view.info.version,
                "lookup": [{"id": k, "shard": shard} for k, shard in lookup_keys(source).items()],
            },
            solutions=solutions(entry),
            files=source_downloads(source.id, fitted="curves" in plots)
            | {"json": source_json_path(source.id)},
            external=external_links(entry, is_irs=record.instrument.name == IRS.name),
            flags={flag: FLAGS.get(flag, "") for flag in flags},
            kinds=KINDS,
            methods=METHODS,
            statuses=STATUSES,
            origins=Z_SOURCES,
        )
        return {f"sources/{file_stem(source.id)}.html": page}


def source_pages(data: ReleaseData) -> list[SourcePage]:
    """The page of each source of a release."""
    ids = [None, *(record.entry.source.id for record in data.records), None]
    sources = zip(data.lines, data.catalog.records(), neighbours(data.records), strict=True)
    return [
        SourcePage(line=line, row=row, previous=ids[i], next=ids[i + 2], similar=near)
        for i, (line, row, near) in enumerate(sources)
    ]

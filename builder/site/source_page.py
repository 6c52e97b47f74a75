"""A source's page and its JSON."""

import math
from dataclasses import dataclass
from typing import Any

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.source_files import qz_path, spectrum_path
from ideos.builder.site.links import external_links
from ideos.builder.site.lookup import lookup_keys
from ideos.builder.site.plot_data import plot_data
from ideos.builder.site.render import json_file, render
from ideos.builder.site.solutions import solutions
from ideos.builder.site.theme import Theme
from ideos.pipeline.catalog import rows
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.counterparts.identify import METHODS
from ideos.pipeline.verify import STATUSES, Z_SOURCES


@dataclass(frozen=True, kw_only=True)
class PageContext:
    """What a source's page needs besides its entry: ``previous`` and ``next`` are source ids."""

    info: ReleaseInfo
    theme: Theme
    previous: str | None = None
    next: str | None = None


def source_pages(entry: Entry, context: PageContext) -> dict[str, bytes]:
    """The page and the JSON, by path in the release. Neither depends on the release's date."""
    info, source, row = context.info, entry.source, rows.row(entry)
    stem = f"sources/{file_stem(source.id)}"
    files = {"spectrum": spectrum_path(source.id)}
    if entry.redshift.curves:
        files["qz"] = qz_path(source.id)
    lookup = [{"id": key, "shard": shard} for key, shard in lookup_keys(source).items()]
    page = render(
        "source.html",
        theme=context.theme,
        info=info,
        site="../../../",
        release="../",
        entry=entry,
        row=row,
        previous=context.previous,
        next=context.next,
        data=plot_data(entry) | {"version": info.version, "lookup": lookup},
        solutions=solutions(entry),
        files=files | {"json": f"{stem}.json"},
        external=external_links(entry),
        flags={flag: rows.FLAGS.get(flag, "") for flag in entry.flags},
        methods=METHODS,
        statuses=STATUSES,
        origins=Z_SOURCES,
    )
    document = json_file(info, **row, **_details(entry), files=files)
    return {f"{stem}.html": page, f"{stem}.json": document}


def _details(entry: Entry) -> dict[str, Any]:
    source, redshift = entry.source, entry.redshift
    counterpart = entry.identification.counterpart
    return {
        "reasoning": entry.verdict.reasoning,
        "in_training": entry.in_training,
        "counterpart": counterpart and counterpart.name,
        "candidates": _records(entry.identification.candidates, "name ra dec separation kind"),
        "literature": _records(entry.literature.measurements, "z error type doubtful reference"),
        "peaks": _records(redshift.peaks, "z share"),
        "posterior": _records(redshift.alternatives, "z share"),
        "observations": _records(source.observations, "id file target segments extraction"),
        "corrections": _records(source.corrections, "segment reference kind value error applied"),
        "joints": _records(source.joints, "blue red wavelength"),
    }


def _records(items: tuple[Any, ...], fields: str) -> list[dict[str, Any]]:
    names = fields.split()
    return [{name: _plain(getattr(item, name)) for name in names} for item in items]


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value

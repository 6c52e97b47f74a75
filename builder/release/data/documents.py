"""``catalog.json`` and ``sources/ID.json``, which are frozen with a release's other data."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.packing import to_json
from ideos.builder.release.data.source_files import qz_path, spectrum_path
from ideos.pipeline.catalog.columns import CATALOG, Column, Schema
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.names import file_stem

CATALOG_JSON = "catalog.json"
JSON_FORMAT = 1


def json_file(info: ReleaseInfo, **content: Any) -> bytes:
    """A JSON document that names its format and release, and carries the release's warnings."""
    head = {"format": JSON_FORMAT, "release": info.version, "notices": info.notices}
    return f"{to_json(head | {'simulated': info.simulated} | content)}\n".encode()


def script_file(info: ReleaseInfo, statement: str) -> bytes:
    """A script of data, headed by the release's warnings."""
    return "".join([*(f"// {notice}\n" for notice in info.notices), statement, ";\n"]).encode()


def catalog_json(rows: Rows, info: ReleaseInfo) -> bytes:
    """The catalog, with a record for each row."""
    keys = ("name", "type", "unit", "description", "ucd")
    return json_file(
        info,
        title=info.title,
        columns=[{key: getattr(column, key) for key in keys} for column in rows.schema.columns],
        sources=list(rows.records()),
    )


def parse_catalog(content: bytes) -> Rows:
    """The catalog in that file, with the columns that it was published with."""
    fields = json.loads(content)
    columns = tuple(Column(**column) for column in fields["columns"])
    values = {c.name: [source[c.name] for source in fields["sources"]] for c in columns}
    return Rows(Schema(CATALOG.name, CATALOG.description, columns), values)


def source_downloads(source_id: str, *, fitted: bool) -> dict[str, str]:
    """The paths of a source's spectrum and Q(z) in the release."""
    return {"spectrum": spectrum_path(source_id)} | ({"qz": qz_path(source_id)} if fitted else {})


def source_json_path(source_id: str) -> str:
    """The path of a source's JSON in the release."""
    return f"sources/{file_stem(source_id)}.json"


def source_json(entry: Entry, row: Mapping[str, Any], info: ReleaseInfo) -> bytes:
    """The source's row, and what it rests on."""
    files = source_downloads(entry.source.id, fitted=entry.redshift.curves is not None)
    return json_file(info, **row, **_details(entry), files=files)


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
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    return value

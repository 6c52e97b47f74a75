"""The catalog as JSON, and as the scripts that the search and the charts load."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.site.packing import to_json
from ideos.builder.site.render import json_file, script_file
from ideos.pipeline.catalog.columns import Column
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import Rows
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.spectrum import Spectrum

# Decimals in the table on screen, where they are not 4. Exports keep every digit.
_DECIMALS = {"snr": 1, "r_ratio": 1, "gamma": 3, "a_param": 3, "ra": 5, "dec": 5}

_PREVIEW_BINS = 72
_PREVIEW_EDGES = np.geomspace(SEGMENTS[0].start, SEGMENTS[-1].stop, _PREVIEW_BINS + 1)


def catalog_data(entries: Sequence[Entry], rows: Rows, info: ReleaseInfo) -> dict[str, bytes]:
    """``catalog.json``, ``scripts/catalog.js`` and ``scripts/previews.js``."""
    columns = rows.schema.columns
    stems = (file_stem(entry.source.id) for entry in entries)
    script = {
        "version": info.version,
        "simulated": info.simulated,
        "columns": [_described(column) | _display(column) for column in columns],
        "values": rows.values,
        "aliases": [aliases(entry) for entry in entries],
        "stems": {row: stem for row, stem in enumerate(stems) if stem != rows.values["id"][row]},
    }
    records = zip(*rows.values.values(), strict=True)
    previews = [preview(entry.source.spectrum) for entry in entries]
    return {
        "catalog.json": json_file(
            info,
            title=info.title,
            columns=[_described(column) | {"ucd": column.ucd} for column in columns],
            sources=[dict(zip(rows.values, record, strict=True)) for record in records],
        ),
        "scripts/catalog.js": script_file(info, f"window.ideosCatalog={to_json(script)}"),
        "scripts/previews.js": script_file(info, f"window.ideosPreviews={to_json(previews)}"),
    }


def aliases(entry: Entry) -> list[str]:
    """The source's other names, the ids of its other observations, and their AOR keys."""
    names = [entry.source.name]
    for header in entry.source.observations:
        key, _, pointing = header.id.partition("_")
        aor = key if key.isdecimal() and pointing.isdecimal() else None
        names += [header.name, header.target, header.aor_label, header.id, aor]
    return [n for n in dict.fromkeys(names) if n and n not in (entry.name, entry.source.id)]


def preview(spectrum: Spectrum) -> str:
    """A letter per bin of ln λ: ``0`` to ``o`` by the mean flux, or a space where there is none.

    The scale is logarithmic where the signal allows, so that features show on a steep continuum.
    """
    edges = np.searchsorted(spectrum.wavelength, _PREVIEW_EDGES)
    counts = edges[1:] - edges[:-1]
    filled = counts > 0
    letters = np.full(_PREVIEW_BINS, ord(" "), np.uint8)
    if filled.any():
        flux = np.add.reduceat(spectrum.flux[: edges[-1]], edges[:-1][filled]) / counts[filled]
        ordered = np.sort(flux)
        trim = len(ordered) > 8
        low, high = ordered[int(trim)], ordered[-1 - trim]
        soft = max(-3 * low, 0.005 * abs(high)) or 1.0
        height = np.arcsinh(flux.clip(low, high + 0.5 * (high - low)) / soft)
        height -= height.min()
        letters[filled] = ord("0") + np.rint(63 * height / (height.max() or 1))
    return letters.tobytes().decode()


def _described(column: Column) -> dict[str, Any]:
    return {key: getattr(column, key) for key in ("name", "type", "unit", "description")}


def _display(column: Column) -> dict[str, Any]:
    usual = 5 if column.name.endswith("_err") else 4
    decimals = _DECIMALS.get(column.name, usual) if column.type == "float" else None
    return {"numeric": column.type != "str", "decimals": decimals}

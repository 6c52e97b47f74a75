"""The scripts of data that a release's search, charts and source pages load."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ideos.builder.release.data.documents import script_file
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.packing import to_json
from ideos.builder.release.schema import Record, StoredEntry
from ideos.builder.site.labels import column_label
from ideos.builder.site.nature import CLASSES, marker
from ideos.builder.site.observables import has_limit, upper_limit
from ideos.pipeline.catalog.columns import Column
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.features import FEATURES
from ideos.pipeline.core.names import file_stem, name_key
from ideos.pipeline.counterparts.simbad.match import plain_name
from ideos.pipeline.observables.tables import (
    CONTINUUM_POINTS,
    FILTERS,
    STRENGTH_BOUNDS,
    WIDTH_BOUNDS,
)

# Decimals in the table on screen, where they are not 4. Exports keep every digit.
_DECIMALS = {"snr": 1, "r_ratio": 1, "gamma": 3, "a_param": 3, "ra": 5, "dec": 5}
# The catalog has columns of these names.
_RENAMED = {"flags": "observable_flags"}
_REPEATED = ("id", "name", "ra", "dec")
# Where each flux density is taken, in µm, which its luminosity needs.
_BANDPASSES: dict[str, dict[str, Any]] = {
    **{name: {"wavelength": at, "rest": True} for name, at in CONTINUUM_POINTS.items()},
    **{name: {"wavelength": at, "rest": False} for name, (_, at) in FILTERS.items()},
}


def catalog_scripts(
    records: Sequence[Record], rows: Rows, observed: Rows | None, info: ReleaseInfo
) -> dict[str, bytes]:
    """The scripts, by path in the release."""
    stems = map(file_stem, rows.values["id"])
    scripts: dict[str, Any] = {
        "catalog": {
            "version": info.version,
            "simulated": info.simulated,
            "columns": [_described(column) for column in rows.schema.columns],
            "values": rows.values,
            "aliases": [aliases(record.entry) for record in records],
            "stems": {
                row: stem for row, stem in enumerate(stems) if stem != rows.values["id"][row]
            },
        },
        "previews": [record.preview for record in records],
        "shared": {
            "features": [marker(feature) for feature in FEATURES if feature.major],
            "classes": {name: kind.name for name, kind in CLASSES.items()},
            "diagram": observed and _diagram(observed.values),
        },
    }
    if observed is not None:
        columns = observable_columns(observed)
        scripts["observables"] = {
            "columns": [
                _described(replace(c, name=name))
                | {"digits": 3, "limit": has_limit(name)}
                | _BANDPASSES.get(name, {})
                for name, c in columns.items()
            ],
            "values": {name: observed.values[column.name] for name, column in columns.items()},
        }
    return {
        f"scripts/{name}.js": script_file(info, f"window.ideos{name.title()}={to_json(content)}")
        for name, content in scripts.items()
    }


def observable_columns(observed: Rows) -> dict[str, Column]:
    """The observables' columns, by the names that they have beside the catalog's."""
    return {
        _RENAMED.get(c.name, c.name): c for c in observed.schema.columns if c.name not in _REPEATED
    }


def aliases(entry: StoredEntry) -> list[str]:
    """The source's other names, the ids of its other observations, and their AOR keys."""
    found, names = entry.identification, [entry.source.name]
    for header in entry.source.observations:
        names += [None if header.several_matches else header.name, header.target, header.aor_label]
        for name in (*header.aliases, header.id):
            names += [name, *re.findall(r"^(\d+)_\d+$", name)]
    names += entry.simbad_names
    names += [plain_name(h.simbad_name) for h in entry.source.observations if h.simbad_name]
    # A neighbour's name is not this source's, whoever pointed at it.
    known = (entry.name or "", entry.source.id, *(c.name for c in found.candidates))
    taken = set(map(name_key, known))
    distinct: dict[tuple[str, ...], str] = {}
    for name in filter(None, names):
        distinct.setdefault(name_key(name), name)
    return [name for key, name in distinct.items() if key not in taken]


def _diagram(values: Mapping[str, list[Any]]) -> dict[str, Any]:
    """The sources with a class and a reliable redshift, as the background of each one's diagram.

    A width under 3σ is among the ``limits``, at its upper limit.
    """
    names = ("ew_6_2_local", "ew_6_2_local_err", "s_9_7", "mir_class", "flags")
    points, limits = [], []
    for width, error, strength, kind, flags in zip(*map(values.__getitem__, names), strict=True):
        if not kind or "uncertain_redshift" in (flags or ""):
            continue
        if (limit := upper_limit(width, error)) is None:
            points.append((round(width, 3), round(strength, 2)))
        else:
            limits.append((round(limit, 3), round(strength, 2)))
    return {
        "points": points,
        "limits": limits,
        "widths": WIDTH_BOUNDS,
        "strengths": STRENGTH_BOUNDS,
    }


def _described(column: Column) -> dict[str, Any]:
    usual = 5 if column.name.endswith("_err") else 4
    return {key: getattr(column, key) for key in ("name", "type", "unit", "description", "ucd")} | {
        "label": column_label(column.name),
        "numeric": column.type != "str",
        "decimals": _DECIMALS.get(column.name, usual) if column.type == "float" else None,
    }

"""A source's observables as its page prints them: values with errors, or limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ideos.builder.release.schema import StoredObservables
from ideos.builder.site.formatting import fixed
from ideos.pipeline.catalog.observable_columns import LABELS, OBSERVABLE_FLAGS, OBSERVABLES
from ideos.pipeline.observables.tables import BANDS, BLEND_PARTS, CONTINUUM_POINTS, FILTERS, LINES

SIGMAS = 3  # of a detection, and of a limit

_SIGNED = ("s_9_7", "tau_9_7")
_COLUMNS = {column.name: column for column in OBSERVABLES.columns}


@dataclass(frozen=True, kw_only=True)
class ObservablesText:
    """Text for the page. Each table's rows start with a label; what is masked is left out.

    Attributes:
        place: Width, its error, strength and its error, for the diagram.
    """

    figures: list[tuple[str, str]]
    flux_unit: str
    bands: list[tuple[str, str | None, str | None]]
    lines: list[tuple[str, str]]
    density_unit: str
    densities: list[tuple[str, str]]
    synthetic: list[tuple[str, str]]
    flags: dict[str, str]
    place: list[float] | None


def has_limit(name: str) -> bool:
    """Whether a column is shown as an upper limit when it is not significant."""
    return name in LABELS and name not in _SIGNED


def upper_limit(value: float, error: float | None) -> float | None:
    """Under 3σ, the value (not below zero) plus 3σ; None for a detection."""
    threshold = SIGMAS * (error or 0)
    return max(value, 0) + threshold if value < threshold else None


def observables_shown(observables: StoredObservables) -> ObservablesText:
    """The published values, in a unit that suits the source."""
    values = {
        name: column.published(observables.values.get(name)) for name, column in _COLUMNS.items()
    }
    bands, lines = ([f.column for f in table if f.column] for table in (BANDS, LINES))
    lines += BLEND_PARTS
    densities = [*CONTINUUM_POINTS, *FILTERS]
    power = math.floor(math.log10(_largest(values, bands + lines) or 1e-15)) - 2
    milli = _largest(values, densities) < 10

    def table(names: list[str], unit: float) -> list[tuple[str, str]]:
        return [(LABELS[name], text) for name in names if (text := _text(values, name, unit))]

    widths = {name: _text(values, f"{name}_ew", 1) for name in bands}
    place: list[Any] = [values[n + e] for n in ("ew_6_2_local", "s_9_7") for e in ("", "_err")]
    figures = [("Class", str(values["mir_class"]))] if values["mir_class"] else []
    figures += [(f"{label}, µm", text) for label, text in table(["ew_6_2_local"], 1)]
    return ObservablesText(
        figures=figures + table(["s_9_7"], 1),
        flux_unit=f"1e{power} W/m²",
        bands=[
            (LABELS[name], flux, widths[name])
            for name in bands
            if (flux := _text(values, name, 10.0**power)) or widths[name]
        ],
        lines=table(lines, 10.0**power),
        density_unit="mJy" if milli else "Jy",
        densities=table(list(CONTINUUM_POINTS), 1e-3 if milli else 1),
        synthetic=table(list(FILTERS), 1e-3 if milli else 1),
        flags={flag: OBSERVABLE_FLAGS.get(flag, "") for flag in observables.flags},
        place=None if None in place else place,
    )


def _largest(values: Mapping[str, Any], names: list[str]) -> float:
    return max(abs(values[name] or 0) + (values[f"{name}_err"] or 0) for name in names)


def _text(values: Mapping[str, Any], name: str, unit: float) -> str | None:
    """``1.23 ± 0.45``; or, under 3σ, the upper limit."""
    if values[name] is None:
        return None
    value, error = values[name] / unit, (values[f"{name}_err"] or 0) / unit
    if not error:
        return f"{value:.3g}"
    if has_limit(name) and (limit := upper_limit(value, error)) is not None:
        return f"< {fixed(limit, _decimals(limit))}"
    decimals = _decimals(error)
    return f"{fixed(value, decimals)} ± {error:.{decimals}f}"


def _decimals(number: float) -> int:
    """The number of decimals that show two digits of a number."""
    return max(0, 1 - math.floor(math.log10(number)))

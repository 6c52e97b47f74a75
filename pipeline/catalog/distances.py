"""Luminosity distances, and the columns that let the table of observables stand alone."""

from collections.abc import Sequence
from typing import Any

from ideos.pipeline.catalog.entry import Entry

# Below it, a peculiar velocity of 300 km/s moves a luminosity by over a fifth.
SMALL_REDSHIFT = 0.01


def located(entry: Entry, row: dict[str, Any]) -> dict[str, Any]:
    """A row of observables, with its source's id, name, position and any stated distance."""
    source = entry.source
    stated = next(filter(None, (header.distance_mpc for header in source.observations)), None)
    position = {"ra": source.ra, "dec": source.dec, "distance_mpc": stated}
    return row | {"id": source.id, "name": entry.name} | position


def with_distances(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The ``located`` rows, with the Planck18 distance of ``z_used`` where none is stated."""
    from_redshift = _luminosity_distances([row.get("z_used") or 0 for row in rows])
    completed = []
    for row, computed in zip(rows, from_redshift, strict=True):
        stated = row["distance_mpc"]
        is_poor = not stated and 0 < (row.get("z_used") or 0) < SMALL_REDSHIFT
        flags = " ".join([*row["flags"].split(), *["distance_uncertain"] * is_poor])
        completed.append(row | {"distance_mpc": stated or computed, "flags": flags})
    return completed


def _luminosity_distances(redshifts: Sequence[float]) -> list[float | None]:
    """In Mpc; None where the redshift is not positive."""
    positive = sorted({z for z in redshifts if z > 0})
    if not positive:
        return [None] * len(redshifts)
    from astropy.cosmology import Planck18

    known = dict(zip(positive, Planck18.luminosity_distance(positive).value.tolist(), strict=True))
    return [known.get(z) for z in redshifts]

"""Luminosity distances, and the columns that let the table of observables stand alone."""

from collections.abc import Sequence
from typing import Any

from ideos.pipeline.catalog.entry import Entry

# Below it, a peculiar velocity of 300 km/s moves a luminosity by over a fifth.
SMALL_REDSHIFT = 0.01


def located(entries: Sequence[Entry], rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each entry's row of observables, with its id, name, position and distance.

    The distance is the source table's, or else that of ``z_used`` in the Planck18 cosmology.
    """
    from_redshift = _luminosity_distances([row.get("z_used") or 0 for row in rows])
    completed = []
    for entry, row, computed in zip(entries, rows, from_redshift, strict=True):
        source = entry.source
        stated = next(filter(None, (header.distance_mpc for header in source.observations)), None)
        is_poor = not stated and 0 < (row.get("z_used") or 0) < SMALL_REDSHIFT
        completed.append(
            row
            | {"id": source.id, "name": entry.name, "ra": source.ra, "dec": source.dec}
            | {"distance_mpc": stated or computed}
            | {"flags": " ".join([*row["flags"].split(), *["distance_uncertain"] * is_poor])}
        )
    return completed


def _luminosity_distances(redshifts: Sequence[float]) -> list[float | None]:
    """In Mpc; None where the redshift is not positive."""
    positive = sorted({z for z in redshifts if z > 0})
    if not positive:
        return [None] * len(redshifts)
    from astropy.cosmology import Planck18

    known = dict(zip(positive, Planck18.luminosity_distance(positive).value.tolist(), strict=True))
    return [known.get(z) for z in redshifts]

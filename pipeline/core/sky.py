"""Positions on the sky. Coordinates are in degrees and separations in arcsec."""

import numpy as np
from numpy.typing import ArrayLike

from ideos.pipeline.core.spectrum import Floats

_ARCSEC = np.pi / 648_000
_TILT = np.array([0.48, 0.6, 0.64])


def unit_vectors(ra: ArrayLike, dec: ArrayLike) -> Floats:
    """(..., 3) Cartesian directions."""
    longitude, latitude = np.radians(ra), np.radians(dec)
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], -1)


def separation(ra1: ArrayLike, dec1: ArrayLike, ra2: ArrayLike, dec2: ArrayLike) -> Floats:
    """The angle between positions, which broadcast against each other."""
    first, second = np.radians(dec1), np.radians(dec2)
    across = np.sin(np.radians(np.subtract(ra1, ra2)) / 2) ** 2
    haversine = np.sin((first - second) / 2) ** 2 + np.cos(first) * np.cos(second) * across
    return 2 * np.arcsin(np.sqrt(np.minimum(haversine, 1))) / _ARCSEC


def mean_position(ra: ArrayLike, dec: ArrayLike) -> tuple[float, float]:
    """The centre of N positions, to 1e-7 degrees."""
    x, y, z = unit_vectors(ra, dec).sum(axis=0)
    longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).tolist()
    return round(longitude % 360, 7) % 360, round(latitude, 7)


def neighbours(
    ra: ArrayLike, dec: ArrayLike, other_ra: ArrayLike, other_dec: ArrayLike, *, radius: float
) -> list[list[int]]:
    """For each of N positions, the indices of the M others within ``radius``, nearest first.

    A position that is NaN matches nothing.
    """
    points, others = unit_vectors(ra, dec), unit_vectors(other_ra, other_dec)
    chord = 2 * np.sin(radius * _ARCSEC / 2)
    # Few lie in so narrow a band of the sky, which is tilted so that no survey runs along it.
    own, heights = points @ _TILT, others @ _TILT
    order = np.argsort(heights)[: np.isfinite(heights).sum()]
    bands = heights[order].searchsorted(own[:, None] + [-chord - 1e-12, chord + 1e-12])
    found: list[list[int]] = []
    for point, (first, end) in zip(points, bands.tolist(), strict=True):
        near = order[first:end]
        if len(near):
            distance = np.sqrt(np.square(others[near] - point).sum(axis=1))
            near = near[np.lexsort((near, distance))[: (distance <= chord).sum()]]
        found.append(near.tolist())
    return found

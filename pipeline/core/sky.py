"""Positions on the sky. Coordinates are in degrees and separations in arcsec."""

import numpy as np
from numpy.typing import ArrayLike

from ideos.pipeline.core.spectrum import Floats

_ARCSEC = np.pi / 648_000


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
    from scipy.spatial import KDTree

    points, others = unit_vectors(ra, dec), unit_vectors(other_ra, other_dec)
    asked = np.flatnonzero(np.isfinite(points).all(axis=1))
    listed = np.flatnonzero(np.isfinite(others).all(axis=1))
    found: list[list[int]] = [[] for _ in range(len(points))]
    if not len(asked) or not len(listed):
        return found
    chord = 2 * np.sin(radius * _ARCSEC / 2)
    hits = KDTree(others[listed]).query_ball_point(points[asked], chord, return_sorted=True)
    for index, near in zip(asked, hits, strict=True):
        near = listed[near]
        if len(near) > 1:
            distance = np.linalg.norm(others[near] - points[index], axis=1)
            near = near[np.argsort(distance, kind="stable")]
        found[index] = near.tolist()
    return found

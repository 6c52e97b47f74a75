"""The parts of the sky where most targets are not distant galaxies."""

import math

import numpy as np

from ideos.pipeline.core.sky import unit_vectors

# Members of the Local Group that Spitzer resolved into stars: centre and radius, in degrees.
_LOCAL_GROUP = {
    "the Large Magellanic Cloud": (80.894, -69.756, 5.5),
    "the Small Magellanic Cloud": (14.5, -72.9, 3.0),
    "M31": (10.685, 41.269, 1.6),
    "M33": (23.462, 30.660, 0.6),
    "NGC 6822": (296.236, -14.803, 0.2),
    "IC 10": (5.072, 59.304, 0.1),
    "IC 1613": (16.199, 2.118, 0.15),
    "WLM": (0.492, -15.461, 0.1),
    "NGC 147": (8.301, 48.509, 0.1),
    "NGC 185": (9.742, 48.337, 0.1),
    "the Fornax dwarf": (39.997, -34.449, 0.4),
    "the Sculptor dwarf": (15.039, -33.709, 0.3),
}
_RA, _DEC, _RADIUS = np.array(list(_LOCAL_GROUP.values())).T
_CENTRES, _EDGES = unit_vectors(_RA, _DEC), np.cos(np.radians(_RADIUS))
_GALACTIC_POLE = unit_vectors(192.85948, 27.12825)


def galactic_latitude(ra: float, dec: float) -> float:
    """The Galactic latitude of a position, in degrees."""
    return math.degrees(math.asin(np.clip(unit_vectors(ra, dec) @ _GALACTIC_POLE, -1, 1)))


def local_group_member(ra: float, dec: float) -> str | None:
    """The member of the Local Group that covers a position, as a sentence names it."""
    inside = np.flatnonzero(_CENTRES @ unit_vectors(ra, dec) > _EDGES)
    return list(_LOCAL_GROUP)[inside[0]] if len(inside) else None

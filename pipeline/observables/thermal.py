"""Starlight and dust: the black bodies whose sum is the continuum before its features."""

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.tables import silicate_opacity

SECOND_RADIATION_CONSTANT = 14387.77  # hc/k, µm K

# Kelvin, and the power of ν in the emissivity. Stars and the dust from 300 K down are those of
# Smith et al. (2007); the rest is cool giants, and the hot dust of an active nucleus.
BODIES = (
    (3500, 0), (5000, 0), (1200, 0), (700, 0), (400, 0),
    (300, 2), (200, 2), (135, 2), (90, 2), (65, 2), (50, 2), (40, 2), (35, 2),
)  # fmt: skip
_TEMPERATURE, _EMISSIVITY = np.array(BODIES, float).T[:, :, None]
# What the first body keeps, by wavelength: cool giants absorb in the bands of CO, H₂O and SiO.
_GIANTS = np.array(
    [
        (4.2, 1),
        (4.6, 0.8),
        (5.7, 0.95),
        (6.2, 1),
        (6.6, 0.9),
        (7.3, 0.92),
        (7.7, 0.76),
        (8.2, 0.72),
        (10, 1),
    ]
).T
_STIFFNESS = np.diag(np.array([10, 3, 0.5, 0.3, 1.5]) ** -2.0)  # of the outline's terms


def black_bodies(rest: Floats) -> Floats:
    """(BODIES, M) Fν, in arbitrary units."""
    exponent = np.minimum(SECOND_RADIATION_CONSTANT / (_TEMPERATURE * rest), 80)
    bodies = np.exp(-(3 + _EMISSIVITY) * np.log(rest)) / np.expm1(exponent)
    bodies[0] *= np.interp(rest, *_GIANTS)
    return bodies


def outline(rest: Floats, flux: Floats, noise: Floats) -> tuple[Floats, float]:
    """A rough, positive (N,) continuum under the bands, and the strength of its silicates.

    It is a cubic in log-log, fitted with the silicate profile to the lower envelope of the flux.
    """
    ones, x = np.ones(len(flux)), np.log(rest / np.sqrt(rest[0] * rest[-1]))
    level = np.convolve(flux, ones[:5], "same") / np.convolve(ones, ones[:5], "same")
    level = np.maximum(level, 0.5 * noise)
    target, trust = np.log(level), 1 / (0.1**2 + (noise / level) ** 2)
    basis = np.array([ones, x, x * x, x * x * x, silicate_opacity(rest)])
    weight = trust
    for _ in range(2):
        weighted = basis * weight
        terms = np.linalg.solve(weighted @ basis.T + _STIFFNESS, weighted @ target)
        weight = trust / (1 + 4 * trust * np.maximum(target - terms @ basis, 0) ** 2)
    return np.exp(terms[:-1] @ basis[:-1]), float(terms[-1])

"""The broad continuum that a spectrum is divided by, and the smooth functions left free."""

from functools import lru_cache

import numpy as np

from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.spectrum import Floats

BIN_WIDTH = 0.04  # in ln λ
SMOOTHING = 0.6  # σ in ln λ, far wider than any feature

_CUBICS = np.array([[1, -3, 3, -1], [4, 0, -6, 3], [1, 3, 3, -3], [0, 0, 0, 1]]) / 6
_FOUR = np.arange(4)[:, None]


def bin_log_flux(x: Floats, flux: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
    """Centres, ln flux and weights of broad bins in ``x`` = ln λ.

    A bin whose mean is negative or lost in the noise is lifted to about its own error.
    """
    centres, kernel, filled = _bins(x)
    precision = noise**-2.0
    total = kernel @ precision
    mean, error = kernel @ (flux * precision) / total, np.sqrt(kernel**2 @ precision) / total
    level = (mean + np.hypot(mean, 3 * error)) / 2
    return centres, np.log(level), filled / (0.3**2 + (error / level) ** 2) + 1e-9


@per_grid
def _bins(x: Floats) -> tuple[Floats, Floats, Floats]:
    """(B,) centres, (B, N) Gaussian weights, and (B,) how far pixels fill each bin."""
    count = max(4, int((x[-1] - x[0]) / BIN_WIDTH))
    centres = x[0] + (x[-1] - x[0]) / (count - 1) * np.arange(count)
    kernel = np.square(centres[:, None] - x)
    kernel *= -0.5 / BIN_WIDTH**2
    np.exp(np.maximum(kernel, -100, out=kernel), out=kernel)
    return centres, kernel, np.minimum(kernel.sum(axis=1), 1)


def broad_continuum(x: Floats, bins: tuple[Floats, Floats, Floats]) -> Floats:
    """(N,) a positive continuum at ``x``: a running power law through ``bin_log_flux``."""
    centres, log_flux, weights = bins
    offset = centres - centres[:, None]
    kernel = np.exp(-0.5 * (offset / SMOOTHING) ** 2) * weights
    moment = kernel * offset
    s0, s1, s2 = kernel.sum(axis=1), moment.sum(axis=1), (moment * offset).sum(axis=1)
    level = (s2 * (kernel @ log_flux) - s1 * (moment @ log_flux)) / (s0 * s2 - s1**2)
    return np.exp(np.interp(x, centres, level))


def spline_basis(x: Floats, start: float, spacing: float, count: int) -> Floats:
    """(N, count) uniform cubic B-splines; beyond their span they keep their end values."""
    position = np.minimum(np.maximum((x - start) / spacing, 0), count - 3)
    first = np.minimum(position.astype(int), count - 4)
    u = position - first
    basis = np.zeros((count, len(x)))
    basis[first + _FOUR, np.arange(len(x))] = _CUBICS @ [u**0, u, u * u, u * u * u]
    return basis.T


@lru_cache(maxsize=64)
def matern(count: int, spacing: float, length: float) -> Floats:
    """(count, count) Matérn-3/2 correlation of evenly spaced knots, kept invertible."""
    distance = np.abs(np.arange(count) - np.arange(count)[:, None]) * spacing * 3**0.5 / length
    return (1 + distance) * np.exp(-distance) + 1e-4 * np.eye(count)

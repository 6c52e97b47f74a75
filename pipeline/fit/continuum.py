"""The broad continuum that a spectrum is divided by, and the smooth functions left free."""

from functools import lru_cache

import numpy as np

from ideos.pipeline.core.spectrum import Floats

BIN_WIDTH = 0.04  # in ln λ
SMOOTHING = 0.6  # σ in ln λ, far wider than any feature


def bin_log_flux(x: Floats, flux: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
    """Centres, ln flux and weights of broad bins in ``x`` = ln λ.

    A bin whose mean is negative or lost in the noise is lifted to about its own error.
    """
    centres = np.linspace(x[0], x[-1], max(4, int((x[-1] - x[0]) / BIN_WIDTH)))
    kernel = np.exp(-0.5 * np.minimum(((centres[:, None] - x) / BIN_WIDTH) ** 2, 200))
    filled = np.minimum(kernel.sum(axis=1), 1)
    weights = kernel / noise**2
    weights /= weights.sum(axis=1, keepdims=True)
    mean, error = weights @ flux, np.sqrt(weights**2 @ noise**2)
    level = (mean + np.hypot(mean, 3 * error)) / 2
    return centres, np.log(level), filled / (0.3**2 + (error / level) ** 2) + 1e-9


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
    position = np.clip((x - start) / spacing, 0, count - 3)
    first = np.minimum(position.astype(int), count - 4)
    u = position - first
    pieces = [(1 - u) ** 3, 3 * u**3 - 6 * u**2 + 4, -3 * u**3 + 3 * u**2 + 3 * u + 1, u**3]
    basis = np.zeros((len(x), count))
    basis[np.arange(len(x))[:, None], first[:, None] + np.arange(4)] = np.transpose(pieces) / 6
    return basis


@lru_cache(maxsize=64)
def matern(count: int, spacing: float, length: float) -> Floats:
    """(count, count) Matérn-3/2 correlation of evenly spaced knots, kept invertible."""
    distance = np.abs(np.arange(count) - np.arange(count)[:, None]) * spacing * 3**0.5 / length
    return (1 + distance) * np.exp(-distance) + 1e-4 * np.eye(count)

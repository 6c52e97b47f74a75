"""Generalised least-squares fits of every template at every redshift."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.covariance import Covariance
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.templates import SCAN_STEP, Bank

START = -0.012  # ln(1+z); below 0, since a peak needs two sides
STEP = SCAN_STEP / 2  # of a refined scan
AMPLITUDE_SCATTER = 0.5  # of a galaxy's features about those of its template
# Fits and pixels worked on at once: few enough to stay within the processor's cache, and for
# most of the covariance's basis to be zero there.
BLOCK, PIXELS = 2048, 48
_MIDPOINT = np.array([-5, 49, -245, 1225, 1225, -245, 49, -5]) / 2048


@dataclass(frozen=True, eq=False, kw_only=True)
class Scan:
    """Fits y ≈ a t of K templates at M redshifts, for a spectrum y of covariance C.

    Attributes:
        grid: (M,) ln(1+z).
        match: (M, K) tᵀC⁻¹y.
        power: (M, K) tᵀC⁻¹t.
        chi2_null: yᵀC⁻¹y, the χ² with no template.
        least_scale: The smallest factor that the covariance may be rescaled by.
    """

    grid: Floats
    match: Floats
    power: Floats
    chi2_null: float
    pixels: int
    least_scale: float

    @property
    def chi2(self) -> Floats:
        """(M, K) χ² at the best amplitude that is not negative."""
        return self.chi2_null - np.maximum(self.match, 0) ** 2 / self.power

    def refined(self) -> "Scan":
        """The scan on a grid twice as fine.

        ``match`` and ``power`` vary no faster than a line does, so they can be interpolated;
        the likelihood, which is far sharper, cannot.
        """
        grid = self.grid[0] + STEP * np.arange(2 * len(self.grid) - 1)
        power = np.exp(double_sampling(np.log(self.power)))
        return replace(self, grid=grid, match=double_sampling(self.match), power=power)

    def log_likelihood(self) -> Floats:
        """(M, K) ln of the likelihood over that of no features, the amplitude marginalised.

        The covariance is first rescaled so that the best fit has χ² = 1 per pixel.
        """
        scale = max(float(self.chi2.min()) / self.pixels, self.least_scale)
        prior = 1 / AMPLITUDE_SCATTER**2
        precision = self.power / scale + prior
        significance = np.maximum((self.match / scale + prior) / np.sqrt(precision), -30)
        positive = ndtr(significance) / ndtr(1 / AMPLITUDE_SCATTER)
        return (significance**2 - prior) / 2 + np.log(positive * np.sqrt(prior / precision))


def double_sampling(values: Floats) -> Floats:
    """(2M − 1, ...) evenly sampled (M, ...) values with their midpoints, by 8-point Lagrange."""
    padded = np.concatenate(
        [2 * values[0] - values[3:0:-1], values, 2 * values[-1] - values[-2:-5:-1]]
    )
    result = np.empty((2 * len(values) - 1, *values.shape[1:]))
    result[::2] = values
    result[1::2] = sliding_window_view(padded, len(_MIDPOINT), axis=0) @ _MIDPOINT
    return result


def redshift_grid(z_max: float) -> Floats:
    """(M,) the values of ln(1+z) that are scanned."""
    return START + SCAN_STEP * np.arange(int((np.log1p(z_max) - START) / SCAN_STEP) + 2)


def scan(data: Prepared, covariance: Covariance, bank: Bank, z_max: float) -> Scan:
    """Fit the whole bank. Every fit uses every pixel, so χ² is comparable between redshifts."""
    grid, weight = redshift_grid(z_max), (1 / covariance.variance).astype(np.float32)
    filtered = (data.excess - covariance.smooth_part(data.excess)) / covariance.variance
    rows = np.vstack([covariance.weighted_basis, filtered]).astype(np.float32)
    mixing = covariance.mixing.astype(np.float32)
    offsets = bank.offsets(np.log(data.wavelength) - START, data.line_width)
    parts = []
    for first in range(0, len(weight), PIXELS):
        pixels = slice(first, first + PIXELS)
        used = np.flatnonzero(rows[:, pixels].any(axis=1))
        parts.append((offsets[pixels], weight[pixels], used, rows[used, pixels]))

    size = len(grid) * len(bank.names)
    match, power = np.empty(size), np.zeros(size)
    for start in range(0, size, BLOCK):
        fits = slice(start, min(start + BLOCK, size))
        windows = sliding_window_view(bank.table, fits.stop - start)
        products = np.zeros((len(rows), fits.stop - start), np.float32)
        for part_offsets, part_weight, used, part_rows in parts:
            templates = windows[part_offsets + start]
            products[used] += part_rows @ templates
            power[fits] += part_weight @ np.square(templates, out=templates)
        absorbed = mixing @ products[:-1]
        match[fits] = products[-1]
        power[fits] -= np.einsum("ij,ij->j", absorbed, absorbed)
    return Scan(
        grid=grid,
        match=match.reshape(len(grid), -1),
        power=np.maximum(power, 1e-6).reshape(len(grid), -1),
        chi2_null=float(data.excess @ filtered),
        pixels=len(weight),
        least_scale=1.0 if data.smoothed else 0.5,  # smoothing hides noise from χ²
    )

"""Generalised least-squares fits of every template at every redshift."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.blas import saxpy

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.covariance import Covariance
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.templates import SCAN_STEP, Bank

START = -0.012  # ln(1+z); below 0, since a peak needs two sides
STEP = SCAN_STEP / 2  # of a refined scan
AMPLITUDE_SCATTER = 0.5  # of a galaxy's features about those of its template
# The power is exact at every STRIDE-th step, at the BROAD steps that promise most, at the SHARP
# ones that most resemble a line, and FLANK steps around any that gains CLOSE times as much as the
# best. With fewer, tests/pipeline/fit/test_scan.py finds line emitters whose solution is missed.
STRIDE, BROAD, SHARP, FLANK, CLOSE = 12, 24, 10, 2, 0.8
# Steps and pixels worked on at once: few enough to stay within the processor's cache, and for
# most of the covariance's basis to be zero there.
BLOCK, PIXELS = 64, 64


def _log_share_below(s: float) -> float:
    return math.log(math.erfc(-s / 2**0.5) / 2)


_MIDPOINT = np.array([-5, 49, -245, 1225, 1225, -245, 49, -5], np.float32) / 2048
_LOWEST, _HIGHEST, _DENSITY = -30, 6, 32
_KNOTS = np.arange(_LOWEST, _HIGHEST + 1, 1 / _DENSITY)
_SLOW = np.array([_log_share_below(s) + min(s, 0) ** 2 / 2 for s in _KNOTS.tolist()], np.float32)
_RISE = np.diff(_SLOW)


@dataclass(frozen=True, eq=False, kw_only=True)
class Scan:
    """Fits y ≈ a t of K templates at M redshifts, for a spectrum y of covariance C.

    The (M, K) arrays are in single precision, which halves the time of all that reads them.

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

    @cached_property
    def scale(self) -> float:
        """The factor on the covariance that gives the best fit χ² = 1 per pixel."""
        return max(float(self.chi2.min()) / self.pixels, self.least_scale)

    def refined(self) -> "Scan":
        """The scan on a grid twice as fine.

        ``match`` and ``power`` vary no faster than a line does, so they can be interpolated;
        the likelihood, which is far sharper, cannot.
        """
        grid = self.grid[0] + STEP * np.arange(2 * len(self.grid) - 1)
        power = np.exp(double_sampling(np.log(self.power)))
        return replace(self, grid=grid, match=double_sampling(self.match), power=power)

    def log_likelihood(self) -> Floats:
        """(M, K) ln of the likelihood over that of no features, the amplitude marginalised."""
        scale, prior = self.scale, 1 / AMPLITUDE_SCATTER**2
        precision = self.power / scale + prior
        significance = (self.match / scale + prior) / np.sqrt(precision)
        at_prior = prior / 2 + _log_share_below(1 / AMPLITUDE_SCATTER) - math.log(prior) / 2
        return _positive_share(significance) - np.log(precision) / 2 - at_prior


def _positive_share(s: Floats) -> Floats:
    """s²/2 + ln Φ(s), to 1e-4. Its slowly varying part is looked up, as Φ is slow to compute."""
    place = (np.clip(s, _LOWEST, _HIGHEST) - _LOWEST) * _DENSITY
    below = np.floor(place)
    knot = below.astype(np.intp)
    return np.maximum(s, 0) ** 2 / 2 + _SLOW.take(knot) + (place - below) * _RISE.take(knot)


def double_sampling(values: Floats) -> Floats:
    """(2M − 1, ...) evenly sampled (M, ...) values with their midpoints, by 8-point Lagrange."""
    padded = np.concatenate(
        [2 * values[0] - values[3:0:-1], values, 2 * values[-1] - values[-2:-5:-1]]
    )
    result = np.empty((2 * len(values) - 1, *values.shape[1:]), values.dtype)
    result[::2] = values
    series = np.correlate(padded.T.ravel(), _MIDPOINT, "full")  # all columns, end to end
    result[1::2] = series[7:].reshape(*values.shape[1:], -1)[..., : len(values) - 1].T
    return result


def redshift_grid(z_max: float) -> Floats:
    """(M,) the values of ln(1+z) that are scanned."""
    return START + SCAN_STEP * np.arange(int((np.log1p(z_max) - START) / SCAN_STEP) + 2)


def scan(
    data: Prepared, covariance: Covariance, bank: Bank, grid: Floats, *, everywhere: bool
) -> Scan:
    """Fit the whole bank at (M,) values of ln(1+z) that are ``SCAN_STEP`` apart.

    Every fit uses every pixel, so χ² is comparable between redshifts. ``match`` is cheap, and
    exact. ``power`` is costly but varies slowly, so unless asked for ``everywhere`` it is exact
    only where a solution can be, and interpolated elsewhere.
    """
    filtered, templates = covariance.filtered(data.excess), len(bank.names)
    rows = bank.rows(np.log(data.wavelength) - grid[0], bank.sections(data.line_width))

    table, size = bank.table.ravel(), len(grid) * templates
    total = np.zeros(size, np.float32)
    for offset, weight in zip((rows * templates).tolist(), filtered.tolist(), strict=True):
        total = saxpy(table, total, size, weight, offset)
    match = total.reshape(len(grid), templates)
    exact = _Power(covariance, bank.table, rows)
    return Scan(
        grid=grid,
        match=match,
        power=exact(np.arange(len(grid))) if everywhere else _screened(match, exact),
        chi2_null=float(data.excess @ filtered),
        pixels=len(filtered),
        least_scale=1.0 if data.smoothed else 0.5,  # smoothing hides noise from χ²
    )


class _Power:
    """tᵀC⁻¹t of every template, at chosen steps of the grid."""

    def __init__(self, covariance: Covariance, table: Floats, rows: NDArray[np.intp]) -> None:
        self._table = table
        self._mixing = covariance.mixing.astype(np.float32)
        basis = covariance.weighted_basis.astype(np.float32)
        weight = (1 / covariance.variance).astype(np.float32)
        self._parts = []
        for first in range(0, len(weight), PIXELS):
            pixels = slice(first, first + PIXELS)
            used = np.flatnonzero(basis[:, pixels].any(axis=1))
            self._parts.append((rows[pixels, None], weight[pixels], used, basis[used, pixels]))

    def __call__(self, steps: NDArray[np.intp]) -> Floats:
        """(len(steps), K)."""
        blocks = [self._block(steps[i : i + BLOCK]) for i in range(0, len(steps), BLOCK)]
        return np.maximum(np.concatenate(blocks), 1e-6).reshape(len(steps), -1)

    def _block(self, steps: NDArray[np.intp]) -> Floats:
        power = np.zeros(len(steps) * self._table.shape[1], np.float32)
        products = np.zeros((len(self._mixing), len(power)), np.float32)
        for rows, weight, used, basis in self._parts:
            templates = self._table.take(rows + steps, axis=0).reshape(len(weight), -1)
            products[used] += basis @ templates
            power += weight @ np.square(templates, out=templates)
        absorbed = self._mixing @ products
        return power - np.einsum("ij,ij->j", absorbed, absorbed)


def _screened(match: Floats, exact: _Power) -> Floats:
    """(M, K) the power: exact at every ``STRIDE``-th step, and around the most promising ones."""
    steps, prior = np.arange(len(match)), 1 / AMPLITUDE_SCATTER**2
    nodes = np.concatenate([steps[:-1:STRIDE], steps[-1:]])
    at_nodes = exact(nodes)
    before = np.minimum(steps // STRIDE, len(nodes) - 2)
    start = nodes[before]
    part = ((steps - start) / (nodes[before + 1] - start)).astype(np.float32)[:, None]
    rise = np.log(at_nodes[1:] / at_nodes[:-1])
    power = at_nodes.take(before, 0) * np.exp(part * rise.take(before, 0))

    gain = np.square(np.maximum(match + prior, 0))
    least = (np.minimum(at_nodes[1:], at_nodes[:-1]) + prior).take(before, 0)
    broad = _flanked(_best(gain / least))
    # The covariance doubts narrow features, so the power dips just where a line emitter fits.
    peaks = np.maximum(match[2:-2] - (match[4:] + match[:-4]) / 2, 0)
    sharp = _best(peaks**2 / least[2:-2])
    known, wanted = np.zeros((2, len(steps)), bool)
    known[nodes] = True
    wanted[(-broad).argsort(kind="stable")[:BROAD]] = True
    wanted[2 + (-sharp).argsort(kind="stable")[:SHARP]] = True
    while len(due := (wanted & ~known).nonzero()[0]):
        power[due], known[due] = exact(due), True
        gained = _flanked(_best(gain / (power + prior)))
        wanted = gained > CLOSE * gained.max()
    return power


def _best(values: Floats) -> Floats:
    """(M,) the largest of each row, which numpy finds far sooner down columns."""
    return values.T.copy().max(axis=0)


def _flanked(values: Floats) -> Floats:
    """(M,) the largest within ``FLANK`` steps."""
    largest = values.copy()
    for shift in range(1, FLANK + 1):
        np.maximum(largest[shift:], values[:-shift], out=largest[shift:])
        np.maximum(largest[:-shift], values[shift:], out=largest[:-shift])
    return largest

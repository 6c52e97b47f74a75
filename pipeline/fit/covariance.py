"""What a template need not explain: noise, the continuum and the instrument's defects."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
from scipy.linalg.blas import dtrsm

from ideos.pipeline.core.filters import smooth
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.continuum import matern, spline_basis
from ideos.pipeline.fit.prepare import Prepared

KNOT_SPACING = 0.04  # in ln λ
WIGGLE_LENGTH, BEND_LENGTH = 0.15, 1.5  # correlation lengths in ln λ
# Amplitudes, as fractions of the continuum ...
WIGGLE, BEND, FLOOR, STEP, TEARDROP = 0.015, 0.1, 0.003, 0.035, 0.04
FOREIGN_FLOOR = 0.02  # in another instrument, whose detail the templates never saw
# ... and of the spectrum's own features, which no template matches exactly.
WIGGLE_SHARE, FLOOR_SHARE, NARROW_SHARE = 0.5, 0.05, 0.5
OVERLAP = 0.05  # in ln λ, either side of a joint


@dataclass(frozen=True, eq=False)
class Covariance:
    """C = diag(variance) + U Uᵀ, with the modes U = ``basis`` ``root``.

    Attributes:
        variance: (N,).
        basis: (N, J) functions, most of them zero at most pixels.
        root: (J, J) square root of the prior covariance of their coefficients.
    """

    variance: Floats
    basis: Floats
    root: Floats

    @cached_property
    def weighted_basis(self) -> Floats:
        """(J, N) the basis over the variance."""
        return self.basis.T / self.variance

    @cached_property
    def mixing(self) -> Floats:
        """(J, J) such that C⁻¹ = diag(1 / variance) − PᵀP, for P = mixing weighted_basis."""
        gram = self.root.T @ (self.weighted_basis @ self.basis) @ self.root
        lower = np.linalg.cholesky(gram + np.eye(len(gram)))
        return np.asarray(dtrsm(1.0, lower, self.root.T, lower=True))

    def smooth_part(self, values: Floats) -> Floats:
        """(..., N) the share of ``values`` that the modes take up."""
        return values @ self.weighted_basis.T @ self.mixing.T @ self.mixing @ self.basis.T

    def filtered(self, values: Floats) -> Floats:
        """(N,) C⁻¹ ``values``."""
        return (values - self.smooth_part(values)) / self.variance


def build_covariance(data: Prepared) -> Covariance:
    """The covariance of ``data.excess`` about the right template at the right redshift."""
    x = np.log(data.wavelength)
    count = int((x[-1] - x[0]) / KNOT_SPACING) + 4
    wiggle = WIGGLE**2 + (WIGGLE_SHARE * data.strength) ** 2
    prior = wiggle * matern(count, KNOT_SPACING, WIGGLE_LENGTH)
    prior += BEND**2 * matern(count, KNOT_SPACING, BEND_LENGTH)
    splines = spline_basis(x, x[0], KNOT_SPACING, count)
    basis = np.column_stack([splines, *_steps(data), *_teardrop(data)])
    root = np.eye(basis.shape[1])
    root[:count, :count] = np.linalg.cholesky(prior)

    weight = 1 / data.noise**2
    narrow = data.excess - smooth(data.excess * weight, 3) / smooth(weight, 3)
    narrow_power = np.maximum(smooth(narrow**2 - data.noise**2, 4), 0)
    floor = FLOOR if data.instrument.calibrated else FOREIGN_FLOOR
    variance = (
        data.noise**2 + floor**2 + (FLOOR_SHARE * data.strength) ** 2
    ) + NARROW_SHARE**2 * narrow_power
    return Covariance(variance, basis, root)


def _steps(data: Prepared) -> list[Floats]:
    """A step at each joint between orders, allowed to be as large as the jump seen there."""
    steps = []
    for joint in _joints(data):
        blue, red = slice(max(joint - 4, 0), joint), slice(joint, joint + 4)
        jump = fmean(data.excess[red]) - fmean(data.excess[blue])
        chance = fmean(data.noise[blue.start : red.stop] ** 2) / 2
        size = np.sqrt(STEP**2 + max(jump**2 - 2 * chance, 0))
        steps.append(size * (np.arange(len(data.order)) < joint))
    return steps


def _joints(data: Prepared) -> list[int]:
    """The first pixel of each order, and of any abrupt change of level close to it.

    A spectrum that was stitched elsewhere may have its joints anywhere in the orders' overlap.
    """
    change = np.diff(data.excess)
    around = np.convolve(np.abs(change), [1, 0, 1], mode="same")  # large for a line or a band
    abrupt = (np.abs(change) - around) / np.hypot(data.noise[1:], data.noise[:-1])
    joints = set()
    for joint in (np.flatnonzero(np.diff(data.order)) + 1).tolist():
        near = np.abs(data.wavelength[1:] / data.wavelength[joint] - 1) < OVERLAP
        sharpest = int(np.where(near, abrupt, -np.inf).argmax())
        joints |= {joint, sharpest + 1} if abrupt[sharpest] > 2 else {joint}
    return sorted(joints)


def _teardrop(data: Prepared) -> list[Floats]:
    """Any excess at the end of an order, likewise allowed to be as large as what is seen."""
    if (span := data.instrument.teardrop) is None:
        return []
    affected = data.order == data.instrument.pieces(np.array(span))[0]
    ramp = np.interp(data.wavelength, span, (0, 1)) * affected
    before = affected & (ramp == 0) & (data.wavelength > span[0] - 0.5)
    rise = 0.0
    if before.any() and ramp.max() > 0.5:
        rise = data.excess[ramp > 0.5].mean() - data.excess[before].mean()
    return [np.hypot(TEARDROP, min(max(rise, 0), 0.15)) * ramp]

"""What a template need not explain: noise, the continuum and the instrument's defects."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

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
        gram.ravel()[:: len(gram) + 1] += 1
        lower = _cholesky(gram)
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
    basis = np.concatenate([splines.T, _steps(data), _teardrop(data)]).T
    root = np.eye(basis.shape[1])
    root[:count, :count] = _cholesky(prior)

    weight = 1 / data.noise**2
    narrow = data.excess - smooth(data.excess * weight, 3) / smooth(weight, 3)
    narrow_power = np.maximum(smooth(narrow**2 - data.noise**2, 4), 0)
    floor = FLOOR if data.instrument.calibrated else FOREIGN_FLOOR
    variance = (
        data.noise**2 + floor**2 + (FLOOR_SHARE * data.strength) ** 2
    ) + NARROW_SHARE**2 * narrow_power
    return Covariance(variance, basis, root)


def _cholesky(matrix: Floats) -> Floats:
    """The lower factor of a symmetric matrix, which is spoilt. numpy's takes twice as long."""
    factor, failed = dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failed:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return np.asarray(factor)


def _steps(data: Prepared) -> Floats:
    """(S, N) a step at each joint between orders, allowed to be as large as the jump there."""
    joints, sizes = _joints(data), []
    for joint in joints:
        blue, red = slice(max(joint - 4, 0), joint), slice(joint, joint + 4)
        jump = fmean(data.excess[red].tolist()) - fmean(data.excess[blue].tolist())
        chance = fmean((data.noise[blue.start : red.stop] ** 2).tolist()) / 2
        sizes.append((STEP**2 + max(jump**2 - 2 * chance, 0)) ** 0.5)
    return np.array(sizes)[:, None] * (np.arange(len(data.order)) < np.array(joints)[:, None])


def _joints(data: Prepared) -> list[int]:
    """The first pixel of each order, and of any abrupt change of level close to it.

    A spectrum that was stitched elsewhere may have its joints anywhere in the orders' overlap.
    """
    change = np.abs(data.excess[1:] - data.excess[:-1])
    around = np.correlate(change, [1.0, 0, 1], "same")  # large for a line or a band
    abrupt = (change - around) / np.hypot(data.noise[1:], data.noise[:-1])
    joints = set()
    for joint in ((data.order[1:] != data.order[:-1]).nonzero()[0] + 1).tolist():
        near = np.abs(data.wavelength[1:] / data.wavelength[joint] - 1) < OVERLAP
        sharpest = int(np.where(near, abrupt, -np.inf).argmax())
        joints |= {joint, sharpest + 1} if abrupt[sharpest] > 2 else {joint}
    return sorted(joints)


def _teardrop(data: Prepared) -> Floats:
    """(0 or 1, N) any excess at the end of an order, likewise as large as what is seen."""
    if (span := data.instrument.teardrop) is None:
        return np.empty((0, len(data.order)))
    affected = data.order == data.instrument.pieces(np.array(span))[0]
    ramp = np.interp(data.wavelength, span, (0, 1)) * affected
    before = data.excess[affected & (ramp == 0) & (data.wavelength > span[0] - 0.5)].tolist()
    after = data.excess[ramp > 0.5].tolist()
    rise = fmean(after) - fmean(before) if before and after else 0.0
    return math.hypot(TEARDROP, min(max(rise, 0), 0.15)) * ramp[None]

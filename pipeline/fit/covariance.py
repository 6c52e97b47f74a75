"""What a template need not explain: noise, the continuum and the instrument's defects."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.fit.continuum import matern, spline_basis
from ideos.pipeline.fit.noise import smooth
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.spectrum import Floats

KNOT_SPACING = 0.04  # in ln λ
WIGGLE_LENGTH, BEND_LENGTH = 0.15, 1.5  # correlation lengths in ln λ
# Amplitudes, as fractions of the continuum ...
WIGGLE, BEND, FLOOR, STEP, TEARDROP = 0.015, 0.1, 0.003, 0.035, 0.04
# ... and of the spectrum's own features, which no template matches exactly.
WIGGLE_SHARE, FLOOR_SHARE, NARROW_SHARE = 0.5, 0.05, 0.5
TEARDROP_RANGE = (13.2, 14.0)  # µm, at the red end of SL1
OVERLAP = 0.05  # in ln λ, either side of a joint
SL1 = 1


@dataclass(frozen=True, eq=False)
class Covariance:
    """C = diag(variance) + modes modesᵀ, for ``variance`` (N,) and ``modes`` (N, R)."""

    variance: Floats
    modes: Floats

    def projector(self) -> Floats:
        """(R', N) P such that C⁻¹ = diag(1 / variance) − PᵀP.

        Directions in which the modes add under 1% to the variance are left out.
        """
        weighted = self.modes / self.variance[:, None]
        power, directions = np.linalg.eigh(self.modes.T @ weighted)
        kept = power > 0.01
        return (weighted @ (directions[:, kept] / np.sqrt(1 + power[kept]))).T


def build_covariance(data: Prepared) -> Covariance:
    """The covariance of ``data.excess`` about the right template at the right redshift."""
    x = np.log(data.wavelength)
    count = int((x[-1] - x[0]) / KNOT_SPACING) + 4
    wiggle = WIGGLE**2 + (WIGGLE_SHARE * data.strength) ** 2
    prior = wiggle * matern(count, KNOT_SPACING, WIGGLE_LENGTH)
    prior += BEND**2 * matern(count, KNOT_SPACING, BEND_LENGTH)
    continuum = spline_basis(x, x[0], KNOT_SPACING, count) @ np.linalg.cholesky(prior)

    weight = 1 / data.noise**2
    narrow = data.excess - smooth(data.excess * weight, 3) / smooth(weight, 3)
    narrow_power = np.maximum(smooth(narrow**2 - data.noise**2, 4), 0)
    variance = (
        data.noise**2 + FLOOR**2 + (FLOOR_SHARE * data.strength) ** 2
    ) + NARROW_SHARE**2 * narrow_power
    return Covariance(variance, np.column_stack([continuum, *_steps(data), _teardrop(data)]))


def _steps(data: Prepared) -> list[Floats]:
    """A step at each joint between orders, allowed to be as large as the jump seen there."""
    steps = []
    for joint in _joints(data):
        blue, red = slice(max(joint - 4, 0), joint), slice(joint, joint + 4)
        jump = data.excess[red].mean() - data.excess[blue].mean()
        chance = np.mean(data.noise[blue.start : red.stop] ** 2) / 2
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


def _teardrop(data: Prepared) -> Floats:
    """The excess at the end of SL1, likewise allowed to be as large as what is seen."""
    ramp = np.interp(data.wavelength, TEARDROP_RANGE, (0, 1)) * (data.order == SL1)
    before = (data.order == SL1) & (ramp == 0) & (data.wavelength > TEARDROP_RANGE[0] - 0.5)
    rise = 0.0
    if before.any() and ramp.max() > 0.5:
        rise = data.excess[ramp > 0.5].mean() - data.excess[before].mean()
    return np.hypot(TEARDROP, np.clip(rise, 0, 0.15)) * ramp

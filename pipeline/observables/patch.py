"""The pixels around one line of a high-resolution spectrum, and the weights that measure it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.pixels import RestPixels

KM_PER_S = 1 / 299_792.458  # in ln λ
REACH = 2000 * KM_PER_S
SHIFTS = np.linspace(-600, 600, 41) * KM_PER_S
SIGMAS = np.array([0, 40, 70, 100, 130, 165, 205, 250, 300, 350, 400, 470]) * KM_PER_S
FEWEST_PIXELS = 12
BLANKS = 2.5  # how far to either side blank wavelengths are tried, in reaches


class Profile(NamedTuple):
    """A Gaussian's centre and σ in ln λ, before the instrument's blur."""

    shift: float
    sigma: float
    wings: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Patch:
    """The M pixels around one line.

    Attributes:
        where: Their place among all the pixels.
        offset: (M,) from the line, in ln λ.
        step, blur: The width of a pixel, and the instrument's σ, in ln λ.
        neighbours: The offsets of the other lines within it.
    """

    where: slice
    offset: Floats
    noise: Floats
    step: float
    blur: float
    neighbours: Sequence[float]

    def shape(self, shift: Floats | float, sigma: Floats | float) -> Floats:
        """(..., M) a Gaussian of unit area in ln λ, averaged over each pixel."""
        width, half = np.hypot(sigma, self.blur), self.step / 2
        above, below = ((self.offset - shift + side) / width for side in (half, -half))
        return (ndtr(above) - ndtr(below)) / self.step

    def width(self, profile: Profile) -> float:
        """The line's σ as observed."""
        return float(np.hypot(profile.sigma, self.blur))

    def pixels_across(self, profile: Profile) -> float:
        """How many pixels the line's FWHM spans."""
        return self.width(profile) / FWHM_TO_SIGMA / self.step

    def share_seen(self, profile: Profile) -> float:
        """How much of the line's flux falls on pixels that are there."""
        width, (gaps,) = self.width(profile), (np.diff(self.offset) > 1.6 * self.step).nonzero()
        edges = np.array([self.offset[gaps] + self.step / 2, self.offset[gaps + 1] - self.step / 2])
        return 1 - float(np.diff(ndtr((edges - profile.shift) / width), axis=0).sum())

    def significance(
        self, flux: Floats, degree: int, shifts: Floats = SHIFTS, sigmas: Floats = SIGMAS
    ) -> Floats:
        """(shifts, sigmas) of a Gaussian, against the scatter that the best one leaves."""
        baseline = self._baseline(degree)
        shapes = self.shape(shifts[:, None, None], sigmas[:, None]) / self.noise
        shapes -= shapes @ baseline @ baseline.T
        excess = flux[self.where] / self.noise
        excess -= baseline @ (excess @ baseline)
        ratio = shapes @ excess / np.sqrt((shapes**2).sum(axis=-1) + 1e-30)
        left = (excess @ excess - max(ratio.max(), 0) ** 2) / len(excess)
        return ratio / max(float(left), 1) ** 0.5

    def solver(self, own: Profile, others: Profile, degree: int) -> tuple[Floats, Floats]:
        """(M,) weights that give the line's area, and the (M, M) matrix that gives its model.

        Its neighbours and a polynomial of this degree are fitted with it.
        """
        shapes, areas, width = [core := self.shape(own.shift, own.sigma)], [1], self.width(own)
        if own.wings:
            # Wings any broader could not be told from the baseline; a narrower core does as well.
            second = 2 * width if 2 * width < REACH / 4 else own.sigma / 1.5
            shapes += [self.shape(own.shift, second), core * (self.offset - own.shift) / width]
            areas += [1, 0]
        beside = [self.shape(others.shift + at, others.sigma) for at in self.neighbours]
        design, baseline = np.array(shapes + beside) / self.noise, self._baseline(degree)
        design -= design @ baseline @ baseline.T
        amplitudes = np.linalg.pinv(design.T)[: len(shapes)] / self.noise
        return areas @ amplitudes, np.transpose(shapes) @ amplitudes

    def scatter(self, weights: Floats, x: Floats, lineless: Floats, profile: Profile) -> float:
        """The 1σ error of an area: what its weights find at the blank wavelengths around it.

        That holds the noise, the fringes, and whatever of the continuum the baseline misses.

        Args:
            x, lineless: (N,) ln λ of all the pixels, and their flux less every line.
        """
        moves = np.arange(1, BLANKS * np.ptp(self.offset) / 2 / self.step) * self.step
        moves = moves[moves > 2 * self.width(profile)]
        places = x[self.where] + np.concatenate([-moves, moves])[:, None]
        found = np.interp(places, x, lineless, left=np.nan, right=np.nan) @ weights
        found = np.abs(found[np.isfinite(found)])
        least = float(np.linalg.norm(weights * self.noise))
        if len(found) < FEWEST_PIXELS:
            return 2 * least
        return max(float(np.sqrt(np.mean(np.minimum(found, 6 * median(found)) ** 2))), 0.7 * least)

    def _baseline(self, degree: int) -> Floats:
        """(M, degree + 1) orthonormal polynomials, in units of the noise."""
        powers = np.vander(
            self.offset / np.ptp(self.offset), min(degree, len(self.offset) // 4) + 1
        )
        return np.linalg.qr(powers / self.noise[:, None])[0]


def patch_at(pixels: RestPixels, x: Floats, centre: float, centres: Floats) -> Patch | None:
    """None unless there are pixels well to either side of the line.

    Args:
        x: (N,) rest ln λ of the pixels.
        centre, centres: Rest ln λ of this line, and of all of them.
    """
    observed = np.interp([centre], x, pixels.wavelength)
    width = abs(float(pixels.instrument.line_width(observed)[0]))
    reach = max(REACH, 4 * width)
    where = slice(*x.searchsorted([centre - reach, centre + reach]))
    offset = x[where] - centre
    if len(offset) < FEWEST_PIXELS or offset[0] > -reach / 2 or offset[-1] < reach / 2:
        return None
    if np.diff(offset.clip(-reach / 2, reach / 2)).max() > reach / 3:
        return None
    return Patch(
        where=where,
        offset=offset,
        noise=pixels.noise[where],
        step=median(np.diff(offset)),
        blur=width * FWHM_TO_SIGMA,
        neighbours=[
            at for at in centres - centre if offset[0] < at < offset[-1] and abs(at) > 1e-9
        ],
    )

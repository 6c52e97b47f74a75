"""Lines at a resolution that shows their velocity and width, each over a local continuum.

A weak line takes the velocity and width of all the lines together, so that noise cannot choose
them. A strong one takes its own, and may be skewed and have wings.
"""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.continuum import gaussian
from ideos.pipeline.observables.pixels import RestPixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import LINES, NEIGHBOURS, Emission

RESOLVING_POWER = 400  # above which a galaxy's lines are not the instrument's
KM_PER_S = 1 / 299_792.458  # in ln λ
REACH = 2000 * KM_PER_S
SHIFTS = np.linspace(-600, 600, 41) * KM_PER_S
SIGMAS = np.array([0, 40, 70, 100, 130, 165, 205, 250, 300, 350, 400]) * KM_PER_S
USUAL_SIGMA = 3  # the index of what is assumed where no line is seen
SEEN, OWN_PROFILE, WINGS = 5.0, 8.0, 20.0  # signal-to-noise ratios
FEWEST_PIXELS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class _Patch:
    """The M pixels around one line.

    Attributes:
        offset: (M,) from the line, in ln λ.
        blur: The instrument's σ, in ln λ.
        baseline: (M, 3) orthonormal quadratics, in units of the noise.
    """

    line: Emission
    where: slice
    offset: Floats
    flux: Floats
    noise: Floats
    blur: float
    baseline: Floats

    def profile(self, shift: Floats | float, sigma: Floats | float) -> Floats:
        """(..., M) of unit area in ln λ."""
        width = np.hypot(sigma, self.blur)
        return gaussian((self.offset - shift) / width) / (width * np.sqrt(2 * np.pi))

    def significance(self) -> Floats:
        """(SHIFTS, SIGMAS) of a Gaussian at the line's best part, against the scatter it leaves."""
        parts = np.log([part.wavelength for part in self.line.parts])
        centres = (parts - parts[0])[:, None] + SHIFTS
        shapes = self.profile(centres[:, :, None, None], SIGMAS[:, None]) / self.noise
        shapes -= shapes @ self.baseline @ self.baseline.T
        excess = self.flux / self.noise
        excess -= self.baseline @ (excess @ self.baseline)
        ratio = (shapes @ excess / np.sqrt((shapes**2).sum(axis=-1) + 1e-30)).max(axis=0)
        left = (excess @ excess - max(ratio.max(), 0) ** 2) / len(excess)
        return ratio / max(float(left), 1) ** 0.5


def resolves_lines(pixels: RestPixels) -> bool:
    """Whether both the instrument and the sampling are fine enough."""
    step = median(np.diff(np.log(pixels.wavelength)))
    if 2 * step > 1 / RESOLVING_POWER:
        return False
    return median(pixels.instrument.line_width(pixels.wavelength)) < 1 / RESOLVING_POWER


def measure_lines(pixels: RestPixels, z: float) -> tuple[dict[str, Estimate], Floats]:
    """The covered lines' fluxes, in the unit of `emission`, and (N,) the model of all lines."""
    x = np.log(pixels.wavelength / (1 + z))
    x = x - _common_shift(pixels, x)
    patches = [patch for line in LINES if (patch := _patch(pixels, x, line, z))]
    maps = [patch.significance() for patch in patches]
    together = np.zeros((len(SHIFTS), len(SIGMAS)))
    together[len(SHIFTS) // 2, USUAL_SIGMA] = 1e-9
    for ratios in maps:
        if ratios.max() > SEEN:
            together += np.log1p(np.maximum(ratios, 0) ** 2)
    found, model = {}, np.zeros(len(x))
    for patch, ratios in zip(patches, maps, strict=True):
        # One Gaussian misjudges the profile of a blend, so a blend that is seen gets wings.
        blend = len(patch.line.parts) > 1
        best = (ratios if ratios.max() > OWN_PROFILE and not blend else together).argmax()
        row, column = divmod(int(best), len(SIGMAS))
        wings = ratios.max() > (SEEN if blend else WINGS)
        flux, shape = _fit(patch, SHIFTS[row], SIGMAS[column], wings=wings)
        model[patch.where] += shape
        if patch.line.column:
            found[patch.line.column] = flux
    return found, model


def _common_shift(pixels: RestPixels, x: Floats) -> float:
    """Where, within the error of a reliable redshift, two or more lines stand out; else 0."""
    from scipy import ndimage  # slow to import, and only fine spectra need it

    size = 2 * round(REACH / median(np.diff(x)) / 2) + 1
    excess = (pixels.flux - ndimage.median_filter(pixels.flux, size, mode="mirror")) / pixels.noise
    shifts = np.linspace(-TOLERANCE, TOLERANCE, 101)
    centres = np.log([line.parts[0].wavelength for line in LINES])
    peaks = np.interp(shifts[:, None] + centres, x, excess, left=0, right=0)
    best = np.log1p(np.maximum(peaks, 0) ** 2).sum(axis=1).argmax()
    return float(shifts[best]) if (peaks[best] > SEEN).sum() > 1 else 0.0


def _patch(pixels: RestPixels, x: Floats, line: Emission, z: float) -> _Patch | None:
    """None unless pixels lie all across the line and some way to either side."""
    centres = np.log([part.wavelength for part in line.parts])
    width = float(pixels.instrument.line_width(np.exp(centres[:1]) * (1 + z))[0])
    reach = max(REACH, 4 * abs(width))
    where = slice(*x.searchsorted([centres[0] - reach, centres[-1] + reach]))
    near, core = x[where], (centres[0] - reach / 2, centres[-1] + reach / 2)
    if len(near) < FEWEST_PIXELS or near[0] > core[0] or near[-1] < core[1]:
        return None
    if np.diff(near.clip(*core)).max() > reach / 4:
        return None
    offset, noise = near - centres[0], pixels.noise[where]
    return _Patch(
        line=line,
        where=where,
        offset=offset,
        flux=pixels.flux[where],
        noise=noise,
        blur=width * FWHM_TO_SIGMA,
        baseline=np.linalg.qr(np.vander(offset / reach, 3) / noise[:, None])[0],
    )


def _fit(patch: _Patch, shift: float, sigma: float, *, wings: bool) -> tuple[Estimate, Floats]:
    """The line's flux, and (M,) its model with that of any neighbour."""
    first, width = patch.line.parts[0].wavelength, float(np.hypot(sigma, patch.blur))
    # Wings any broader could not be told from the baseline; a narrower core does as well.
    second = 2 * width if 2 * width < REACH / 4 else sigma / 1.5
    shapes, areas = [], []
    for part in (*patch.line.parts, *NEIGHBOURS):
        centre, own = shift + np.log(part.wavelength / first), part in patch.line.parts
        if patch.offset[0] < centre < patch.offset[-1]:
            shapes.append(core := patch.profile(centre, sigma))
            areas.append(own / part.wavelength)
            if wings and own:
                shapes += [patch.profile(centre, second), core * (patch.offset - centre) / width]
                areas += [1 / part.wavelength, 0]
    design = np.array(shapes) / patch.noise
    design -= design @ patch.baseline @ patch.baseline.T
    solver, data = np.linalg.pinv(design.T), patch.flux / patch.noise
    amplitudes = solver @ data
    misses = data - patch.baseline @ (data @ patch.baseline) - amplitudes @ design
    # Fringes make neighbouring pixels miss together, which a sum over a line's width shows.
    run = int(np.clip(2 * width / np.median(np.diff(patch.offset)), 1, len(data) // 6))
    variance = np.mean(np.convolve(misses, np.ones(run), "valid") ** 2) / run
    error = np.linalg.norm(areas @ solver) * np.sqrt(max(variance, 1))
    return Estimate(float(areas @ amplitudes), float(error)), amplitudes @ shapes

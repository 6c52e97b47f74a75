"""The noise that a line has to stand out from, measured by looking for lines where none is.

A line's profile is slid along what the fit leaves. How much flux it finds at blank wavelengths says
how much it could find by chance, whether from noise, from pixels that share their noise, or from a
shape that the model lacks.
"""

import numpy as np
from scipy import sparse

from ideos.pipeline.core.filters import FWHM_TO_SIGMA
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.continuum import gaussian
from ideos.pipeline.observables.model import Parts
from ideos.pipeline.observables.noise import Window
from ideos.pipeline.observables.pixels import RestPixels

FLOOR = 0.001  # of the flux: no pixel is trusted further
BAND_DOUBT = 0.01  # of the bands' flux: how far their shapes differ between galaxies
LINE_DOUBT = 0.03  # of the lines' flux, for their profiles
CLIP = 4.0  # σ, beyond which a blank is taken for a line that the model lacks
REACH = 12.0  # line widths to either side
NEAR = 0.4  # the weight of the nearest third of that
STUDENT = 1.06  # the widening of an error that is itself estimated, from some twenty blanks
BAND_FLOOR = 0.012  # of the bands' flux
JOINT_DOUBT, JOINT_REACH = 0.5, 1.5  # the noise's rise at a joint, and its σ in line widths
END_DOUBT = 0.25  # and over the 2 µm before the noisy end of the spectrum
RIPPLE_WIDTH = 0.035  # σ, in ln λ
RIPPLE_FLUX, RIPPLE_NOISE = 0.004, 0.3  # their height, over the continuum and over the noise
TAPS = np.arange(-4, 5)  # the pixels of a profile


def line_noise(
    pixels: RestPixels, parts: Parts, weight: Floats, fittable: Floats, line_width: Floats
) -> Floats:
    """(N,) 1σ of independent pixels that would scatter a line's flux as much as these do.

    Args:
        weight: (N,) that of each pixel's miss in the fit.
        fittable: (N, parameters) the model's weighted slopes, whitened by the fit's precision.
        line_width: (N,) FWHM, in ln λ.
    """
    x, count = np.log(pixels.wavelength), len(weight)
    expected = np.sqrt(
        pixels.noise**2 + (BAND_DOUBT * parts.bands) ** 2 + (LINE_DOUBT * parts.lines) ** 2
    )
    around = np.arange(count)[:, None] + TAPS
    inside, around = (around >= 0) & (around < count), around.clip(0, count - 1)
    distance = (x[around] - x[:, None]) / (line_width * FWHM_TO_SIGMA)[:, None]
    profiles = gaussian(distance) * inside * weight[around]
    starts = np.arange(count + 1) * len(TAPS)
    blanks = sparse.csr_array((profiles.ravel(), around.ravel(), starts), (count, count))

    found = (blanks @ ((pixels.flux - parts.total) * weight)) ** 2
    found /= ((profiles * (expected * weight)[around]) ** 2).sum(axis=1)
    # The fit has taken up some of each blank's noise, and all of it where there is a line.
    left = np.maximum(1 - ((blanks @ fittable) ** 2).sum(axis=1) / (profiles**2).sum(axis=1), 0.01)

    pieces = pixels.instrument.pieces(pixels.wavelength)
    reach = round(REACH * np.clip(median(line_width / np.gradient(x)), 1.5, 5))
    wide, near = Window(pieces, reach, whole=True), Window(pieces, reach // 3, whole=True)
    found = np.minimum(found, CLIP**2 * wide.mean(found) / wide.mean(left))
    variance = NEAR * near.mean(found) + (1 - NEAR) * wide.mean(found)
    variance /= NEAR * near.mean(left) + (1 - NEAR) * wide.mean(left)
    # Neither a band's shape under a line nor the end of an order can be judged from elsewhere.
    joints = np.abs(x[:, None] - np.log([*pixels.instrument.edges, 1e3])).min(axis=1)
    rise = JOINT_DOUBT * gaussian(joints / (JOINT_REACH * line_width))
    if end := pixels.instrument.noisy_beyond:
        rise += END_DOUBT * np.clip(pixels.wavelength - end + 2, 0, 2) / 2
    least = np.maximum(np.abs(parts.total) * FLOOR, BAND_FLOOR * np.abs(parts.bands))
    return np.maximum(STUDENT * expected * np.sqrt(variance) * (1 + rise), least)


def ripples(pixels: RestPixels, parts: Parts, noise: Floats) -> Floats:
    """(R, N) independent undulations of 1σ, as wide as a band, that the continuum may have.

    A poor sky subtraction or flat field makes them. The residuals cannot show them, since the
    model takes them up.
    """
    x = np.log(pixels.wavelength)
    shapes = gaussian(
        (x - np.arange(x[0], x[-1] + RIPPLE_WIDTH, 1.8 * RIPPLE_WIDTH)[:, None]) / RIPPLE_WIDTH
    )
    return shapes * np.hypot(RIPPLE_FLUX * parts.continuum, RIPPLE_NOISE * noise)

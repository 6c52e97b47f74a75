"""The fit of Fν = (exp(Σ height × shape) + bands) × exp(−τ × opacity) + lines.

Gauss–Newton steps find the likeliest parameters. Between steps the noise is measured again on
the residuals, and the priors follow the silicate depth and the band strength found so far.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, ndimage

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.noise import measure_noise, smooth
from ideos.pipeline.observables.continuum import Continuum, Kind
from ideos.pipeline.observables.emission import Emitters
from ideos.pipeline.observables.pixels import Pixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import Emission, silicate_opacity

ROUNDS = (3, 2, 6)  # the most steps between two revisions of the noise and the priors
CONVERGED = 0.05  # in χ²
FLOOR = 0.01  # of the flux: no pixel is trusted further
TAU_PRIOR = (0.2, 0.4)
NUDGE = 1e-4  # σ


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """The fitted model, and its errors.

    Its methods give D rows: the best fit, then the fit nudged along each independent direction
    of its errors. `estimate` turns any function of those rows into a value and an error.

    Attributes:
        heights, values, tau: (D, K), (D, E) and (D,): the parameters.
        continuum, bands, lines, noise: (N,) at the pixels.
    """

    shapes: Continuum
    emitters: Emitters
    heights: Floats
    values: Floats
    tau: Floats
    continuum: Floats
    bands: Floats
    lines: Floats
    noise: Floats
    chi2_reduced: float

    def log_continuum(self, rest: Floats, *kinds: Kind) -> Floats:
        """(D, M) the part of its logarithm that shapes of these kinds make; all by default."""
        shapes = self.shapes.shapes(rest)
        if kinds:
            shapes = shapes * np.array([kind in kinds for kind in self.shapes.kinds])[:, None]
        absorbed = not kinds or "silicate" in kinds
        return self.heights @ shapes - absorbed * np.outer(self.tau, silicate_opacity(rest))

    def band_flux(self, rest: Floats) -> Floats:
        """(D, M) Fν of the bands, without the instrument's blur."""
        band = self.emitters.is_band
        profiles = self.emitters.profiles(rest, blurred=False)[band]
        through = np.exp(-np.outer(self.tau, silicate_opacity(rest)))
        return self.values @ self.emitters.mixing[:, band] @ profiles * through


def estimate(rows: Floats, scale: float = 1.0) -> Estimate:
    """The value and the error of a (D,) function of a `Fit`, times ``scale``."""
    changes = rows[1:] - rows[0]
    return Estimate(float(rows[0]) * scale, float(changes @ changes) ** 0.5 / NUDGE * scale)


def decompose(pixels: Pixels, z: float, lines: Sequence[Emission]) -> Fit:
    """Fit the continuum, every band, and these lines.

    Raises:
        LinAlgError: If the numbers are beyond any spectrum's.
    """
    rest, flux = pixels.wavelength / (1 + z), pixels.flux
    model = _Model(pixels, z, lines)
    shapes, emitters, count = model.shapes, model.emitters, model.count
    noise = np.hypot(pixels.noise, FLOOR * ndimage.median_filter(flux, 5, mode="mirror"))
    parameters, peak = model.first_guess(noise), float(np.abs(flux).max())
    errors = 3 / np.sqrt(model.emission**2 @ noise**-2.0 + 1e-30)
    for number, steps in enumerate(ROUNDS):
        if number:
            noise, _ = _noise(pixels, np.sum(model.parts(parameters), axis=0), len(parameters))
        strength = shapes.strength(parameters[:count]) - parameters[-1]
        doubt = 0.2 if rest[-1] > 9.5 > rest[0] else 1.0
        freedom = shapes.freedom(
            max(-strength, 0) + doubt * (number == 0 or doubt == 1), max(strength, 0)
        )
        mean, sigma = emitters.prior(parameters[count:-1], errors, peak)
        if not number:
            mean, sigma = emitters.prior(model.rough_values(parameters, noise), errors, peak)
        prior = np.r_[np.zeros(count), mean, TAU_PRIOR[0]], np.r_[freedom, sigma, TAU_PRIOR[1]]
        parameters, factor = _descend(model, parameters, noise, prior, steps)
        directions = linalg.lapack.dtrtri(factor, lower=1)[0]
        errors = np.linalg.norm(directions[:, count:-1], axis=0)

    rows = parameters + NUDGE * np.vstack([np.zeros(len(parameters)), directions])
    continuum, bands, narrow = model.parts(parameters)
    fitted = len(parameters) - np.sum((directions / prior[1]) ** 2)
    pixel_noise = _noise(pixels, continuum + bands + narrow, len(parameters))[1]
    misses = (flux - continuum - bands - narrow) / pixel_noise
    return Fit(
        shapes=shapes,
        emitters=emitters,
        heights=rows[:, :count],
        values=rows[:, count:-1],
        tau=rows[:, -1],
        continuum=continuum,
        bands=bands,
        lines=narrow,
        noise=noise,
        chi2_reduced=float(misses @ misses / max(len(flux) - fitted, 1)),
    )


class _Model:
    """The model at the pixels. Its parameters are K heights, E values, and τ."""

    def __init__(self, pixels: Pixels, z: float, lines: Sequence[Emission]) -> None:
        rest = pixels.wavelength / (1 + z)
        self.rest, self.flux = rest, pixels.flux
        self.shapes = Continuum(rest, z, pixels.instrument)
        self.emitters = Emitters(rest, z, pixels.instrument, lines)
        self.basis, self.opacity = self.shapes.shapes(rest), silicate_opacity(rest)
        self.count = len(self.basis)
        self.emission = self.emitters.mixing @ self.emitters.profiles(rest)
        self.is_band = self.emitters.mixing[:, self.emitters.is_band].any(axis=1)

    def parts(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        """(N,) each: the continuum, the bands and the lines."""
        values, depth = parameters[self.count : -1], parameters[-1] * self.opacity
        continuum = np.exp(np.clip(parameters[: self.count] @ self.basis - depth, -30, 30))
        bands = (values * self.is_band) @ self.emission * np.exp(np.clip(-depth, -30, 30))
        return continuum, bands, (values * ~self.is_band) @ self.emission

    def slopes(self, parameters: Floats, parts: tuple[Floats, ...], weight: Floats) -> Floats:
        """(K + E + 1, N) the derivatives of the model, times (N,) weights."""
        slopes = np.empty((len(parameters), len(weight)))
        np.multiply(self.basis, parts[0] * weight, out=slopes[: self.count])
        np.multiply(self.emission, weight, out=slopes[self.count : -1])
        slopes[self.count : -1][self.is_band] *= np.exp(-parameters[-1] * self.opacity)
        slopes[-1] = -(parts[0] + parts[1]) * self.opacity * weight
        return slopes

    def first_guess(self, noise: Floats) -> Floats:
        """No emission, and a continuum that follows the lower envelope of the flux."""
        level = np.maximum(smooth(self.flux, 2), 0.3 * noise)
        target, trust = np.log(level), 1 / (0.1**2 + (noise / level) ** 2)
        stiffness, weight = np.diag(self.shapes.freedom(0, 0) ** -2.0), trust
        for _ in range(2):
            weighted = self.basis * weight
            heights = np.linalg.solve(weighted @ self.basis.T + stiffness, weighted @ target)
            weight = trust / (1 + np.maximum(target - heights @ self.basis, 0) ** 2 * trust * 4)
        return np.r_[heights, np.zeros(len(self.emission) + 1)]

    def rough_values(self, parameters: Floats, noise: Floats) -> Floats:
        """(E,) each parameter fitted by itself to what the continuum leaves."""
        weighted = self.emission / noise**2
        excess = self.flux - self.parts(parameters)[0]
        return weighted @ excess / ((weighted * self.emission).sum(axis=1) + 1e-30)


def _descend(
    model: _Model, parameters: Floats, noise: Floats, prior: tuple[Floats, Floats], steps: int
) -> tuple[Floats, Floats]:
    """Better parameters, and the Cholesky factor of their precision matrix."""
    mean, sigma = prior

    def assess(trial: Floats) -> tuple[float, Floats, tuple[Floats, ...]]:
        parts = model.parts(trial)
        misses, pulls = (model.flux - sum(parts)) / noise, (trial - mean) / sigma
        return float(misses @ misses + pulls @ pulls), misses, parts

    cost, misses, parts = assess(parameters)
    for _ in range(steps):
        slopes = model.slopes(parameters, parts, 1 / noise)
        precision = slopes @ slopes.T
        precision.flat[:: len(sigma) + 1] += sigma**-2.0
        factor = linalg.cholesky(precision, lower=True, overwrite_a=True, check_finite=False)
        gradient = slopes @ misses - (parameters - mean) / sigma**2
        step = linalg.lapack.dpotrs(factor, gradient, lower=1)[0]
        for length in (1, 0.5, 0.2, 0.05):
            if (trial := assess(parameters + length * step))[0] < cost:
                parameters, (cost, misses, parts) = parameters + length * step, trial
                break
        if step @ gradient < CONVERGED:
            break
    return parameters, factor


def _noise(pixels: Pixels, model: Floats, fitted: int) -> tuple[Floats, Floats]:
    """(N,) the noise to fit with, and that of the pixels alone.

    The first is raised wherever neighbouring pixels miss the model together, be it from
    correlated noise or from a shape that the model lacks.
    """
    misses = pixels.flux - model
    noise = measure_noise(misses, pixels.stated, pixels.instrument.pieces(pixels.wavelength))
    if pixels.stated is not None:
        noise = np.maximum(noise, pixels.stated)
    noise = np.hypot(noise, FLOOR * model)
    together = np.convolve(misses / noise, np.ones(3) / np.sqrt(3), mode="same")
    return noise * np.sqrt(np.maximum(smooth(together**2, 8), 1)), noise

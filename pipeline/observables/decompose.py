"""The fit of the model, and its errors.

Gauss–Newton steps find the likeliest parameters. Between rounds of steps the priors follow the
silicates and the bands found so far. The errors take the noise from the final residuals.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack
from scipy.optimize import nnls

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.line_noise import line_noise, ripples
from ideos.pipeline.observables.model import EmissionModel, Parts
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.pixels import RestPixels
from ideos.pipeline.observables.record import Estimate

ROUNDS = (2, 1, 6)  # the most steps in each
CONVERGED = 1.0  # in χ²
WEIGHT_FLOOR = 0.02  # of the flux, so that the few brightest pixels do not rule the fit
TAU_PRIOR = (0.0, 0.15)  # mean and σ; the continuum has a silicate feature of its own as well
SKEW_PRIOR = (1.0, 0.4)
BODY_PRIOR = (0.0, 0.5)
FAINTEST_BODY = 0.002  # which keeps the continuum positive
# σ of the lines' common distance from the redshift, in ln λ, and of the log of their width.
LINE_CHANGES = np.array([0.001, 0.25])
SURELY_WIDER = 0.18  # Real IRS lines are up to this much wider than its nominal width.
MOST_WIDENINGS = 4
PRIOR_SHARE = 0.6  # the priors are generous: a real parameter strays about this much of its σ
NUDGE = 1e-4  # σ


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """A fitted model.

    Attributes:
        rows: (D, parameters): the best fit, then the fit nudged along each independent direction
            of its errors. `estimates` turns any function of the rows into values and errors.
        noise: (N,) 1σ, as the errors take it.
        weight: (N,) what each pixel's miss was multiplied by.
        prior: (2, parameters) the means and the σ.
    """

    model: EmissionModel
    rows: Floats
    parts: Parts
    noise: Floats
    weight: Floats
    prior: Floats
    chi2_reduced: float


def estimates(rows: Floats) -> list[Estimate]:
    """The M values, with errors, of a (D, M) function of a fit's rows."""
    errors = np.sqrt(((rows[1:] - rows[0]) ** 2).sum(axis=0)) / NUDGE
    return list(map(Estimate, rows[0].tolist(), errors.tolist()))


def decompose(pixels: RestPixels, z: float, pack: FeaturePack, *, with_lines: bool) -> Fit:
    """Fit the continuum, the bands and perhaps the lines.

    Raises:
        LinAlgError: If the numbers are beyond any spectrum's.
    """
    model, flux = EmissionModel(pixels, z, pack, with_lines=with_lines), pixels.flux
    weight = 1 / np.hypot(pixels.noise, WEIGHT_FLOOR * flux)
    weight /= 1 + np.maximum(pixels.wavelength - (pixels.instrument.noisy_beyond or np.inf), 0) / 3
    parameters, peak = model.start, float(np.abs(flux).max())
    parts = model.parts(parameters)
    prior = _prior(model, *_one_by_one(model, parts, flux, weight), None, peak)
    for number, steps in enumerate(ROUNDS, 1):
        parameters, parts, factor = _descend(model, parameters, parts, flux, weight, prior, steps)
        if number < len(ROUNDS):
            # The factor's last corner gives the errors of all but the heights, which need none.
            first, errors = model.heights.stop, np.zeros(model.count)
            inverse = lapack.dtrtri(factor[first:, first:], lower=1)[0]
            errors[first:] = np.sqrt(np.einsum("ij,ij->j", inverse, inverse))
            prior = _prior(model, parameters, errors, parts, peak)
        if number == len(ROUNDS) - 1 and with_lines:
            for _ in range(MOST_WIDENINGS):
                fluxes, before = parameters[model.of_lines], model.line_changes[1]
                model.change_lines(_line_changes(model, fluxes, parts, flux, weight, factor))
                parts = parts._replace(lines=fluxes @ model.line_profiles)
                if abs(model.line_changes[1] - before) < 0.03:
                    break
                parameters, parts, factor = _descend(
                    model, parameters, parts, flux, weight, prior, 1
                )

    slopes = model.slopes(parts, weight)
    fittable = blas.dtrsm(1, factor, slopes.T, side=1, lower=1, trans_a=1)
    noise = line_noise(pixels, parts, weight, fittable, model.line_width)
    # The weights are not the noise, so the covariance is a sandwich of the two.
    pulls = np.hstack(
        [slopes * (weight * noise), slopes * weight @ ripples(pixels, parts, noise).T]
    )
    spread = _factorise(pulls, (PRIOR_SHARE / prior[1]) ** 2)
    directions = blas.dtrmm(1, spread, _inverse(factor), side=1, lower=1, overwrite_b=1).T
    fitted = model.count - np.einsum("ij,ij->j", directions, directions) @ prior[1] ** -2.0
    misses = (flux - parts.total) / pixels.noise
    return Fit(
        model=model,
        rows=parameters + NUDGE * np.vstack([0 * parameters, directions]),
        parts=parts,
        noise=noise,
        weight=weight,
        prior=prior,
        chi2_reduced=float(misses @ misses / max(len(flux) - fitted, 1)),
    )


def _one_by_one(
    model: EmissionModel, parts: Parts, flux: Floats, weight: Floats
) -> tuple[Floats, Floats]:
    """Rough values and errors for the first priors: each emitter fitted alone to the excess."""
    slopes = model.slopes(parts, weight)
    precision = np.einsum("ij,ij->i", slopes, slopes) + 1e-30
    values = slopes @ ((flux - parts.total) * weight) / precision
    values[model.heights], values[model.tau] = model.start[model.heights], 0
    return values, 3 / np.sqrt(precision)


def _prior(
    model: EmissionModel, values: Floats, errors: Floats, parts: Parts | None, peak: float
) -> Floats:
    """(2, parameters) the means and the σ, given the last values and, but at first, their model."""
    strength = model.continuum.strength(values[model.heights]) - values[model.tau]
    share = 0.0
    if parts is not None and (among := (model.rest > 5.8) & (model.rest < 13)).any():
        bands = max(parts.bands[among].sum(), 0)
        share = bands / (bands + parts.continuum[among].sum())
    prior, bands, lines = np.zeros((2, model.count)), model.of_bands, model.of_lines
    prior[1, model.heights] = model.continuum.freedom(strength, share)
    prior[:, bands] = model.bands.prior(values[bands], errors[bands], peak)
    prior[:, lines] = model.lines.prior(values[lines], errors[lines], peak)
    prior[:, model.skew] = SKEW_PRIOR
    prior[:, model.tau], prior.T[model.of_bodies] = TAU_PRIOR, BODY_PRIOR
    return prior


def _descend(
    model: EmissionModel,
    parameters: Floats,
    parts: Parts,
    flux: Floats,
    weight: Floats,
    prior: Floats,
    steps: int,
) -> tuple[Floats, Parts, Floats]:
    """Better parameters, their model, and the Cholesky factor of their precision matrix."""
    mean, stiffness = prior[0], prior[1] ** -2.0

    def assess(trial: Floats, parts: Parts) -> tuple[float, Floats, Parts]:
        misses = (flux - parts.total) * weight
        return float(misses @ misses + (trial - mean) ** 2 @ stiffness), misses, parts

    cost, misses, parts = assess(parameters, parts)
    for _ in range(steps):
        slopes = model.slopes(parts, weight)
        factor = _factorise(slopes, stiffness)
        gradient = slopes @ misses - (parameters - mean) * stiffness
        step = _bounded_step(factor, gradient, parameters[model.of_bodies] - FAINTEST_BODY)
        for length in (1, 0.5, 0.2, 0.05):
            moved = parameters + length * step
            if (trial := assess(moved, model.parts(moved)))[0] < cost:
                parameters, (cost, misses, parts) = moved, trial
                break
        if step @ gradient < CONVERGED:
            break
    return parameters, parts, factor


def _factorise(slopes: Floats, stiffness: Floats) -> Floats:
    """The lower Cholesky factor of slopes × slopesᵀ with the stiffness added to its diagonal."""
    matrix = slopes @ slopes.T
    matrix.ravel()[:: len(matrix) + 1] += stiffness
    factor, failed = lapack.dpotrf(matrix.T, lower=1, overwrite_a=1)
    if failed or not np.isfinite(factor[-1, -1]):
        raise np.linalg.LinAlgError("the precision matrix is not positive")
    return factor


def _inverse(factor: Floats) -> Floats:
    """The inverse of the matrix that has this Cholesky factor."""
    root = lapack.dtrtri(factor, lower=1)[0]
    return blas.dtrmm(1, root, root, lower=1, trans_a=1)


def _bounded_step(factor: Floats, gradient: Floats, room: Floats) -> Floats:
    """The best step in which each of the last parameters falls by no more than its room.

    The factor's last corner holds their problem with every other parameter eliminated.
    """
    last = slice(-len(room), None)
    target, corner = lapack.dtrtrs(factor, gradient, lower=1)[0], factor[last, last].T
    target[last] = corner @ (nnls(corner, target[last] + corner @ room)[0] - room)
    return lapack.dtrtrs(factor, target, lower=1, trans=1)[0]


def _line_changes(
    model: EmissionModel, fluxes: Floats, parts: Parts, flux: Floats, weight: Floats, factor: Floats
) -> Floats:
    """How far to the red of the redshift the lines lie, and how much wider they are, in the log."""
    small = 1e-3
    nudged = [
        fluxes @ model.lines.profiles(model.rest, *(model.line_changes + step))
        for step in np.diag(small * LINE_CHANGES)
    ]
    slopes = (nudged - parts.lines) / small * weight
    # What the other parameters could do instead tells nothing of these two.
    shared = lapack.dtrtrs(factor, model.slopes(parts, weight) @ slopes.T, lower=1)[0]
    precision = slopes @ slopes.T - shared.T @ shared + np.eye(2)
    so_far = model.line_changes / LINE_CHANGES
    best = so_far + np.linalg.solve(precision, slopes @ ((flux - parts.total) * weight) - so_far)
    shift, widening = np.clip(best, -3, (3, 4)) * LINE_CHANGES
    is_wider = widening > SURELY_WIDER and best[1] > 3 * np.linalg.inv(precision)[1, 1] ** 0.5
    return np.array([shift, widening * is_wider])

"""All the observables of one spectrum."""

import math

import numpy as np

from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.observables.classify import local_width, mir_class, silicate_strength
from ideos.pipeline.observables.decompose import Fit, decompose, estimate
from ideos.pipeline.observables.photometry import photometry
from ideos.pipeline.observables.pixels import Coverage, Pixels, usable_pixels
from ideos.pipeline.observables.record import Decomposition, Estimate, Observables
from ideos.pipeline.observables.tables import (
    BANDS,
    CONTINUUM_POINTS,
    FILTERS,
    LINES,
    REST_RANGE,
)

FEWEST_FITTED = 30
FINEST_STEP = 0.002  # in ln λ: no band needs closer pixels
MOST_DRAWN = 400
JANSKY_MICRON = 2.99792458e-12  # W/m² in 1 Jy times the frequency of 1 µm

_BANDS = [band.column for band in BANDS if band.column]
_FLUXES = (*_BANDS, *(line.column for line in LINES if line.column), *CONTINUUM_POINTS, *FILTERS)
_RATIOS = (*(f"{name}_ew" for name in _BANDS), "ew_6_2_local", "s_9_7", "tau_9_7")
_ERRORS = {name: f"{name}_err" for name in _FLUXES + _RATIOS}
_MASKED = dict.fromkeys([*_ERRORS, *_ERRORS.values(), "mir_class", "chi2_reduced", "z_used"])


def measure(spectrum: Spectrum, z: float | None, *, unit_known: bool = True) -> Observables:
    """The observables of a stitched spectrum. Poor data give flags and masked values.

    Args:
        z: None gives only the photometry.
        unit_known: False masks every flux, and leaves the widths and ratios.
    """
    found: dict[str, Estimate] = {}
    plain: dict[str, float | str | None] = {"z_used": z}
    flags = {"no_redshift": z is None, "flux_unit_unknown": not unit_known}
    decomposition = None
    with np.errstate(all="ignore"):
        if pixels := usable_pixels(spectrum):
            found |= photometry(pixels)
            flags |= {
                "noise_from_scatter": pixels.stated is None,
                "pixels_ignored": pixels.ignored > 0,
            }
        if pixels and z is not None and (fitted := _fit(pixels, z)):
            pixels, fit = fitted
            found |= _emission(fit, pixels, z) | _continuum_points(fit, pixels, z)
            ratios, plain["mir_class"], remarks = _classify(fit, pixels.wavelength / (1 + z))
            found |= ratios
            flags |= remarks | {"poor_fit": _is_poor(fit, pixels)}
            plain["chi2_reduced"], decomposition = fit.chi2_reduced, _drawn(fit, pixels, z)
    flags["not_decomposed"] = z is not None and decomposition is None
    values: dict[str, float | str | None] = _MASKED | plain
    for name, (value, error) in found.items():
        if (unit_known or name in _RATIOS) and math.isfinite(value + error):
            values[name], values[_ERRORS[name]] = float(value), float(error)
    record = Observables(values=values, decomposition=decomposition)
    return record.flagged(*(flag for flag, raised in flags.items() if raised))


def _fit(pixels: Pixels, z: float) -> tuple[Pixels, Fit] | None:
    """The pixels that were fitted, and the fit."""
    low, high = np.array(REST_RANGE) * (1 + z)
    pixels = pixels.take((pixels.wavelength >= low) & (pixels.wavelength <= high))
    if len(pixels.flux) < FEWEST_FITTED or pixels.flux @ pixels.noise**-2.0 <= 0:
        return None
    try:
        fit = decompose(pixels, z, LINES)
    except np.linalg.LinAlgError:
        return None
    return (pixels, fit) if math.isfinite(fit.chi2_reduced) else None


def _emission(fit: Fit, pixels: Pixels, z: float) -> dict[str, Estimate]:
    """Fluxes, and each band's flux over the continuum's Fλ at its centre."""
    measured, found = fit.emitters.measured, {}
    centres = np.array([emission.wavelength for emission in measured])
    fluxes = fit.emitters.fluxes(fit.values, fit.tau)
    widths = fluxes * centres**2 / np.exp(fit.log_continuum(centres))
    for emission, flux, width in zip(measured, fluxes.T, widths.T, strict=True):
        found[f"{emission.column}"] = estimate(flux, pixels.unit * JANSKY_MICRON / (1 + z))
        if emission.column in _BANDS:
            found[f"{emission.column}_ew"] = estimate(width)
    return found


def _continuum_points(fit: Fit, pixels: Pixels, z: float) -> dict[str, Estimate]:
    """The mean flux within 2% of each, without the lines and corrected for the model's shape."""
    rest, found = pixels.wavelength / (1 + z), {}
    broad = fit.continuum + fit.bands
    for name, wavelength in CONTINUUM_POINTS.items():
        near = np.abs(rest / wavelength - 1) < 0.02
        if near.any() and rest[0] <= wavelength <= rest[-1]:
            weights = fit.noise[near] ** -2.0
            miss = (pixels.flux - broad - fit.lines)[near] @ weights / weights.sum()
            value = np.interp(wavelength, rest, broad) + miss
            found[name] = Estimate(value * pixels.unit, weights.sum() ** -0.5 * pixels.unit)
    return found


def _classify(fit: Fit, rest: Floats) -> tuple[dict[str, Estimate], str | None, dict[str, bool]]:
    """The two axes of the diagram and the optical depth, the class, and flags."""
    coverage, found, name, uncertain = Coverage(rest), {}, None, False
    width, icy = local_width(fit, coverage)
    strength, short = silicate_strength(fit, coverage, width)
    if width is not None:
        found["ew_6_2_local"] = estimate(width)
    if strength is not None:
        found["s_9_7"] = strength
    if len(found) == 2 and np.isfinite([*found.values()]).all():
        name, uncertain = mir_class(found["ew_6_2_local"], found["s_9_7"])
    if coverage.spans(8.0, 10.6):
        found["tau_9_7"] = estimate(-fit.log_continuum(np.array([9.7]), "silicate")[:, 0])
    return (
        found,
        name,
        {"ice_absorption": icy, "no_red_anchor": short, "class_uncertain": uncertain},
    )


def _is_poor(fit: Fit, pixels: Pixels) -> bool:
    model = fit.continuum + fit.bands + fit.lines
    allowed = np.maximum(0.05 * np.abs(model), 2 * pixels.noise)
    return median(np.abs(pixels.flux - model) / allowed) > 1


def _drawn(fit: Fit, pixels: Pixels, z: float) -> Decomposition:
    """The parts at the pixels, averaged in runs if those are too many."""
    count = len(pixels.flux)
    first = np.unique(np.arange(MOST_DRAWN) * count // MOST_DRAWN)

    def shrunk(values: Floats) -> Floats:
        return (np.add.reduceat(values, first) / np.diff(first, append=count)).astype(np.float32)

    absorption = fit.log_continuum(pixels.wavelength / (1 + z), "silicate", "ice")[0]
    return Decomposition(
        wavelength=shrunk(pixels.wavelength),
        continuum=shrunk(fit.continuum * pixels.unit),
        bands=shrunk(fit.bands * pixels.unit),
        lines=shrunk(fit.lines * pixels.unit),
        attenuation=shrunk(np.exp(np.minimum(absorption, 0))),
    )

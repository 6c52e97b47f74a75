"""All the observables of one spectrum."""

import contextlib
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.redshifts import Z_RANGE
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.observables.classify import WAVELENGTHS, classify
from ideos.pipeline.observables.decompose import Fit, decompose, estimates
from ideos.pipeline.observables.model import Sampled
from ideos.pipeline.observables.pack import FeaturePack, built_in_pack
from ideos.pipeline.observables.photometry import photometry
from ideos.pipeline.observables.pixels import (
    RestPixels,
    clear_of,
    run_means,
    undersampled,
    usable_pixels,
    without_rogues,
)
from ideos.pipeline.observables.record import Decomposition, Estimate, Observables
from ideos.pipeline.observables.resolved import measure_lines, resolves_lines
from ideos.pipeline.observables.tables import (
    BANDS,
    BLEND_PARTS,
    CONTINUUM_POINTS,
    FILTERS,
    LINES,
    REST_RANGE,
)

FAINTEST = 1e-10  # Jy; no spectrograph sees so little, so the stated unit must be wrong
FEWEST_FITTED = 30
BAND_STEP = 0.003  # in ln λ: no band needs closer pixels
MOST_DRAWN = 400
JANSKY_MICRON = 2.99792458e-12  # W/m² in 1 Jy times the frequency of 1 µm

_BANDS = [band.column for band in BANDS if band.column]
_POWERS = (*_BANDS, *(line.column for line in LINES if line.column), *BLEND_PARTS)
_DENSITIES = (*CONTINUUM_POINTS, *FILTERS)
_RATIOS = (*(f"{name}_ew" for name in _BANDS), "ew_6_2_local", "s_9_7", "tau_9_7")
_ERRORS = {name: f"{name}_err" for name in _POWERS + _DENSITIES + _RATIOS}
_MASKED = dict.fromkeys(["z_used", "mir_class", "chi2_reduced", *_ERRORS, *_ERRORS.values()])


@dataclass
class _Findings:
    """What is known so far, with fluxes in the pixels' unit."""

    estimates: dict[str, Estimate] = field(default_factory=dict)
    plain: dict[str, float | str | None] = field(default_factory=dict)
    flags: dict[str, bool] = field(default_factory=dict)
    decomposition: Decomposition | None = None


def checked_redshift(z: Any) -> float | None:
    """A user's redshift as a float, or None if it is None or masked.

    Raises:
        IdeosError: If it is no possible redshift.
    """
    if z is None or z is np.ma.masked:
        return None
    low, high = Z_RANGE
    with contextlib.suppress(TypeError, ValueError):
        if low <= z <= high and not isinstance(z, bool):
            return float(z)
    raise IdeosError(f"z: expected a number from {low:g} to {high:g}, got {z!r}")


def measure(spectrum: Spectrum, z: float | None, *, pack: FeaturePack | None = None) -> Observables:
    """The observables of a stitched spectrum. Poor data give flags and masked values.

    An unknown flux unit masks every flux, and leaves the widths and ratios.

    Args:
        z: None gives only the photometry.
        pack: Other lines or another shape of the bands, to test the errors with.
    """
    unit_known = "flux_unit_unknown" not in spectrum.flags
    pack = pack or built_in_pack()
    powers = [*_POWERS, *(line.column for line in pack.lines if line.column)]
    found, scales = _Findings(plain={"z_used": z}), dict.fromkeys(_RATIOS, 1.0)
    with np.errstate(all="ignore"):
        if pixels := usable_pixels(spectrum):
            sound = without_rogues(
                pixels, np.empty(0) if z is None else pack.centre[pack.width == 0] * (1 + z)
            )
            found.flags["noise_from_scatter"] = pixels.stated is None
            found.flags["pixels_ignored"] = len(sound.flux) < len(pixels.flux)
            found.estimates |= photometry(sound)
            if z is not None:
                _fit(sound, z, pack, found)
            if unit_known := unit_known and pixels.unit > FAINTEST:
                scales |= dict.fromkeys(_DENSITIES, pixels.unit)
                scales |= dict.fromkeys(powers, pixels.unit * JANSKY_MICRON / (1 + (z or 0)))
    values: dict[str, float | str | None] = _MASKED | found.plain
    for name, (value, error) in found.estimates.items():
        if name in scales and math.isfinite(value) and 0 < error < math.inf:
            values[name], values[f"{name}_err"] = value * scales[name], error * scales[name]
    flags = found.flags | {
        "no_redshift": z is None,
        "flux_unit_unknown": not unit_known,
        "not_decomposed": z is not None and found.decomposition is None,
    }
    record = Observables(values=values, decomposition=found.decomposition)
    return record.flagged(*(flag for flag, raised in flags.items() if raised))


def _fit(pixels: RestPixels, z: float, pack: FeaturePack, found: _Findings) -> None:
    """Add all that needs a redshift to the findings, as far as the pixels allow."""
    rest = pixels.wavelength / (1 + z)
    pixels = pixels.take((rest >= REST_RANGE[0]) & (rest <= REST_RANGE[1]))
    if len(pixels.flux) < FEWEST_FITTED:
        return
    lines: Floats = np.zeros(len(pixels.flux))
    centres = pack.centre[pack.width == 0]
    try:
        if resolved := resolves_lines(pixels):
            measured = measure_lines(pixels, z, pack.lines)
            found.estimates |= measured.fluxes
            masked = np.array(measured.masked)
            clear = clear_of(pixels, masked * (1 + z))
            pixels, lines = pixels.take(clear), measured.model[clear]
        else:
            masked = centres[undersampled(pixels, centres * (1 + z))]
        unseen = [line.column for line in pack.lines if line.parts[0].wavelength in masked]
        found.flags["lines_masked"] = any(unseen)
        step = np.maximum(pixels.instrument.line_width(pixels.wavelength) / 5, BAND_STEP * resolved)
        runs = pixels.runs(step)
        pixels = replace(pixels, flux=pixels.flux - lines).averaged(runs)
        if len(runs) < FEWEST_FITTED:
            return
        fit = decompose(pixels, z, pack, with_lines=not resolved)
    except np.linalg.LinAlgError:
        return
    if math.isfinite(fit.chi2_reduced):
        centres = np.array([band.wavelength for band in fit.model.bands.measured])
        sampled = fit.model.sample(fit.rows, np.concatenate([centres, WAVELENGTHS]))
        classification = classify(fit, sampled.at(slice(len(centres), None)))
        emission = _emission(fit, centres, sampled.at(slice(len(centres))))
        found.estimates |= {name: one for name, one in emission.items() if name not in unseen}
        found.estimates |= _continuum_points(fit, pixels) | classification.values
        found.plain |= {"mir_class": classification.name, "chi2_reduced": fit.chi2_reduced}
        found.flags |= classification.flags | {"poor_fit": _is_poor(fit, pixels)}
        found.decomposition = _drawn(fit, pixels, run_means(lines, runs))


def _emission(fit: Fit, centres: Floats, at: Sampled) -> dict[str, Estimate]:
    """Fluxes, and each band's flux over the continuum's Fλ at its centre."""
    model, rows = fit.model, fit.rows
    bands = model.bands.fluxes(rows[:, model.of_bands], rows[:, model.tau])
    widths = bands * centres**2 / np.exp(at.smooth + at.silicate + at.ice)
    names = [f"{emission.column}" for emission in model.bands.measured + model.lines.measured]
    names += [f"{band.column}_ew" for band in model.bands.measured]
    columns = np.hstack([bands, model.lines.fluxes(rows[:, model.of_lines]), widths])
    return dict(zip(names, estimates(columns), strict=True))


def _continuum_points(fit: Fit, pixels: RestPixels) -> dict[str, Estimate]:
    """The model without its lines, plus the mean residual within 2% of the wavelength."""
    rest, found = fit.model.rest, {}
    broad, misses = fit.parts.continuum + fit.parts.bands, pixels.flux - fit.parts.total
    for name, wavelength in CONTINUUM_POINTS.items():
        first, end = rest.searchsorted([0.98 * wavelength, 1.02 * wavelength])
        if first < end and rest[0] <= wavelength <= rest[-1]:
            weights = fit.noise[first:end] ** -2.0
            total = float(weights.sum())
            value = np.interp(wavelength, rest, broad) + misses[first:end] @ weights / total
            found[name] = Estimate(float(value), total**-0.5)
    return found


def _is_poor(fit: Fit, pixels: RestPixels) -> bool:
    allowed = np.maximum(0.05 * np.abs(fit.parts.total), 2 * pixels.noise)
    return bool(np.mean(np.abs(pixels.flux - fit.parts.total) > allowed) > 0.2)


def _drawn(fit: Fit, pixels: RestPixels, resolved_lines: Floats) -> Decomposition:
    """The parts at the pixels, averaged in runs if those are too many."""
    count = min(len(pixels.flux), MOST_DRAWN)
    runs = np.arange(count) * len(pixels.flux) // count
    arrays = {
        "wavelength": pixels.wavelength,
        "continuum": fit.parts.continuum * pixels.unit,
        "bands": fit.parts.bands * pixels.unit,
        "lines": (fit.parts.lines + resolved_lines) * pixels.unit,
        "attenuation": fit.model.attenuation(fit.rows[0]),
    }
    return Decomposition(**{k: run_means(v, runs).astype(np.float32) for k, v in arrays.items()})

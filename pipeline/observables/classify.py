"""The 6.2 µm width, silicate strength and class, after Spoon et al. (2007, ApJ 654, L49)."""

import functools

import numpy as np
from scipy.interpolate import CubicSpline

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.decompose import Fit, estimate
from ideos.pipeline.observables.pixels import Coverage
from ideos.pipeline.observables.record import Estimate

WIDTH_BOUNDS = (0.07, 0.45)  # µm, between classes A, B and C
STRENGTH_BOUNDS = (-0.8, -2.4)  # between classes 1, 2 and 3

LOCAL_ANCHORS = (5.55, 5.95, 6.55, 7.1)
_BAND = np.linspace(5.95, 6.55, 25)
_FEATURE = np.linspace(9.4, 10.6, 13)
PAH_DOMINATED = (0.1, 0.4)  # µm of width, over which the spline gives way to the power law
NO_RED_ANCHOR = 0.1


def local_width(fit: Fit, coverage: Coverage) -> tuple[Floats | None, bool]:
    """(D,) the 6.2 µm band's width over a local continuum, and whether ice absorbs there."""
    if not coverage.spans(6.0, 6.55):
        return None, False
    rest = np.r_[LOCAL_ANCHORS, 6.2, _BAND]
    ice = fit.log_continuum(rest, "ice")
    unabsorbed = np.exp(fit.log_continuum(rest) - ice)
    bands = fit.band_flux(rest)
    smooth = unabsorbed + bands
    local = smooth[:, :4] @ _spline(LOCAL_ANCHORS, tuple(rest[4:]))
    excess = np.trapezoid((smooth[:, 5:] - local[:, 1:]) * (6.2 / _BAND) ** 2, _BAND)
    depth = estimate(-ice[:, 4])
    width = excess / local[:, 0] if local[0, 0] > 0 else None
    return width, depth.value > max(0.1, 2 * depth.error)


def silicate_strength(
    fit: Fit, coverage: Coverage, width: Floats | None
) -> tuple[Estimate | None, bool]:
    """ln(flux / continuum) at the feature's extremum, and whether the red anchors were missing."""
    start, stop = coverage.starts[0], coverage.stops[-1]
    if not (coverage.spans(9.4, 10.6) and start < 6.0 and stop > 13.0):
        return None, False
    blue, middle, red = max(start, 5.5), min(stop, 14.0), min(stop, 30.0)
    anchors = (blue, 7.0, middle, red) if red > 26 else (blue, 7.0, middle)
    ends = (blue, min(stop, 14.5))
    rest = np.r_[_FEATURE, ends, anchors]
    continuum, ice = fit.log_continuum(rest), fit.log_continuum(rest, "ice")
    bands = fit.band_flux(rest)
    flux = np.log(np.maximum(np.exp(continuum - ice) + bands, 0.1 * np.exp(continuum)))
    feature, at_ends, _ = np.split(flux, np.cumsum([len(_FEATURE), 2]), axis=1)
    x = tuple(np.log(_FEATURE))
    power_law = at_ends @ _spline(tuple(np.log(ends)), x)
    spline = (continuum - ice)[:, -len(anchors) :] @ _spline(tuple(np.log(anchors)), x, "natural")
    low, high = PAH_DOMINATED
    share = 0.5 if width is None else np.clip((width[:, None] - low) / (high - low), 0, 1)
    strength = feature - share * power_law - (1 - share) * spline
    extremum = np.argmax(strength[0] * np.sign(strength[0].mean()))
    value, error = estimate(strength[:, extremum])
    return Estimate(value, float(np.hypot(error, NO_RED_ANCHOR * (red <= 26)))), red <= 26


def mir_class(width: Estimate, strength: Estimate) -> tuple[str | None, bool]:
    """The class, 1A to 3C, and whether 1σ reaches another; none if it reaches all three."""
    sides = np.array([-1, 0, 1])
    rows = np.digitize(strength.value + sides * strength.error, STRENGTH_BOUNDS)
    columns = np.digitize(width.value + sides * width.error, WIDTH_BOUNDS)
    reach = max(np.ptp(rows), np.ptp(columns))
    return (None, False) if reach == 2 else (f"{rows[1] + 1}{'ABC'[columns[1]]}", bool(reach))


@functools.lru_cache(maxsize=16)
def _spline(knots: tuple[float, ...], at: tuple[float, ...], ends: str = "not-a-knot") -> Floats:
    """(knots, at) the matrix that turns values at the knots into their cubic spline."""
    return CubicSpline(knots, np.eye(len(knots)), bc_type=ends)(at).T

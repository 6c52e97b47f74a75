"""The 6.2 µm width, silicate strength and class, after Spoon et al. (2007, ApJ 654, L49).

Both are read off the fitted model, so they do not depend on the resolution or the lines. An anchor
just beyond the spectrum is extrapolated, and the error grows accordingly.
"""

import math
from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.decompose import Fit, estimates
from ideos.pipeline.observables.model import Sampled
from ideos.pipeline.observables.pixels import Coverage
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import STRENGTH_BOUNDS, WIDTH_BOUNDS

LOCAL_ANCHORS = np.array([5.55, 5.95, 6.55, 7.1])
POWER_LAW_ANCHORS = np.array([5.5, 14.5])
SPLINE_ANCHORS = np.array([5.5, 7.0, 14.0, 26.0])
PAH_DOMINATED = (0.1, 0.4)  # µm of width, over which the spline gives way to the power law
NO_RED_ANCHOR = 0.04  # how much s_9_7 usually changes when the last anchor is left out
EXTRAPOLATED = 1.5  # and for each unit of ln λ by which an anchor lies beyond the pixels

_BAND = np.linspace(5.95, 6.55, 25)
_AT_6_2, _AT_9_7 = 10, 2
_FEATURE = np.linspace(9.5, 10.5, 11)
_GRIDS = (LOCAL_ANCHORS, _BAND, POWER_LAW_ANCHORS, SPLINE_ANCHORS, _FEATURE)
WAVELENGTHS = np.concatenate(_GRIDS)
_ENDS = np.cumsum([0, *map(len, _GRIDS)])
_LOCAL, _IN_BAND, _POWER_LAW, _SPLINE, _IN_FEATURE = map(slice, _ENDS[:-1], _ENDS[1:])


def _spline(knots: Floats, at: Floats) -> Floats:
    """(knots, at) the matrix that turns values at the knots into their natural cubic spline."""

    def terms(x: Floats) -> Floats:
        return np.vstack([np.abs(x - knots[:, None]) ** 3, np.ones(len(x)), x])

    conditions = np.vstack([terms(knots)[-2:].T, np.zeros((2, 2))])
    return np.linalg.solve(np.hstack([terms(knots), conditions]), terms(at))[:-2]


_LOCAL_SPLINE = _spline(LOCAL_ANCHORS, _BAND)
_LOG_POWER_LAW = _spline(np.log(POWER_LAW_ANCHORS), np.log(_FEATURE))
_LOG_SPLINE = _spline(np.log(SPLINE_ANCHORS), np.log(_FEATURE))
_SHORT_SPLINE = np.vstack([_spline(np.log(SPLINE_ANCHORS[:-1]), np.log(_FEATURE)), 0 * _FEATURE])


@dataclass(frozen=True)
class Classification:
    """``ew_6_2_local``, ``s_9_7`` and ``tau_9_7`` where covered, the class, and flags."""

    values: dict[str, Estimate]
    name: str | None
    flags: dict[str, bool]


def classify(fit: Fit, sampled: Sampled) -> Classification:
    """A fit's place in the diagram of 6.2 µm width against silicate strength.

    Args:
        sampled: Its rows at ``WAVELENGTHS``.
    """
    rest = fit.model.rest
    continuum = sampled.smooth + sampled.silicate  # its logarithm, without the ices
    # Bands that noise has made negative must not take the flux to zero.
    flux = np.maximum(np.exp(continuum) + sampled.bands, 0.1 * np.exp(continuum))

    local = flux[:, _LOCAL] @ _LOCAL_SPLINE
    excess = (flux[:, _IN_BAND] - local) @ (6.2 / _BAND) ** 2 * (_BAND[1] - _BAND[0])
    width = excess / local[:, _AT_6_2]

    short = rest[-1] < SPLINE_ANCHORS[-1]
    low, high = PAH_DOMINATED
    share = np.clip((width[:, None] - low) / (high - low), 0, 1)
    strengths = np.log(flux[:, _IN_FEATURE])
    strengths -= share * (np.log(flux[:, _POWER_LAW]) @ _LOG_POWER_LAW)
    strengths -= (1 - share) * (continuum[:, _SPLINE] @ (_SHORT_SPLINE if short else _LOG_SPLINE))
    strength = strengths[:, np.argmax(strengths[0] * np.sign(strengths[0].sum()))]

    depths = -sampled.silicate[:, _IN_FEATURE][:, _AT_9_7], -sampled.ice[:, _IN_BAND][:, _AT_6_2]
    *three, ice = estimates(np.column_stack([width, strength, *depths]))
    beyond = np.maximum(np.log(rest[[0, -1]] / POWER_LAW_ANCHORS) * [1, -1], 0) * EXTRAPOLATED
    three[1] = Estimate(three[1].value, math.hypot(three[1].error, short * NO_RED_ANCHOR, *beyond))
    has_width = bool(Coverage(rest).spans(np.array(6.0), np.array(6.55)))
    has_feature = bool(Coverage(rest, broad=True).spans(np.array(9.4), np.array(10.6)))
    has_strength = has_width and has_feature and rest[-1] > 13
    covered = {"ew_6_2_local": has_width, "s_9_7": has_strength, "tau_9_7": has_feature}
    values = {name: value for name, value in zip(covered, three, strict=True) if covered[name]}
    name, uncertain = mir_class(*three[:2]) if has_strength else (None, False)
    flags = {
        "ice_absorption": has_width and ice.value > max(0.1, 2 * ice.error),
        "no_red_anchor": has_strength and short,
        "class_uncertain": uncertain,
    }
    return Classification(values, name, flags)


def mir_class(width: Estimate, strength: Estimate) -> tuple[str | None, bool]:
    """The class, 1A to 3C, and whether 1σ reaches another; none if it reaches all three."""
    sides = (-1, 0, 1)
    rows = [sum(strength.value + s * strength.error < b for b in STRENGTH_BOUNDS) for s in sides]
    columns = [sum(width.value + s * width.error > b for b in WIDTH_BOUNDS) for s in sides]
    reach = max(rows[0] - rows[2], columns[2] - columns[0])
    if reach == 2 or not np.isfinite([width, strength]).all():
        return None, False
    return f"{rows[1] + 1}{'ABC'[columns[1]]}", reach == 1

"""Learns how the bands of star-forming galaxies differ from their Drude profiles.

Real bands are skewed, and have shoulders and faint neighbours. Left out of the model, those pass
for weak lines or hide them. The difference is one smooth curve that multiplies all the bands.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.observables.decompose import NUDGE, Fit, decompose, estimates
from ideos.pipeline.observables.pack import FeaturePack
from ideos.pipeline.observables.pixels import usable_pixels, without_rogues
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import LINES

KNOTS = np.arange(np.log(5.1), np.log(20.5), 0.004)
GRID = np.exp(np.arange(KNOTS[3], KNOTS[-4], 0.002))
SIZE = 0.3  # σ of the curve
BENDING = 0.05  # σ of its second differences from knot to knot
FEWEST_GALAXIES = 5
AGN_LINES = ("ne5_14", "ne5_24", "ne6")
AGN_OXYGEN = 0.12  # [O IV] over [Ne II] + [Ne III], above which the gas may have those lines too
LEAST_BANDS = 0.4  # of the flux at rest 6 to 13 µm
# On average these stay as Drude profiles alone give them, and so comparable with published fluxes.
KEPT = ("pah_6_2", "pah_7_7", "pah_8_6", "pah_11_3", "pah_12_7", "pah_17", "ne2", "ne3")
KEPT_TO = 0.0003

_PLAIN = FeaturePack(
    np.array([GRID, 0 * GRID]), tuple(line for line in LINES if line.column not in AGN_LINES)
)


@dataclass(frozen=True)
class Lesson:
    """What one galaxy says of the K heights of the curve.

    Attributes:
        precision, pull: (K, K) and (K,) its normal equations.
        effects: (KEPT, K) the share of each flux that a height takes away.
    """

    precision: Floats
    pull: Floats
    effects: Floats


def lesson_of(spectrum: Spectrum, z: float) -> Lesson | None:
    """What an IRS spectrum teaches; None unless it is of ordinary star formation."""
    pixels = usable_pixels(spectrum)
    if pixels is None:
        return None
    pixels = without_rogues(pixels, _PLAIN.centre[_PLAIN.width == 0] * (1 + z))
    fit = decompose(pixels, z, _PLAIN, with_lines=True)
    found = {name: estimates(rows[:, None])[0] for name, rows in _fluxes(fit, fit.rows).items()}
    if not _is_star_forming(fit, found):
        return None
    sure = {name for name, (value, error) in found.items() if value > 5 * error}
    model, weight = fit.model, fit.weight
    curve = _basis(model.rest) * (fit.parts.bands * weight)[:, None]
    slopes, stiffness = model.slopes(fit.parts, weight), fit.prior[1] ** -2.0
    shared = slopes @ curve
    taken = np.linalg.solve(slopes @ slopes.T + np.diag(stiffness), shared)
    misses = (pixels.flux - fit.parts.total) * weight
    moved, none = (
        _fluxes(fit, fit.rows[0] + NUDGE * np.vstack([0 * taken[:, 0], taken.T])),
        0 * curve[0],
    )
    effects = np.array(
        [(moved[n][1:] / moved[n][0] - 1) / NUDGE if n in sure else none for n in KEPT]
    )
    return Lesson(curve.T @ curve - shared.T @ taken, curve.T @ misses, effects)


def learned_shape(lessons: Iterable[Lesson | None]) -> Floats:
    """The curve, as ``tables.band_shape`` gives it.

    Raises:
        ValueError: If too few galaxies teach anything.
    """
    used = [lesson for lesson in lessons if lesson]
    if len(used) < FEWEST_GALAXIES:
        raise ValueError(f"expected {FEWEST_GALAXIES} star-forming galaxies, got {len(used)}")
    unit = np.eye(len(used[0].pull))
    bends = np.diff(unit, 2, axis=0) / BENDING
    effects = np.mean([lesson.effects for lesson in used], axis=0) / KEPT_TO
    precision = bends.T @ bends + effects.T @ effects + unit / SIZE**2
    precision += sum(lesson.precision for lesson in used)
    heights = np.linalg.solve(precision, sum(lesson.pull for lesson in used))
    return np.array([GRID, _basis(GRID) @ heights])


def _basis(rest: Floats) -> Floats:
    """(N, K) cubic splines, without those at the ends, so that the curve falls to zero there."""
    x = np.clip(np.log(rest), KNOTS[3], KNOTS[-4])
    return BSpline.design_matrix(x, KNOTS, 3).toarray()[:, 3:-3]


def _fluxes(fit: Fit, rows: Floats) -> dict[str, Floats]:
    """By column, the (D,) fluxes for (D, parameters) rows."""
    model = fit.model
    bands = model.bands.fluxes(rows[:, model.of_bands], rows[:, model.tau])
    columns = np.hstack([bands, model.lines.fluxes(rows[:, model.of_lines])]).T
    names = (f"{one.column}" for one in model.bands.measured + model.lines.measured)
    return dict(zip(names, columns, strict=True))


def _is_star_forming(fit: Fit, found: dict[str, Estimate]) -> bool:
    among = (fit.model.rest > 6) & (fit.model.rest < 13)
    has_bands = fit.parts.bands[among].sum() > LEAST_BANDS * fit.parts.total[among].sum()
    if not (has_bands and found.keys() >= {"ne2", "ne3", "o4"}):
        return False
    return found["o4"].value < AGN_OXYGEN * (found["ne2"].value + found["ne3"].value)


def shape_table(galaxies: Iterable[tuple[Spectrum, float]]) -> str:
    """The text of ``data/band_shape.csv``, from IRS spectra and their redshifts."""
    shape = learned_shape(lesson_of(*galaxy) for galaxy in galaxies)
    return "wavelength,excess\n" + "".join(f"{at:.4f},{excess:.4f}\n" for at, excess in shape.T)

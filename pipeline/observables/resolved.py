"""Lines at a resolution that shows their velocity and width, each over a local continuum.

A weak line takes the velocity and width of all the lines together, so that noise cannot choose
them. A strong one takes its own, and may be skewed and have wings.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.features import Feature
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.observables.patch import REACH, SHIFTS, SIGMAS, Patch, Profile, patch_at
from ideos.pipeline.observables.pixels import RestPixels
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import Emission

RESOLVING_POWER = 400  # above which a galaxy's lines are not the instrument's
USUAL_SIGMA = 3  # the index of what is assumed where no line is seen
SEEN, OWN_PROFILE, WINGS = 5.0, 8.0, 20.0  # signal-to-noise ratios
FIRST_DEGREE, DEGREES = 4, (2, 4, 6)  # of the baseline
HANDICAPS = (1.0, 1.15, 1.3)  # a baseline that bends more takes more of a line's wings
SURE_WINGS = 8.0  # the signal-to-noise ratio that a line must keep when it is given wings
WELL_SAMPLED, FEWEST_ACROSS = 1.8, 0.7  # pixels across a line's FWHM
UNDERSAMPLED = 0.08  # the error of a flux between those two
LEAST_SEEN = 0.9  # of a line's flux
STUDENT = 1.1  # the widening of an error that is itself estimated, from a few dozen blanks
STRAY = 12.0  # σ: a peak so high, where no line belongs, is a line out of place
LEAST_CHLORINE = {"ne2": 0.005, "ar2": 0.013}  # [Cl II] over each of these


@dataclass(frozen=True, eq=False)
class ResolvedLines:
    """The lines of N pixels.

    Attributes:
        fluxes: By column, in the unit of `emission`.
        model: (N,) all the lines.
        masked: The rest wavelengths of lines that are there but could not be measured.
    """

    fluxes: dict[str, Estimate]
    model: Floats
    masked: list[float]


def resolves_lines(pixels: RestPixels) -> bool:
    """Whether the instrument is fine enough."""
    return median(pixels.instrument.line_width(pixels.wavelength)) < 1 / RESOLVING_POWER


def measure_lines(pixels: RestPixels, z: float, lines: Sequence[Emission]) -> ResolvedLines:
    """Find every line's profile, take all of them away, and then measure each against the rest."""
    parts = [part for line in lines for part in line.parts]
    centres, x = np.log([part.wavelength for part in parts]), np.log(pixels.wavelength / (1 + z))
    x = x - _common_shift(pixels, x, centres)
    covered = [(p, at) for p, at in zip(parts, centres, strict=True) if x[0] < at < x[-1]]
    patches = {p: patch for p, at in covered if (patch := patch_at(pixels, x, at, centres))}
    maps = {part: patch.significance(pixels.flux, FIRST_DEGREE) for part, patch in patches.items()}
    common = _common_profile(list(maps.values()))
    # A neighbour would bias a line's own profile, so it is taken away first.
    blended = {part: patch for part, patch in patches.items() if patch.neighbours}
    first, lineless = _subtracted(pixels.flux, blended, dict.fromkeys(blended, common), common)
    for part, patch in blended.items():
        alone = lineless.copy()
        alone[patch.where] += first[part]
        maps[part] = patch.significance(alone, FIRST_DEGREE)
    profiles = {part: _profile(patches[part], ratios, common) for part, ratios in maps.items()}
    first, lineless = _subtracted(pixels.flux, patches, profiles, common)

    # One line that is too wide, as after smoothing, shows that the faint ones may be so too.
    wide = {p for p, own in profiles.items() if own.sigma == SIGMAS[-1] and maps[p].max() > WINGS}
    doubted = 2 * len(wide) > sum(ratios.max() > WINGS for ratios in maps.values())
    found, model = {}, np.zeros(len(x))
    for part, patch in patches.items():
        own, alone = profiles[part], lineless[patch.where] + first[part]
        area, error, shape = _measure(patch, alone, own, common, x, lineless)
        if own.wings and area < SURE_WINGS * error:
            area, error, shape = _measure(
                patch, alone, own._replace(wings=False), common, x, lineless
            )
        model[patch.where] += shape
        across = patch.pixels_across(own)
        if across < WELL_SAMPLED:
            error = math.hypot(error, UNDERSAMPLED * area)
        sound = across > FEWEST_ACROSS and patch.share_seen(own) > LEAST_SEEN
        if (
            sound
            and own.sigma < SIGMAS[-1]
            and not doubted
            and not _has_stray(patch, lineless, common, area)
        ):
            found[part] = Estimate(area / part.wavelength, error / part.wavelength)
    masked = [part.wavelength for part, _ in covered if part not in found]
    return ResolvedLines(_by_column(found, lines), model, masked)


def _subtracted(
    flux: Floats, patches: dict[Feature, Patch], profiles: dict[Feature, Profile], common: Profile
) -> tuple[dict[Feature, Floats], Floats]:
    """A first model of each line in its patch, and the (N,) flux without them."""
    models: dict[Feature, Floats] = {}
    lineless = flux.copy()
    for part, patch in patches.items():
        models[part] = patch.solver(profiles[part], common, FIRST_DEGREE)[1] @ flux[patch.where]
        lineless[patch.where] -= models[part]
    return models, lineless


def _measure(
    patch: Patch, alone: Floats, own: Profile, common: Profile, x: Floats, lineless: Floats
) -> tuple[float, float, Floats]:
    """A line's area, its error and its (M,) model, over the baseline that does best on blanks."""
    solvers = [patch.solver(own, common, degree) for degree in DEGREES]
    errors = [patch.scatter(weights, x, lineless, own) for weights, _ in solvers]
    best = int(np.argmin(np.multiply(errors, HANDICAPS)))
    weights, shape = solvers[best]
    return float(weights @ alone), STUDENT * errors[best], shape @ alone


def _common_shift(pixels: RestPixels, x: Floats, centres: Floats) -> float:
    """Where, within the error of a reliable redshift, two or more lines stand out; else 0."""
    from scipy import ndimage  # slow to import, and only fine spectra need it

    size = 2 * round(REACH / median(np.diff(x)) / 2) + 1
    excess = (pixels.flux - ndimage.median_filter(pixels.flux, size, mode="mirror")) / pixels.noise
    shifts = np.linspace(-TOLERANCE, TOLERANCE, 101)
    peaks = np.interp(shifts[:, None] + centres, x, excess, left=0, right=0)
    best = np.log1p(np.maximum(peaks, 0) ** 2).sum(axis=1).argmax()
    return float(shifts[best]) if (peaks[best] > SEEN).sum() > 1 else 0.0


def _best(ratios: Floats) -> Profile:
    row, column = divmod(int(ratios.argmax()), len(SIGMAS))
    return Profile(SHIFTS[row], SIGMAS[column])


def _common_profile(maps: Sequence[Floats]) -> Profile:
    together = np.zeros((len(SHIFTS), len(SIGMAS)))
    together[len(SHIFTS) // 2, USUAL_SIGMA] = 1e-9
    for ratios in maps:
        if ratios.max() > SEEN:
            together += np.log1p(np.maximum(ratios, 0) ** 2)
    return _best(together)


def _profile(patch: Patch, ratios: Floats, common: Profile) -> Profile:
    """The line's own profile if it is strong, and nearer to its place than to a neighbour's."""
    own = _best(ratios)
    distance = abs(own.shift - common.shift)
    if ratios.max() < OWN_PROFILE or any(
        abs(own.shift - common.shift - at) < distance for at in patch.neighbours
    ):
        return common
    return own._replace(wings=ratios.max() > WINGS and patch.pixels_across(own) > WELL_SAMPLED)


def _has_stray(patch: Patch, lineless: Floats, common: Profile, area: float) -> bool:
    """Whether a line stronger than this one is left beside it, as where wavelengths are off."""
    places = patch.offset[np.abs(patch.offset) < 0.65 * REACH]
    ratios = patch.significance(lineless, FIRST_DEGREE, places, np.array([common.sigma]))
    peak = float(np.ptp(lineless[patch.where])) * patch.width(common) * math.sqrt(2 * math.pi)
    return bool(ratios.max() > STRAY and peak > area)


def _by_column(found: dict[Feature, Estimate], lines: Sequence[Emission]) -> dict[str, Estimate]:
    fluxes: dict[str, Estimate] = {}
    for line in lines:
        parts = [found.get(part) for part in line.parts]
        fluxes |= {name: one for name, one in zip(line.part_columns, parts, strict=False) if one}
        if line.column and all(parts):
            values, errors = zip(*filter(None, parts), strict=True)
            fluxes[line.column] = Estimate(sum(values), math.hypot(*errors))
    if fluxes.keys() >= {"cl2", "ne5_14"}:
        # Early MRS spectra are off by 0.045 µm here, which puts [Cl II] in the place of [Ne V].
        least = [
            share * fluxes[name].value for name, share in LEAST_CHLORINE.items() if name in fluxes
        ]
        missing = max(max(least, default=0) - max(fluxes["cl2"].value, 0), 0)
        for name in ("ne5_14", "cl2"):
            fluxes[name] = Estimate(fluxes[name].value, math.hypot(fluxes[name].error, missing))
    else:
        fluxes.pop("cl2", None)
    return fluxes

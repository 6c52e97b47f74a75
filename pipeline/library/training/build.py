"""A set of templates from rest-frame spectra."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.templates import REST_GRID, Templates
from ideos.pipeline.library.training.cluster import cluster
from ideos.pipeline.library.training.composite import FEWEST_GALAXIES, fit_composite
from ideos.pipeline.library.training.decompose import (
    LINE_CENTRES,
    NARROW,
    RestSpectrum,
    resolved_components,
)
from ideos.pipeline.library.training.physical import (
    Shape,
    early_types,
    extend_to_near_infrared,
    obscured,
    shocked,
)

MOST_COMPOSITES, PARENTS = 28, 4
SMALLEST_GROUP = 6
MODEL_WEIGHT = 3**0.5  # a composite's weight is the square root of its number of galaxies
EARLY_TYPE_SHARE = 0.8  # of the prior for a blue continuum; dusty templates keep the rest
DUSTY = 0.85  # the least silicate depth of a dusty starburst
DWARF_LINE = 0.5  # the least [S IV] of a dwarf starburst, over the continuum


def build_templates(spectra: Sequence[RestSpectrum]) -> Templates:
    """Composites of the spectra, one for each galaxy, and models of the types that they lack."""
    count = min(MOST_COMPOSITES, max(len(spectra) // SMALLEST_GROUP, 1))
    families = cluster(spectra, min(PARENTS, count), SMALLEST_GROUP)
    parents = np.array([fit_composite(spectra, family) for family in families.T])
    dwarfs = np.array([_is_dwarf(spectrum) for spectrum in spectra])
    rare = [dwarfs] if count > 1 and dwarfs.any() else []
    groups = cluster(spectra, count, SMALLEST_GROUP, rare)
    groups = groups[:, np.argsort(-np.count_nonzero(groups, axis=0), kind="stable")]
    components = resolved_components(REST_GRID)

    def composite(amplitudes: Floats) -> Shape:
        fitted = fit_composite(spectra, amplitudes, parents)
        return extend_to_near_infrared(Shape(components @ fitted[: NARROW.start], fitted[NARROW]))

    composites = [composite(group) for group in groups.T]
    starburst = max(composites, key=lambda shape: shape.band_height(6.22))
    buried = obscured(starburst, max(composites, key=lambda shape: shape.line("[Ne V]")))
    models = [*buried, shocked(starburst)]
    bluest = composite(_bluest(spectra))
    early = [bluest, *early_types(bluest)]

    sizes = np.count_nonzero(groups, axis=0)
    dusty = np.r_[np.sqrt(sizes), [MODEL_WEIGHT] * len(models)]
    dusty /= dusty.sum()
    kinds = [*map(_kind, composites), *["obscured"] * len(buried), "shocked"]
    kinds += ["early type"] * len(early)
    shapes = composites + models + early
    stellar = np.full(len(early), EARLY_TYPE_SHARE / len(early))
    return Templates(
        names=_numbered(kinds),
        grid=REST_GRID,
        bands=np.array([shape.bands for shape in shapes], np.float32),
        line_centres=LINE_CENTRES,
        lines=np.array([shape.lines for shape in shapes], np.float32),
        weights=np.r_[dusty, np.zeros(len(early))],
        blue_weights=np.r_[(1 - EARLY_TYPE_SHARE) * dusty, stellar],
        members=np.r_[sizes, [0] * len(models), FEWEST_GALAXIES, [0] * (len(early) - 1)],
    )


def _bluest(spectra: Sequence[RestSpectrum]) -> Floats:
    """(S,) 1 for the few spectra whose continua fall fastest."""
    slopes = [np.inf if item.data.slope is None else item.data.slope for item in spectra]
    chosen = np.zeros(len(spectra))
    chosen[np.argsort(slopes, kind="stable")[:FEWEST_GALAXIES]] = 1
    return chosen


def _is_dwarf(spectrum: RestSpectrum) -> bool:
    """Whether [S IV] is strong, above the 11.3 µm PAH band, and clear of the noise."""

    def height(wavelength: float, reach: float) -> float:
        x = np.log(wavelength) + np.array([-reach, 0, reach])
        blue, peak, red = np.interp(x, spectrum.x, spectrum.data.excess, np.nan, np.nan)
        return float(peak - (blue + red) / 2)

    noise = np.interp(np.log(10.51), spectrum.x, spectrum.data.noise)
    return height(10.51, 0.02) > max(height(11.28, 0.05), DWARF_LINE, float(5 * noise))


def _kind(shape: Shape) -> str:
    pah = shape.band_height(11.28)
    if shape.line("[S IV]") > max(DWARF_LINE, pah):
        return "dwarf starburst"
    if pah > 0.5 and shape.silicate_depth > DUSTY:
        return "dusty starburst"
    return "star-forming" if pah > 0.5 else "mixed" if pah > 0.12 else "AGN"


def _numbered(kinds: list[str]) -> tuple[str, ...]:
    seen: Counter[str] = Counter()
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind} {seen[kind]}")
    return tuple(names)

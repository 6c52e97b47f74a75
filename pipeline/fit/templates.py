"""Rest-frame templates, and their tables laid out for the scan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.filters import FWHM_TO_SIGMA, smooth
from ideos.pipeline.core.spectrum import Floats

SCAN_STEP = 0.004  # in ln(1+z): two samples to the FWHM of the narrowest line, as in the IRS
PHASES = 8  # the tables are this much finer
REST_RANGE = (0.6, 40.0)  # µm; a template is level beyond it
OBSERVED_RANGE = (2.5, 40.0)  # µm; the tables cover these pixels at every redshift up to 7
# FWHM in ln λ. Up to ``BANDS_RESOLVED`` they are those of the training spectra.
LINE_WIDTHS = np.array([0.0085, 0.0105, 0.013, 0.016, 0.021, 0.027, 0.035, 0.045, 0.06, 0.085])
BANDS_RESOLVED = 0.016
REFERENCE_WIDTH = 0.0106  # a line's strength is its height at this FWHM

_REST_CELLS = int(np.log(REST_RANGE[1] / REST_RANGE[0]) / SCAN_STEP)
REST_GRID = np.log(REST_RANGE[0]) + SCAN_STEP / 2 * np.arange(2 * _REST_CELLS)  # ln λ
_BELOW, _ABOVE = int(np.log(REST_RANGE[0] * 8 / OBSERVED_RANGE[0]) / SCAN_STEP) + 5, 5  # cells
_CELLS = _BELOW + _REST_CELLS + _ABOVE
_FINE_GRID = REST_GRID[0] + SCAN_STEP / PHASES * (np.arange(_CELLS * PHASES) - _BELOW * PHASES)


def family(name: str) -> str:
    """A template's name without its number."""
    return name.rstrip("0123456789 ")


def line_profiles(x: Floats, centres: Floats, fwhm: Floats | float) -> Floats:
    """(N, L) Gaussian lines of unit strength; all arguments are in ln λ."""
    width = np.broadcast_to(fwhm, x.shape)[:, None]
    squared = np.minimum(((x[:, None] - centres) / width) ** 2, 20)
    return np.exp(-4 * np.log(2) * squared) * (squared < 20) * REFERENCE_WIDTH / width


@dataclass(frozen=True, eq=False, kw_only=True)
class Templates:
    """K templates, each a fractional excess over the broad continuum.

    Lines are kept apart so that each pixel can see them at its own resolution.

    Attributes:
        grid: (G,) ln of the rest wavelength in µm.
        bands: (K, G) everything that the IRS resolves.
        line_centres: (L,) ln of the rest wavelength in µm.
        lines: (K, L) line strengths.
        weights: (K,) prior weights for ordinary continua; 0 for a template not used there.
        blue_weights: (K,) the same for blue continua.
        members: (K,) number of galaxies averaged; 0 for a model.
    """

    names: tuple[str, ...]
    grid: Floats
    bands: Floats
    line_centres: Floats
    lines: Floats
    weights: Floats
    blue_weights: Floats
    members: NDArray[np.int64]

    def render(self, x: Floats, fwhm: Floats | float) -> Floats:
        """(K, N) the templates at rest-frame ``x`` = ln λ, with lines ``fwhm`` wide in ln λ."""
        bands = np.array([np.interp(x, self.grid, band) for band in self.bands])
        return bands + self.lines @ line_profiles(x, self.line_centres, fwhm).T

    @cached_property
    def ordinary(self) -> "Bank":
        """The templates for continua that dust dominates."""
        return Bank(self, self.weights)

    @cached_property
    def blue(self) -> "Bank":
        """The templates for continua that starlight dominates."""
        return Bank(self, self.blue_weights)


class Bank:
    """The templates of one branch, ordered so that a pixel's view of them is contiguous.

    The table has a column for each template, and its rows run over (line width, phase, falling
    rest wavelength). What one pixel sees at every redshift of the scan is then a single slice,
    whatever the spectrum's wavelength grid. A line width is rendered when first needed.
    """

    def __init__(self, templates: Templates, weights: Floats) -> None:
        used = np.flatnonzero(weights > 0)
        self.names = tuple(templates.names[index] for index in used)
        self.log_prior = np.log(weights[used] / weights[used].sum()).astype(np.float32)
        self.table = np.zeros((len(LINE_WIDTHS) * len(_FINE_GRID), len(used)), np.float32)
        self._templates, self._used = templates, used
        self._rendered: set[int] = set()

    def sections(self, fwhm: Floats) -> NDArray[np.intp]:
        """(N,) the part of the table for each pixel's line width, which is now rendered."""
        width = np.searchsorted(np.sqrt(LINE_WIDTHS[1:] * LINE_WIDTHS[:-1]), fwhm)
        for index in set(width.tolist()) - self._rendered:
            self._render(index)
        return width

    def rows(self, x: Floats, sections: NDArray[np.intp]) -> NDArray[np.intp]:
        """The table's row for each pixel at rest-frame ``x`` = ln λ, of shape (..., N).

        One step higher in ln(1+z) is the next row.
        """
        fine = np.rint((_FINE_GRID[-1] - x) * PHASES / SCAN_STEP).astype(int)
        return (sections * PHASES + fine % PHASES) * _CELLS + fine // PHASES

    def _render(self, index: int) -> None:
        fwhm = LINE_WIDTHS[index]
        if fwhm <= BANDS_RESOLVED:
            rendered = self._templates.render(_FINE_GRID, fwhm)[self._used]
        else:
            blur = np.sqrt(fwhm**2 - REFERENCE_WIDTH**2) * FWHM_TO_SIGMA * PHASES / SCAN_STEP
            sharp = self._templates.render(_FINE_GRID, REFERENCE_WIDTH)[self._used]
            rendered = np.array([smooth(template, blur) for template in sharp])
        cells = rendered[:, ::-1].reshape(len(self._used), _CELLS, PHASES)
        self.table.reshape(len(LINE_WIDTHS), -1)[index] = cells.T.ravel()
        self._rendered.add(index)

"""Training spectra in the rest frame, and the components that composites are made of."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ideos.pipeline.core.features import LINES, PAH_BANDS, drude
from ideos.pipeline.core.filters import smooth
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.continuum import spline_basis
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.templates import line_profiles

LINE_CENTRES = np.log([line.wavelength for line in LINES])
FITTED_BANDS = tuple(band for band in PAH_BANDS if band.wavelength > 5)
# Start and spacing in ln λ, and count, of the splines for the continuum and for fine detail.
BROAD_KNOTS = (float(np.log(1.5)), 0.03, 113)
FINE_KNOTS = (float(np.log(5.0)), 0.006, 337)

BROAD = slice(0, BROAD_KNOTS[2])
BANDS = slice(BROAD.stop, BROAD.stop + len(FITTED_BANDS))
FINE = slice(BANDS.stop, BANDS.stop + FINE_KNOTS[2])
NARROW = slice(FINE.stop, FINE.stop + len(LINES))

COMPARISON_GRID = np.arange(np.log(2), np.log(36), 0.004)
DIVERSITY = 0.15  # of a galaxy's features, that no composite will share


@dataclass(frozen=True, eq=False, kw_only=True)
class RestSpectrum:
    """A prepared spectrum of N pixels at its known redshift.

    Attributes:
        x: (N,) ln of the rest wavelength.
        scatter: (N,) noise and diversity together, so that no bright galaxy outweighs the rest.
        design: (N, C) the components at its pixels.
        features, weights: Its narrower features on ``COMPARISON_GRID``, and inverse variances.
    """

    data: Prepared
    x: Floats
    scatter: Floats
    design: sparse.csr_array
    features: Floats
    weights: Floats


def resolved_components(x: Floats) -> Floats:
    """(N, NARROW.start) the components other than lines, at rest-frame ``x`` = ln λ."""
    start, spacing, count = FINE_KNOTS
    fine = spline_basis(x, *FINE_KNOTS)
    fine[(x < start) | (x > start + spacing * (count - 3))] = 0
    bands = [drude(np.exp(x), band) for band in FITTED_BANDS]
    return np.column_stack([spline_basis(x, *BROAD_KNOTS), *bands, fine])


def to_rest_frame(data: Prepared, z: float) -> RestSpectrum:
    """Shift a spectrum to the rest frame, without resampling what will be fitted."""
    x = np.log(data.wavelength / (1 + z))
    scatter = np.sqrt(data.noise**2 + (DIVERSITY * data.strength) ** 2 + 0.005**2)
    lines = line_profiles(x, LINE_CENTRES, data.line_width)
    weights = np.interp(COMPARISON_GRID, x, scatter, left=np.inf, right=np.inf) ** -2
    excess = np.interp(COMPARISON_GRID, x, data.excess)
    padded = weights + 1e-9
    return RestSpectrum(
        data=data,
        x=x,
        scatter=scatter,
        design=sparse.csr_array(np.column_stack([resolved_components(x), lines])),
        features=excess - 0.85 * smooth(excess * padded, 12) / smooth(padded, 12),
        weights=weights,
    )

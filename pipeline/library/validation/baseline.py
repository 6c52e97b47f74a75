"""Plain minimum χ², which the two estimators are compared with."""

import numpy as np

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.covariance import Covariance
from ideos.pipeline.fit.prepare import prepare
from ideos.pipeline.fit.scan import redshift_grid, scan
from ideos.pipeline.fit.templates import Templates


def minimum_chi2(spectrum: Spectrum, templates: Templates, z_max: float) -> float | None:
    """The grid redshift of the single best fit, with white noise and a free slope in ln λ."""
    if (data := prepare(spectrum)) is None:
        return None
    x = np.log(data.wavelength)
    white = Covariance(
        data.noise**2, np.column_stack([np.ones(len(x)), x - x.mean()]), 10 * np.eye(2)
    )
    fits = scan(data, white, templates.ordinary, redshift_grid(z_max), everywhere=True).refined()
    return float(np.expm1(fits.grid[fits.chi2.min(axis=1).argmin()]))

"""One template scan and both estimators on it, before any calibration."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.covariance import Covariance, build_covariance
from ideos.pipeline.fit.mcpl import Mcpl, combine
from ideos.pipeline.fit.posterior import Posterior, marginalise
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.scan import STEP, Scan, scan
from ideos.pipeline.fit.templates import Bank, Templates, family


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A fitted spectrum. ``log_likelihood`` is (M, K) and includes the templates' weights."""

    data: Prepared
    covariance: Covariance
    bank: Bank
    scan: Scan
    log_likelihood: Floats
    mcpl: Mcpl
    posterior: Posterior

    @property
    def family(self) -> str:
        """The family of the likeliest template at the posterior's first solution."""
        return family(self.bank.names[self._best_cell(self.posterior.position[0])[1]])

    def best_fit(self, position: float) -> tuple[str, Floats]:
        """Name and (N,) flux of the likeliest template at ln(1+z), with its fitted continuum."""
        data = self.data
        row, best = self._best_cell(position)
        offsets = self.bank.offsets(np.log(data.wavelength) - position, data.line_width)
        amplitude = max(self.scan.match[row, best], 0) / self.scan.power[row, best]
        features = amplitude * self.bank.table[offsets + best]
        rest = self.covariance.smooth_part(data.excess - features)
        return self.bank.names[best], data.continuum * (1 + features + rest)

    def _best_cell(self, position: float) -> tuple[int, int]:
        row = round((position - self.scan.grid[0]) / STEP)
        return row, int(self.log_likelihood[row].argmax())


def solve(data: Prepared, templates: Templates, z_max: float) -> Solution:
    """Fit a prepared spectrum with the templates of its branch."""
    bank = templates.blue if data.blue else templates.ordinary
    covariance = build_covariance(data)
    fits = scan(data, covariance, bank, z_max).refined()
    log_likelihood = fits.log_likelihood() + bank.log_prior
    return Solution(
        data=data,
        covariance=covariance,
        bank=bank,
        scan=fits,
        log_likelihood=log_likelihood,
        mcpl=combine(fits.grid, -2 * log_likelihood),
        posterior=marginalise(fits.grid, log_likelihood),
    )

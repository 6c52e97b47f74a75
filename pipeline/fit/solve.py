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
        row, best = self._best_cell(position)
        amplitude = max(self.scan.match[row, best], 0) / self.scan.power[row, best]
        features = amplitude * _templates_at(self.data, self.bank, position)[:, best]
        return self.bank.names[best], _with_continuum(self.data, self.covariance, features)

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


def fit_at(data: Prepared, templates: Templates, position: float) -> tuple[str, Floats]:
    """As ``Solution.best_fit``, at any ln(1+z) and without a search."""
    bank = templates.blue if data.blue else templates.ordinary
    covariance, shapes = build_covariance(data), _templates_at(data, bank, position).astype(float)
    filtered = (data.excess - covariance.smooth_part(data.excess)) / covariance.variance
    absorbed = covariance.mixing @ (covariance.weighted_basis @ shapes)
    power = (1 / covariance.variance) @ shapes**2 - (absorbed**2).sum(axis=0)
    fits = Scan(
        grid=np.array([position]),
        match=(filtered @ shapes)[None],
        power=np.maximum(power, 1e-6)[None],
        chi2_null=float(data.excess @ filtered),
        pixels=len(filtered),
        least_scale=1.0,
    )
    best = int((fits.log_likelihood()[0] + bank.log_prior).argmax())
    amplitude = max(fits.match[0, best], 0) / fits.power[0, best]
    return bank.names[best], _with_continuum(data, covariance, amplitude * shapes[:, best])


def _templates_at(data: Prepared, bank: Bank, position: float) -> Floats:
    """(N, K) every template on the spectrum's pixels."""
    offsets = bank.offsets(np.log(data.wavelength) - position, data.line_width)
    return bank.table[offsets[:, None] + np.arange(len(bank.names))]


def _with_continuum(data: Prepared, covariance: Covariance, features: Floats) -> Floats:
    return data.continuum * (1 + features + covariance.smooth_part(data.excess - features))

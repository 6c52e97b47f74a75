"""One template scan and both estimators on it, before any calibration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.covariance import Covariance, build_covariance
from ideos.pipeline.fit.mcpl import Mcpl, combine
from ideos.pipeline.fit.posterior import Posterior, marginalise
from ideos.pipeline.fit.prepare import Prepared
from ideos.pipeline.fit.scan import STEP, Scan, redshift_grid, scan
from ideos.pipeline.fit.templates import Bank, Templates, family

WIDE = 4  # over a smaller factor in wavelength, a template's power varies too fast to interpolate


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

    def best_fits(self, positions: Sequence[float]) -> Iterator[tuple[str, Floats]]:
        """Name and (N,) flux of the likeliest template at each ln(1+z), with its continuum."""
        steps, best = np.transpose([self._best_cell(position) for position in positions])
        x = np.log(self.data.wavelength) - np.array(positions)[:, None]
        rows = self.bank.rows(x, self.bank.sections(self.data.line_width))
        amplitude = np.maximum(self.scan.match[steps, best], 0) / self.scan.power[steps, best]
        features = amplitude[:, None] * self.bank.table[rows, best[:, None]].astype(float)
        fluxes = _with_continuum(self.data, self.covariance, features)
        return zip((self.bank.names[index] for index in best), fluxes, strict=True)

    def _best_cell(self, position: float) -> tuple[int, int]:
        row = round((position - self.scan.grid[0]) / STEP)
        return row, int(self.log_likelihood[row].argmax())


def solve(data: Prepared, templates: Templates, z_max: float) -> Solution:
    """Fit a prepared spectrum with the templates of its branch."""
    bank = _bank_for(data, templates)
    covariance = build_covariance(data)
    is_usual = data.instrument.calibrated and data.wavelength[-1] > WIDE * data.wavelength[0]
    fits = scan(data, covariance, bank, redshift_grid(z_max), everywhere=not is_usual).refined()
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
    """Name and (N,) flux of the likeliest template at one ln(1+z), without a search."""
    bank, covariance = _bank_for(data, templates), build_covariance(data)
    fits = scan(data, covariance, bank, np.array([position]), everywhere=True)
    best = int((fits.log_likelihood()[0] + bank.log_prior).argmax())
    rows = bank.rows(np.log(data.wavelength) - position, bank.sections(data.line_width))
    features = max(fits.match[0, best], 0) / fits.power[0, best] * bank.table[rows, best]
    return bank.names[best], _with_continuum(data, covariance, features.astype(float))


def _bank_for(data: Prepared, templates: Templates) -> Bank:
    return templates.blue if data.blue else templates.ordinary


def _with_continuum(data: Prepared, covariance: Covariance, features: Floats) -> Floats:
    return data.continuum * (1 + features + covariance.smooth_part(data.excess - features))

"""Relations that turn the estimators' own scores into probabilities and errors."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ideos.pipeline.core.redshifts import TOLERANCE
from ideos.pipeline.core.spectrum import Floats

SMALLEST_PROBABILITY = 1e-4  # no training sample vouches for less


@dataclass(frozen=True, kw_only=True)
class McplCalibration:
    """The relations of the paper's appendix A.

    Attributes:
        outlier_005, outlier_05: α and β of log10 P = −α A^β, at D = 0.005 and 0.05.
        scatter: Intercept and slope of σ_d(A).
        largest_a: σ_d is held constant above this A.
    """

    outlier_005: tuple[float, float]
    outlier_05: tuple[float, float]
    scatter: tuple[float, float]
    largest_a: float

    def p_005(self, a_param: ArrayLike) -> Floats:
        """The probability that δ > 0.005."""
        return outlier_fraction(a_param, *self.outlier_005)

    def p_05(self, a_param: ArrayLike) -> Floats:
        """The probability that δ > 0.05."""
        return np.minimum(outlier_fraction(a_param, *self.outlier_05), self.p_005(a_param))

    def sigma(self, a_param: ArrayLike) -> Floats:
        """The 1σ error in Δz / (1+z) of a redshift that is no outlier."""
        return self.scatter[0] + self.scatter[1] * np.minimum(a_param, self.largest_a)


@dataclass(frozen=True, kw_only=True)
class PosteriorCalibration:
    """Corrections for all that the posterior's model leaves out.

    Attributes:
        outlier: Coefficients of ``outlier_terms`` in the log-odds of an outlier.
        scatter: Factor on the posterior's width, and a floor added in quadrature.
    """

    outlier: tuple[float, float, float]
    scatter: tuple[float, float]

    def p_outlier(self, log_odds: ArrayLike, width: ArrayLike) -> Floats:
        """The probability that δ > 0.005; never below the posterior's own."""
        fitted = _from_log_odds(outlier_terms(log_odds, width) @ np.array(self.outlier))
        own = _from_log_odds(-np.asarray(log_odds))
        return np.maximum(np.maximum(fitted, own), SMALLEST_PROBABILITY)

    def sigma(self, width: ArrayLike) -> Floats:
        """The 1σ error in Δz / (1+z) of a redshift that is no outlier."""
        return np.hypot(self.scatter[0] * np.asarray(width), self.scatter[1])


@dataclass(frozen=True, kw_only=True)
class FamilyScatter:
    """How the errors of one family of templates differ from those of all together.

    Attributes:
        mcpl, posterior: Added to the square of each estimator's σ; negative for a sharp family.
        galaxies: The real galaxies that these rest on.
    """

    mcpl: float = 0.0
    posterior: float = 0.0
    galaxies: int = 0


@dataclass(frozen=True)
class Calibration:
    """Both estimators' relations, valid for the templates that they were fitted with."""

    mcpl: McplCalibration
    posterior: PosteriorCalibration
    families: dict[str, FamilyScatter] = field(default_factory=dict)


PAPER = McplCalibration(
    outlier_005=(4.70, 1.53), outlier_05=(7.16, 1.51), scatter=(0.00142, -0.00075), largest_a=1.2
)


def outlier_fraction(a_param: ArrayLike, alpha: float, beta: float) -> Floats:
    """10^(−α A^β)."""
    return np.maximum(10 ** (-alpha * np.asarray(a_param) ** beta), SMALLEST_PROBABILITY)


def widen(sigma: float, variance: float) -> tuple[float, float]:
    """σ with a family's variance added, and the least outlier probability that goes with it."""
    widened = float(np.sqrt(max(sigma**2 + variance, sigma**2 / 2)))
    return widened, math.erfc(TOLERANCE / widened / 2**0.5) if variance > 0 else 0.0


def outlier_terms(log_odds: ArrayLike, width: ArrayLike) -> Floats:
    """(N, 3) the terms of the logistic model. Huge odds are compressed: they are not real."""
    confidence = 8 * np.arcsinh(np.asarray(log_odds) / 8)
    breadth = np.log(np.hypot(width, 0.0005) / 0.002)
    return np.array([confidence**0, confidence, breadth]).T


def _from_log_odds(log_odds: Floats) -> Floats:
    """scipy's ``expit``, which would add a tenth of a second to the start of every command."""
    return np.exp(-np.logaddexp(0, -log_odds))

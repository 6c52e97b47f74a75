"""What kind of object a spectrum is of: Galactic models at rest against the galaxies' templates.

Both sides are fitted to the same pixels with the same covariance. A Galactic model must give the
continuum too, whereas the scan divided it out; so the galaxies' side is charged for it, by how
common that slope and curvature are among galaxies.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.blas import strmm

from ideos.pipeline.core.redshifts import LOCAL_GROUP_Z
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.calibration import SMALLEST_PROBABILITY
from ideos.pipeline.fit.galactic import GRID, brown_dwarf_models, physical_models
from ideos.pipeline.fit.posterior import FEATURELESS_ODDS
from ideos.pipeline.fit.templates import family

if TYPE_CHECKING:
    from ideos.pipeline.fit.solve import Solution

GALAXY = "galaxy"
# Each kind, as a sentence names it.
KINDS = {
    GALAXY: "a galaxy",
    "star": "a star",
    "brown_dwarf": "a brown dwarf or a late M dwarf",
    "disc": "a young star's disc",
    "evolved": "a dusty evolved star",
    "protostar": "a protostar",
    "asteroid": "an asteroid, or other dust of one temperature",
    "nebula": "a planetary nebula or an H II region",
    "interstellar": "interstellar dust and gas",
}
# Odds against a galaxy. Quasars and buried nuclei mimic the dusty kinds, which must prove more.
_PRIOR_ODDS = {
    "star": 0.4, "brown_dwarf": 0.4,
    "disc": 0.03, "evolved": 0.02, "protostar": 0.02, "asteroid": 0.01,
}  # fmt: skip
# A nearby galaxy and a Galactic cloud look alike, so at z = 0 only their numbers speak.
GALACTIC_SHARE = 0.6
_PIVOT = math.log(14.0)


@dataclass(frozen=True)
class _Continua:
    """A share of the galaxies, with the mean and scatter of their slope and curvature at 14 µm."""

    share: float
    mean: tuple[float, float]
    scatter: tuple[float, float]


_DUSTY = _Continua(0.95, (1.2, 0.0), (0.8, 0.6))
_STELLAR = _Continua(0.04, (-0.7, 0.3), (0.45, 0.45))
_ODD = _Continua(0.01, (0.5, 0.0), (1.5, 2.0))
_DUSTY_YET_BLUE = 0.05  # the weight of the dusty templates on a stellar continuum


@dataclass(frozen=True, eq=False, kw_only=True)
class GalacticModels:
    """The trained part of the comparison.

    Attributes:
        brown_dwarfs: (K, G) composites on ``galactic.GRID``; K may be 0.
        calibration: Coefficients of ``Comparison.terms`` in the log-odds of a Galactic object.
    """

    brown_dwarfs: Floats
    calibration: tuple[float, ...]

    @cached_property
    def families(self) -> dict[str, Floats]:
        """The (M, G) model spectra of each kind."""
        if not len(self.brown_dwarfs):
            return physical_models()
        return {**physical_models(), "brown_dwarf": brown_dwarf_models(self.brown_dwarfs)}

    @cached_property
    def spectra(self) -> Floats:
        """(M, G) all the families together, laid out as BLAS takes them."""
        return np.asfortranarray(np.concatenate(list(self.families.values())), np.float32)


@dataclass(frozen=True)
class Comparison:
    """The likeliest Galactic kind, and the uncalibrated ln(odds) of all against a galaxy."""

    kind: str
    log_odds: float
    bluest: float  # µm

    @property
    def terms(self) -> tuple[float, ...]:
        """The calibration's terms. Without its blue end, a spectrum says less of a star."""
        confidence, missing = 8 * math.asinh(self.log_odds / 8), max(self.bluest / 5.25, 1)
        return 1.0, confidence, math.log(missing), float(self.kind in ("star", "brown_dwarf"))


def compare(solution: "Solution", models: GalacticModels) -> Comparison:
    """Fit every Galactic model to a spectrum that was scanned for a redshift."""
    evidence = {
        kind: log_evidence + math.log(_PRIOR_ODDS[kind])
        for kind, log_evidence in _galactic_evidence(solution, models).items()
    }
    log_odds = _log_sum(list(evidence.values())) - _galaxy_evidence(solution)
    return Comparison(
        max(evidence, key=evidence.__getitem__), log_odds, solution.data.wavelength[0]
    )


def model_probability(comparison: Comparison, models: GalacticModels, margin: float = 1) -> float:
    """The calibrated probability that a Galactic model is the right one, at even prior odds.

    Its odds are divided by ``margin``.
    """
    log_odds = np.dot(comparison.terms, models.calibration) - math.log(margin)
    probability = float(np.exp(-np.logaddexp(0, -log_odds)))
    return min(max(probability, SMALLEST_PROBABILITY), 1 - SMALLEST_PROBABILITY)


def at_rest_probability(z: float, z_err: float, p_outlier: float) -> float:
    """The probability of a Galactic cloud or nebula, where a galaxy's template fits at ``z``."""
    local = math.erfc((z - LOCAL_GROUP_Z * 0.75) / z_err / 2**0.5) / 2
    return GALACTIC_SHARE * local * (1 - p_outlier)


def at_rest_kind(template_family: str) -> str:
    """What a galaxy's template stands for at z = 0."""
    return "nebula" if template_family in ("dwarf starburst", "AGN") else "interstellar"


def _galactic_evidence(solution: "Solution", models: GalacticModels) -> dict[str, float]:
    """ln of each kind's mean likelihood, over that of the spectrum's own broad continuum."""
    data, covariance = solution.data, solution.covariance
    place = np.interp(np.log(data.wavelength), GRID, np.arange(len(GRID)))
    knots = slice(int(place[0]), int(place[-1]) + 2)
    spectra, pixels = models.spectra[:, knots], np.arange(len(place))
    below = np.minimum(place.astype(int), len(GRID) - 2)
    # (G, N) takes a model from its knots to the pixels, and divides it by the continuum.
    weights, level = np.zeros((len(GRID), len(place))), data.continuum.mean() / data.continuum
    weights[below, pixels] = (below + 1 - place) * level
    weights[below + 1, pixels] = (place - below) * level
    weights = weights[knots]
    filtered = covariance.filtered(1 + data.excess)
    matched, unfitted = weights @ filtered, (1 + data.excess) @ filtered
    absorbed = weights @ covariance.weighted_basis.T @ covariance.mixing.T
    scaled = weights / np.sqrt(covariance.variance)
    gram = scaled @ scaled.T - absorbed @ absorbed.T
    # A model's power is then |Lᵀt|², a sum of squares, which single precision can hold.
    lower = np.linalg.cholesky(gram + np.diag(1e-9 * gram.diagonal() + 1e-30))

    whitened = strmm(1.0, lower, spectra, side=1, lower=True)
    power = np.einsum("mg,mg->m", whitened, whitened)
    chi2 = unfitted - np.maximum(spectra @ matched.astype(np.float32), 0) ** 2 / power
    gain = (solution.scan.chi2_null - chi2) / (2 * solution.scan.scale)
    counts = [len(family) for family in models.families.values()]
    return {
        kind: _log_sum(part) - math.log(len(part))
        for kind, part in zip(models.families, np.split(gain, np.cumsum(counts)[:-1]), strict=True)
    }


def _galaxy_evidence(solution: "Solution") -> float:
    """ln of a galaxy's likelihood, at any redshift, over that of the broad continuum."""
    early = np.array([family(name) == "early type" for name in solution.bank.names])

    def features(chosen: np.ndarray) -> float:
        if not chosen.any():
            return 0.0
        weight = _log_sum(solution.bank.log_prior[chosen]) + math.log(len(solution.scan.grid))
        return (
            _log_sum(
                solution.log_likelihood if chosen.all() else solution.log_likelihood[:, chosen]
            )
            - weight
        )

    dusty, stellar, none = features(~early), features(early), math.log(FEATURELESS_ODDS)
    on_dusty, on_stellar, on_odd = _continuum_evidence(solution, (_DUSTY, _STELLAR, _ODD))
    return _log_sum(
        [
            on_dusty + _log_sum([dusty, none]),
            on_stellar + _log_sum([stellar, none, dusty + math.log(_DUSTY_YET_BLUE)]),
            on_odd + _log_sum([dusty, 0.0]),
        ]
    )


def _continuum_evidence(solution: "Solution", groups: tuple[_Continua, ...]) -> Floats:
    """For each group, ln of its share times the likelihood averaged over its continua."""
    data, x = solution.data, np.log(solution.data.wavelength) - _PIVOT
    powers = np.array([x**0, x, x**2])
    filtered = solution.covariance.filtered(powers) / solution.scan.scale
    error = np.linalg.inv(filtered @ powers.T + 1e-6 * np.eye(3))
    pull = filtered @ data.excess  # at a low S/N the broad continuum is not the best one
    weighted = powers / (data.noise + 0.1) ** 2
    divided = np.linalg.solve(weighted @ powers.T, weighted @ np.log(data.continuum))
    shape, shape_error = (divided + error @ pull)[1:], error[1:, 1:]
    total = shape_error + np.array([np.diag(group.scatter) ** 2 for group in groups])
    offset = shape - np.array([group.mean for group in groups])
    volume = np.linalg.slogdet(shape_error)[1] - np.linalg.slogdet(total)[1]
    misfit = np.einsum("gi,gij,gj->g", offset, np.linalg.inv(total), offset) - pull @ error @ pull
    return np.log([group.share for group in groups]) + (volume - misfit) / 2


def _log_sum(values: ArrayLike) -> float:
    array = np.asarray(values)
    top = array.max()
    return float(top + np.log(np.exp(np.maximum(array - top, -50)).sum()))

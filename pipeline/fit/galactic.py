"""Model spectra of what lies in the Galaxy: stars, their dust and ices, and asteroids.

Each function gives a family of (M, G) shapes of Fν on ``WAVELENGTH``, at rest and in arbitrary
units. Its parameters are spread evenly over their ranges, so the mean likelihood of a family is
its evidence. Nebulae and interstellar clouds are not here: galaxies are made of them, and the
galaxies' templates at z = 0 are their models.
"""

from functools import cache

import numpy as np

from ideos.pipeline.core.spectrum import Floats

STEP = 0.022  # in ln λ
# ln λ, twice as fine across the narrow bands of C₂H₂ at 13.7 µm and of CO₂ ice at 15.2 µm.
_STEPS = np.arange(-78, 50, 0.5)
GRID = np.log(13.7) + STEP * _STEPS[(_STEPS % 1 == 0) | ((_STEPS > -2) & (_STEPS < 7))]
WAVELENGTH = np.exp(GRID)

_SECOND_RADIATION_CONSTANT = 14387.77  # hc/k, µm K
_IRRATIONALS = np.sqrt([2, 3, 5, 7, 11, 13, 17])


class _Spread:
    """Parameters of ``count`` models that fill their space evenly, as a Kronecker sequence."""

    def __init__(self, count: int) -> None:
        self._fractions = iter(np.outer(_IRRATIONALS, np.arange(count) + 0.5) % 1)

    def linear(self, low: float, high: float) -> Floats:
        """(M, 1) the next parameter, uniform in its range."""
        return low + (high - low) * next(self._fractions)[:, None]

    def log(self, low: float, high: float) -> Floats:
        """(M, 1) the next parameter, uniform in its logarithm."""
        return np.exp(self.linear(np.log(low), np.log(high)))

    def sometimes(self, share: float, high: float) -> Floats:
        """(M, 1) the next parameter: up to ``high`` in this share of the models, else 0."""
        return np.maximum(self.linear(high - high / share, high), 0)


@cache
def physical_models() -> dict[str, Floats]:
    """The families that need no training, by kind."""
    return {
        "star": np.concatenate([_photospheres(80), _debris_discs(120)]),
        "disc": _discs(400),
        "evolved": np.concatenate([_oxygen_rich(100), _oh_ir(150), _carbon_rich(150)]),
        "protostar": _protostars(250),
        "asteroid": _asteroids(40),
    }


def brown_dwarf_models(composites: Floats, count: int = 350) -> Floats:
    """(K, G) observed composites, varied in band depth, slope, silicate cloud and far excess."""
    spread, bare = _Spread(count), _power_law(-1.6)
    bands = (composites[np.arange(count) % len(composites)] / bare) ** spread.linear(0.4, 1.2)
    tilt = _power_law(spread.linear(-0.3, 0.5))
    cloud = np.exp(-spread.linear(-0.1, 0.25) * _band(9.4, 0.1))
    return bare * bands * tilt * cloud + spread.sometimes(0.25, 0.15) * _band(45, 0.6)


def _photospheres(count: int) -> Floats:
    """Bare stars, with SiO absorption if cool; some have an ionised wind, or lie behind a cloud."""
    spread = _Spread(count)
    temperature = spread.log(3000, 20_000)
    silicon_monoxide = 0.12 * np.clip((5000 - temperature) / 1500, 0, 1) * _band(8.1, 0.05, 0.12)
    extinction = np.exp(-spread.sometimes(0.2, 0.8) * _silicates())
    wind = spread.sometimes(0.3, 0.6) * _power_law(-0.6)
    return (_black_body(temperature) * (1 - silicon_monoxide) + wind) * extinction


def _debris_discs(count: int) -> Floats:
    spread = _Spread(count)
    star = _black_body(spread.log(4000, 12_000), 30)
    dust = spread.log(0.1, 100) * _black_body(spread.log(45, 220), 30)
    return star + dust * (1 + spread.sometimes(0.5, 1) * _silicates(0.5))


def _discs(count: int) -> Floats:
    """The inner and outer disc of a young star, and the silicates of its warm surface."""
    spread = _Spread(count)
    inner = (WAVELENGTH / 8) ** spread.linear(-1.5, 0.4)
    outer = spread.log(0.06, 4) * (WAVELENGTH / 8) ** spread.linear(0.3, 1.6)
    continuum = inner - outer * np.expm1(-((WAVELENGTH / spread.log(7, 20)) ** 3))
    strength = spread.log(0.3, 3) * continuum[:, WAVELENGTH.searchsorted(10), None]
    silicates = _silicates(spread.linear(0, 1))
    return continuum + strength * silicates * _black_body(spread.log(180, 450)) ** 0.7


def _oxygen_rich(count: int) -> Floats:
    """Giants with thin silicate shells."""
    spread = _Spread(count)
    silicates = _silicates(spread.linear(0, 0.6))
    continuum = _black_body(3000) + spread.log(0.02, 3) * _black_body(spread.log(300, 1000))
    return continuum * (1 + spread.log(0.3, 4) * silicates)


def _oh_ir(count: int) -> Floats:
    """Giants whose silicate shells are thick enough to absorb."""
    spread = _Spread(count)
    depth = spread.linear(0.4, 3.2)
    warm = _black_body(spread.log(330, 800))
    cool = spread.log(0.05, 1.5) * _black_body(spread.log(110, 220), 20)
    opacity = _band(9.8, 0.095, 0.125) + spread.linear(0.05, 0.3) * _band(18, 0.12, 0.2)
    return (warm + cool) * np.exp(-depth * opacity)


def _carbon_rich(count: int) -> Floats:
    """Carbon stars: C₂H₂ in absorption, SiC and MgS in emission."""
    spread = _Spread(count)
    depth = spread.linear(0.05, 0.45)
    continuum = _black_body(spread.log(300, 2000))
    dust = 1 + spread.linear(0.05, 0.5) * _band(11.3, 0.06)
    dust = dust + spread.linear(0, 0.7) * _band(29, 0.12, 0.2)
    gas = _band(13.7, 0.012) + 0.5 * _band(13.7, 0.06) + spread.linear(0.3, 1.2) * _band(7.5, 0.05)
    return continuum * dust * np.exp(-depth * gas)


def _protostars(count: int) -> Floats:
    """A rising continuum behind silicates and the ices of H₂O, NH₄⁺ and CO₂."""
    spread = _Spread(count)
    depth, icy = spread.linear(0.5, 5), spread.linear(0.2, 0.6)
    warm = _power_law(spread.linear(-0.5, 2.5))
    envelope = spread.log(0.05, 30) * _black_body(spread.log(50, 120), 25)
    silicates = _band(9.7, 0.095, 0.135) + spread.linear(0.1, 0.35) * _band(18, 0.13, 0.22)
    water = 0.7 * _band(6.05, 0.035, 0.05) + 0.6 * _band(6.85, 0.03) + 0.4 * _band(12.5, 0.12)
    ices = water + spread.linear(0.5, 1.1) * _band(15.25, 0.014, 0.018)
    return (warm + envelope) * np.exp(-depth * (silicates + icy * ices))


def _asteroids(count: int) -> Floats:
    """A day side, and a cooler limb."""
    spread = _Spread(count)
    temperature = spread.log(90, 400)
    return _black_body(temperature, 20) + spread.linear(0, 1) * _black_body(0.75 * temperature, 20)


def _silicates(growth: Floats | float = 0.0) -> Floats:
    """The 10 and 18 µm bands, from small amorphous grains (0) to large, crystalline ones (1)."""
    return (
        _band(9.7 + 0.3 * growth, 0.095 + 0.015 * growth, 0.135 + 0.07 * growth)
        + 0.12 * growth * _band(11.3, 0.025)
        + (0.4 + 0.1 * growth) * _band(18.5, 0.15, 0.32)
    )


def _band(
    centre: Floats | float, blue: Floats | float, red: Floats | float | None = None
) -> Floats:
    """A Gaussian of height 1 at ``centre`` µm, with σ in ln λ for its blue and red sides."""
    offset = GRID - np.log(centre)
    return np.exp(-0.5 * (offset / np.where(offset < 0, blue, blue if red is None else red)) ** 2)


def _black_body(temperature: Floats | float, unit_at: float = 10.0) -> Floats:
    peak = _SECOND_RADIATION_CONSTANT / temperature
    return (unit_at / WAVELENGTH) ** 3 * np.expm1(peak / unit_at) / np.expm1(peak / WAVELENGTH)


def _power_law(slope: Floats | float) -> Floats:
    return (WAVELENGTH / 10) ** slope

"""What published feature lists add to the composites: the near infrared, and rare types."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.features import FEATURES, LINES, drude
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.continuum import bin_log_flux, broad_continuum
from ideos.pipeline.fit.templates import REST_GRID
from ideos.pipeline.library.training.decompose import LINE_CENTRES

_BY_NAME = {feature.name: feature for feature in FEATURES}
# Strength of each line relative to Brα in star formation, with typical extinction, and in the
# broad-line region of a quasar.
_NEAR_INFRARED_LINES = {
    "Hα": (5.0, 0.6),
    "He I": (0.6, 0.07),
    "Paγ": (0.25, 0.03),
    "Paβ": (0.5, 0.06),
    "Paα": (1.2, 0.13),
    "Brγ": (0.12, 0.002),
    "Brβ": (0.35, 0.005),
    "Brα": (1.0, 0.012),
    "Pfβ": (0.2, 0.002),
}
_SHOCK_LINES = {
    "[Fe II]": 0.15,
    "H₂ S(7)": 0.15,
    "H₂ S(5)": 0.3,
    "H₂ S(3)": 0.6,
    "H₂ S(2)": 0.25,
    "H₂ S(1)": 0.6,
    "[Ne II]": 0.35,
    "[Ne III]": 0.2,
    "[Si II]": 0.3,
}
BRACKETT_OVER_NEON = 0.15


@dataclass(frozen=True, eq=False)
class Shape:
    """One template: its excess on ``REST_GRID`` and the strengths of ``LINES``."""

    bands: Floats
    lines: Floats

    def band_height(self, wavelength: float) -> float:
        """How far the excess at a wavelength (µm) stands above that 5% to either side."""
        blue, peak, red = np.interp(
            np.log(wavelength) + np.array([-0.05, 0, 0.05]), REST_GRID, self.bands
        )
        return max(float(peak - (blue + red) / 2), 0.0)

    @property
    def silicate_depth(self) -> float:
        """ln of the flux at 8.1 and 13.3 µm over that at 9.8 µm."""
        flux = np.interp(np.log([8.1, 9.8, 13.3]), REST_GRID, 1 + self.bands)
        return float(np.log(np.maximum(flux, 0.01)) @ [0.5, -1, 0.5])

    def line(self, name: str) -> float:
        """The strength of the first line of that name."""
        return float(self.lines[_line_index(name)])


def extend_to_near_infrared(shape: Shape) -> Shape:
    """Add the 3.3 µm PAH band in proportion to that at 6.2 µm, and hydrogen lines to neon's."""
    wavelength = np.exp(REST_GRID)
    pah = drude(wavelength, _BY_NAME["PAH 3.3"]) + 0.15 * drude(wavelength, _BY_NAME["PAH 3.4"])
    brackett = BRACKETT_OVER_NEON * (shape.line("[Ne II]") + shape.line("[Ne III]"))
    lines = shape.lines.copy()
    for name, (relative, quasar) in _NEAR_INFRARED_LINES.items():
        lines[_line_index(name)] = relative * brackett + quasar
    return Shape(shape.bands + shape.band_height(6.22) * pah, lines)


def obscured(starburst: Shape, seyfert: Shape) -> list[Shape]:
    """Buried nuclei, with silicates, ices and hydrocarbons in absorption, and a type-2 AGN."""
    amorphous = _bump(9.7, 0.085, 0.14) + 0.36 * _bump(18, 0.13, 0.2)
    crystals = [(11.1, 0.025, 0.08), (16.1, 0.02, 0.08), (18.8, 0.025, 0.04), (23.2, 0.03, 0.05)]
    gas = [(13.7, 0.005, 0.02), (14.02, 0.005, 0.01)]  # C₂H₂ and HCN
    silicate = amorphous + sum(depth * _bump(at, width) for at, width, depth in crystals + gas)
    depths = {"H₂O ice 3.1": 1.5, "HAC 3.4": 1, "CO 4.7": 1, "H₂O ice 6.0": 1, "HAC 6.9": 0.8}
    ice = 0.4 * _bump(7.25, 0.009) + sum(depth * _band(name) for name, depth in depths.items())
    buried = [
        _normalise(np.exp(-tau * silicate - tau_ice * ice), starburst, pah)
        for tau, tau_ice, pah in [(3.0, 0.15, 0.0), (2.0, 0.5, 0.15), (1.2, 0.3, 0.5)]
    ]
    narrow_lines = Shape(0.05 * starburst.bands, seyfert.lines)
    return [*buried, _normalise(np.exp(-0.6 * amorphous), narrow_lines, 1.0)]


def shocked(starburst: Shape) -> Shape:
    """Warm molecular hydrogen and weak PAH, as in radio galaxies and cooling flows."""
    lines = 0.1 * starburst.lines
    for name, strength in _SHOCK_LINES.items():
        lines[_line_index(name)] += strength
    return Shape(0.05 * starburst.bands, lines)


def early_types(interstellar: Shape) -> list[Shape]:
    """Old stars, with CO and SiO absorption and the silicate emission of their winds.

    Some have the lines and bands of ``interstellar`` too.
    """
    photosphere = 1 - 0.12 * _band("CO 2.3") - 0.15 * _band("CO 4.7") - 0.08 * _bump(8, 0.03, 0.08)
    winds = _bump(10.2, 0.08, 0.17) + 0.6 * _bump(18, 0.13, 0.2)
    return [
        _normalise(photosphere + dust * winds, interstellar, gas)
        for dust, gas in [(0.2, 0.0), (0.45, 0.0), (0.3, 0.15), (0.3, 0.5)]
    ]


def _normalise(continuum: Floats, emission: Shape, share: float) -> Shape:
    """The shape of ``continuum`` times (1 + ``share`` of ``emission``)."""
    flux = continuum * (1 + share * np.maximum(emission.bands, -0.8))
    scale = continuum / broad_continuum(REST_GRID, bin_log_flux(REST_GRID, flux, 0.01 * flux))
    lines = share * emission.lines * np.interp(LINE_CENTRES, REST_GRID, scale)
    return Shape(scale * flux / continuum - 1, lines)


def _line_index(name: str) -> int:
    return [line.name for line in LINES].index(name)


def _band(name: str) -> Floats:
    return _bump(_BY_NAME[name].wavelength, _BY_NAME[name].width / 2.355)


def _bump(wavelength: float, blue: float, red: float | None = None) -> Floats:
    """A Gaussian in ln λ with a σ for each side."""
    offset = REST_GRID - np.log(wavelength)
    return np.exp(-0.5 * (offset / np.where(offset < 0, blue, red or blue)) ** 2)

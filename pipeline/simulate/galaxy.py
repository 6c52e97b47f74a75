"""The rest-frame infrared spectrum of a galaxy: stars, dust, PAH bands, lines and silicates."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.features import LINES, PAH_BANDS, drude
from ideos.pipeline.core.spectrum import Floats

SECOND_RADIATION_CONSTANT = 14387.77  # hc/k, µm K

# Typical peak flux densities, relative to that of the 7.6 µm band.
_PAH_PEAKS = {
    3.29: 0.30, 3.40: 0.05, 5.27: 0.04, 5.70: 0.06, 6.22: 0.80, 6.69: 0.07, 7.42: 0.22,
    7.60: 1.00, 7.85: 0.92, 8.33: 0.18, 8.61: 0.58, 10.68: 0.05, 11.23: 0.75, 11.33: 0.95,
    11.99: 0.28, 12.62: 0.58, 12.69: 0.20, 13.48: 0.15, 14.19: 0.09, 16.45: 0.36, 17.04: 0.45,
    17.375: 0.22, 18.92: 0.10,
}  # fmt: skip

# Typical line fluxes, relative to the strongest line, of gas ionised by stars and by an AGN.
_LINE_FLUXES = {
    1.2822: (0.25, 0.2), 1.8756: (0.60, 0.5), 2.1661: (0.06, 0.05), 2.6259: (0.09, 0.08),
    4.0523: (0.15, 0.1), 5.3402: (0.07, 0.03), 6.9095: (0.05, 0.04), 6.9853: (0.38, 0.08),
    7.4599: (0.02, 0.01), 7.6524: (0.0, 0.25), 8.9914: (0.05, 0.07), 9.6649: (0.08, 0.08),
    10.5105: (0.03, 0.3), 12.2786: (0.05, 0.04), 12.8135: (1.0, 0.25), 14.3217: (0.0, 0.33),
    15.5551: (0.18, 0.6), 17.0348: (0.12, 0.1), 18.7130: (0.42, 0.2), 24.3175: (0.0, 0.33),
    25.8903: (0.02, 1.0), 25.9883: (0.05, 0.02), 33.4810: (0.62, 0.3), 34.8152: (0.95, 0.4),
}  # fmt: skip
_HARD_RADIATION_LINES = ("[S IV]", "[Ne III]", "[Ar III]")

_BANDS = tuple(band for band in PAH_BANDS if band.wavelength in _PAH_PEAKS)
_LINES = tuple(line for line in LINES if line.wavelength in _LINE_FLUXES)
LINE_WAVELENGTHS = np.array([line.wavelength for line in _LINES])

# Ranges of each component's strength: flux density at 10 µm, or at the peak for PAH bands.
_RANGES = {
    "starburst": {"stars": (0.005, 0.03), "dust": (0.10, 0.35), "pah": (0.8, 1.2), "tau": (0, 1)},
    "dwarf": {"stars": (0.02, 0.08), "dust": (0.6, 1.2), "pah": (0.1, 0.5), "tau": (0, 0.2)},
    "obscured": {"dust": (1, 3), "torus": (0.5, 3), "pah": (0.3, 1), "tau": (1.5, 3.5)},
    "seyfert": {"dust": (0.1, 0.4), "torus": (0.6, 2), "pah": (0.2, 0.8), "tau": (0, 0.8)},
    "quasar": {"dust": (0, 0.05), "torus": (1, 2), "pah": (0, 0.12), "silicate": (0.15, 0.6)},
    "early_type": {"stars": (1, 1.5), "dust": (0, 0.03), "pah": (0, 0.25), "silicate": (0.1, 0.3)},
}
KINDS = tuple(_RANGES)


@dataclass(frozen=True, kw_only=True, eq=False)
class Galaxy:
    """The strengths of a galaxy's components, in one arbitrary unit of flux density.

    Attributes:
        stars, dust, torus: Photospheres, dust heated by stars and by an AGN, at 10 µm.
        temperature: Of the warm dust, K.
        tau: Optical depth at 9.7 µm.
        silicate: Contrast of the silicate emission over the stars and the torus.
        bands: (B,) peak of each PAH band.
        lines: (L,) flux density times width (µm) of each line of ``LINE_WAVELENGTHS``.
    """

    temperature: float
    bands: Floats
    lines: Floats
    stars: float = 0.0
    dust: float = 0.0
    torus: float = 0.0
    tau: float = 0.0
    silicate: float = 0.0

    def resolved_flux(self, rest: Floats) -> Floats:
        """The flux density of everything but the lines, at rest wavelengths (µm) of any shape."""
        warm = (
            0.55 * _thermal(rest, 300, 1)
            + 0.44 * _thermal(rest, self.temperature, 1)
            + 0.0003 * _thermal(rest, 0.5 * self.temperature, 1.5)
        )
        hot = (
            0.07 * _thermal(rest, 1200, 0)
            + 0.38 * _thermal(rest, 500, 0)
            + 0.55 * _thermal(rest, 1.6 * self.temperature, 0)
        )
        emissivity = 1 + self.silicate * _silicate_opacity(rest / 1.06)
        nucleus = (self.stars * _thermal(rest, 3800, 0) + self.torus * hot) * emissivity
        bands = sum(peak * drude(rest, band) for peak, band in zip(self.bands, _BANDS, strict=True))
        depth = self.tau * (0.9 * _silicate_opacity(rest) + 0.1 * (9.7 / rest) ** 1.2)
        # The PAH molecules lie further out than the dust, behind less of it.
        return (nucleus + self.dust * warm) * np.exp(-depth) + bands * np.exp(-0.25 * depth)


def draw_galaxy(random: np.random.Generator, kind: str) -> Galaxy:
    """A random galaxy of one of the ``KINDS``."""
    strengths = {name: random.uniform(*limits) for name, limits in _RANGES[kind].items()}
    pah = strengths.pop("pah")
    bands = pah * np.array([_PAH_PEAKS[band.wavelength] for band in _BANDS])
    if kind == "early_type":  # old stars leave the molecules neutral, and so faint at 6-9 µm
        bands *= [0.3 if band.wavelength < 10 else 1 for band in _BANDS]

    stellar, active = np.array([_LINE_FLUXES[line.wavelength] for line in _LINES]).T
    if kind == "dwarf":
        stellar = stellar * [14 if line.name in _HARD_RADIATION_LINES else 1.5 for line in _LINES]
    narrow_line_region = strengths.get("torus", 0) * {"seyfert": 0.1, "quasar": 0.03}.get(kind, 0)
    lines = (0.22 * pah * stellar + narrow_line_region * active) * (LINE_WAVELENGTHS / 12.8) ** 2
    return Galaxy(
        temperature=random.uniform(125, 160),
        bands=bands * random.lognormal(0, 0.1, len(bands)),
        lines=lines * random.lognormal(0, 0.25) * random.lognormal(0, 0.2, len(lines)),
        **strengths,
    )


def _thermal(rest: Floats, temperature: float, emissivity_index: float) -> Floats:
    """A modified black body's flux density, 1 at 10 µm."""
    scale = SECOND_RADIATION_CONSTANT / temperature
    planck = np.expm1(scale / 10) / np.expm1(np.minimum(scale / rest, 500))
    return (10 / rest) ** (3 + emissivity_index) * planck


def _silicate_opacity(rest: Floats) -> Floats:
    """The stretching and bending bands of amorphous silicates, 1 at 9.7 µm."""
    stretch, bend = np.log(rest / 9.7), np.log(rest / 18.2)
    return np.exp(-0.5 * (stretch / np.where(stretch < 0, 0.085, 0.135)) ** 2) + 0.4 * np.exp(
        -0.5 * (bend / np.where(bend < 0, 0.13, 0.28)) ** 2
    )

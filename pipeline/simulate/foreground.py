"""Simulated objects of the Solar System and the Galaxy."""

from dataclasses import dataclass

import numpy as np

from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.fit.galactic import GRID, WAVELENGTH
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.simulate.galaxy import LINE_WAVELENGTHS, Galaxy, draw_galaxy

# Roughly their shares of the archive's targets that are not galaxies.
FOREGROUND_KINDS = {
    "star": 0.33, "disc": 0.27, "evolved": 0.13, "protostar": 0.09, "interstellar": 0.07,
    "nebula": 0.05, "brown_dwarf": 0.03, "asteroid": 0.03,
}  # fmt: skip

# The equivalent widths of a planetary nebula's lines, in µm by their wavelengths.
_NEBULAR_LINES = {
    6.99: 0.3, 7.46: 0.1, 8.99: 0.5, 10.51: 2.0, 12.81: 0.4, 14.32: 1.0, 15.56: 2.0,
    18.71: 0.6, 24.32: 0.6, 25.89: 3.0, 33.48: 0.4, 36.01: 0.2,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Star:
    """An emitter like a ``Galaxy``, whose continuum is a (G,) table on ``galactic.GRID``."""

    continuum: Floats
    lines: Floats

    def resolved_flux(self, rest: Floats) -> Floats:
        """Fν at these wavelengths (µm), without the lines."""
        return np.interp(np.log(rest), GRID, self.continuum)


def draw_foreground(random: np.random.Generator, kind: str) -> Star | Galaxy:
    """One of the fit's own models, made imperfect; a cloud is a star-forming galaxy's spectrum."""
    if kind == "interstellar":
        return draw_galaxy(random, "starburst")
    lines = np.zeros(len(LINE_WAVELENGTHS))
    if kind == "nebula":
        continuum = WAVELENGTH**-4 / np.expm1(14388 / random.uniform(90, 160) / WAVELENGTH)
        continuum += random.uniform(0.003, 0.05) * continuum.max()  # free-free emission
        for wavelength, width in _NEBULAR_LINES.items():
            strength = width * random.lognormal(0, 1) * np.interp(wavelength, WAVELENGTH, continuum)
            lines[np.abs(LINE_WAVELENGTHS - wavelength) < 0.01] = strength
        return Star(continuum, lines)
    galactic = load_library().galactic
    assert galactic is not None
    model = random.choice(galactic.families[kind])
    ripple = 0.02 * np.sin(random.uniform(3, 12) * GRID + random.uniform(0, 2 * np.pi))
    return Star(model * (1 + ripple) * WAVELENGTH ** random.normal(0, 0.05), lines)

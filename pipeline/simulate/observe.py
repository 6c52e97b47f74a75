"""What the IRS records of a galaxy: its orders, resolution, noise and defects."""

import numpy as np

from ideos.pipeline.core.irs import SEGMENT_INDEX, SEGMENTS
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.simulate.foreground import Star
from ideos.pipeline.simulate.galaxy import LINE_WAVELENGTHS, Galaxy

FWHM_PER_SIGMA = 2.3548

_WAVELENGTH = np.concatenate([segment.wavelength for segment in SEGMENTS])
_SEGMENT = np.repeat(np.arange(len(SEGMENTS), dtype=np.uint8), [s.pixels for s in SEGMENTS])
_SIGMA = np.array([segment.fwhm for segment in SEGMENTS])[_SEGMENT] / FWHM_PER_SIGMA
_MODULE = np.array([segment.module for segment in SEGMENTS])[_SEGMENT]
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(5)


def true_flux(galaxy: Galaxy | Star, z: float) -> Floats:
    """(387,) the galaxy's flux density in every pixel of the six orders, at their resolution."""
    around = _WAVELENGTH[:, None] + _SIGMA[:, None] * _NODES
    resolved = galaxy.resolved_flux(around / (1 + z)) @ _WEIGHTS / _WEIGHTS.sum()
    distance = (_WAVELENGTH[:, None] - LINE_WAVELENGTHS * (1 + z)) / _SIGMA[:, None]
    profiles = np.exp(-0.5 * distance**2) / (_SIGMA[:, None] * np.sqrt(2 * np.pi))
    return resolved + profiles @ galaxy.lines * (1 + z)


def observe(
    galaxy: Galaxy | Star,
    random: np.random.Generator,
    *,
    z: float,
    snr: float,
    modules: tuple[str, ...] = ("SL", "LL"),
    sl_throughput: float = 1.0,
    ll1_offset: float = 0.0,
    defects: bool = False,
) -> Spectrum:
    """The orders of one observation, not stitched.

    Args:
        snr: Median signal-to-noise ratio of a pixel, over both modules.
        sl_throughput: The share of the light that enters the narrow SL slit.
        ll1_offset: Residual background in LL1, as a fraction of the flux at its start.
        defects: Add the teardrop at the end of SL1 and a few rogue pixels.
    """
    flux = true_flux(galaxy, z)
    flux *= 1e-3 * snr / np.median(flux)  # a survey of one depth: 1 mJy for each unit of S/N
    # The zodiacal background rises to the red, and the end of LL1 is insensitive.
    error = np.sqrt(flux + np.median(flux) * (_WAVELENGTH / 14) ** 2)
    error *= np.where(_WAVELENGTH > 35, 2.5, 1)
    error *= np.median(flux / error) / snr

    ll1 = SEGMENT_INDEX["LL1"] == _SEGMENT
    flux[_MODULE == "SL"] *= sl_throughput
    flux[ll1] += ll1_offset * flux[ll1][0]
    if defects:
        teardrop = (SEGMENT_INDEX["SL1"] == _SEGMENT) * np.clip((_WAVELENGTH - 13.2) / 0.8, 0, 1)
        flux *= 1 + 0.12 * teardrop
        rogue = random.integers(len(flux), size=random.integers(1, 4))
        flux[rogue] += random.uniform(-8, 15, len(rogue)) * error[rogue]
    flux += error * random.standard_normal(len(flux))
    seen = np.isin(_MODULE, modules)
    return Spectrum(_WAVELENGTH[seen], flux[seen], error[seen], _SEGMENT[seen])

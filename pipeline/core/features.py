"""Rest wavelengths of the features of galaxy spectra between 0.6 and 40 µm."""

from dataclasses import dataclass
from typing import Literal

from ideos.pipeline.core.spectrum import Floats


@dataclass(frozen=True)
class Feature:
    """A line or band.

    Attributes:
        wavelength: Rest-frame vacuum wavelength, µm.
        width: FWHM over wavelength; 0 for a line that the IRS does not resolve.
        major: Whether plots mark it.
    """

    name: str
    wavelength: float
    kind: Literal["hydrogen", "ionic", "h2", "pah", "absorption"]
    width: float = 0.0
    major: bool = False


LINES = (
    Feature("Hα", 0.6565, "hydrogen", major=True),
    Feature("He I", 1.0833, "ionic"),
    Feature("Paγ", 1.0941, "hydrogen"),
    Feature("Paβ", 1.2822, "hydrogen", major=True),
    Feature("Paα", 1.8756, "hydrogen", major=True),
    Feature("Brγ", 2.1661, "hydrogen"),
    Feature("Brβ", 2.6259, "hydrogen"),
    Feature("Brα", 4.0523, "hydrogen", major=True),
    Feature("Pfβ", 4.6538, "hydrogen"),
    Feature("[Fe II]", 5.3402, "ionic"),
    Feature("H₂ S(7)", 5.5112, "h2"),
    Feature("H₂ S(5)", 6.9095, "h2"),
    Feature("[Ar II]", 6.9853, "ionic", major=True),
    Feature("Pfα", 7.4599, "hydrogen"),
    Feature("[Ne VI]", 7.6524, "ionic"),
    Feature("[Ar III]", 8.9914, "ionic"),
    Feature("H₂ S(3)", 9.6649, "h2", major=True),
    Feature("[S IV]", 10.5105, "ionic", major=True),
    Feature("H₂ S(2)", 12.2786, "h2"),
    Feature("[Ne II]", 12.8135, "ionic", major=True),
    Feature("[Ne V]", 14.3217, "ionic", major=True),
    Feature("[Ne III]", 15.5551, "ionic", major=True),
    Feature("H₂ S(1)", 17.0348, "h2", major=True),
    Feature("[S III]", 18.7130, "ionic", major=True),
    Feature("[Ne V]", 24.3175, "ionic", major=True),
    Feature("[O IV]", 25.8903, "ionic", major=True),
    Feature("[Fe II]", 25.9883, "ionic"),
    Feature("H₂ S(0)", 28.2188, "h2"),
    Feature("[S III]", 33.4810, "ionic", major=True),
    Feature("[Si II]", 34.8152, "ionic", major=True),
    Feature("[Ne III]", 36.0135, "ionic"),
)

# Drude profiles; from 5.27 µm on, those of Smith et al. (2007, ApJ 656, 770).
PAH_BANDS = (
    Feature("PAH 3.3", 3.29, "pah", 0.012, major=True),
    Feature("PAH 3.4", 3.40, "pah", 0.010),
    Feature("PAH 5.3", 5.27, "pah", 0.034),
    Feature("PAH 5.7", 5.70, "pah", 0.035),
    Feature("PAH 6.2", 6.22, "pah", 0.030, major=True),
    Feature("PAH 6.7", 6.69, "pah", 0.070),
    Feature("PAH 7.4", 7.42, "pah", 0.126),
    Feature("PAH 7.7", 7.60, "pah", 0.044, major=True),
    Feature("PAH 7.9", 7.85, "pah", 0.053),
    Feature("PAH 8.3", 8.33, "pah", 0.050),
    Feature("PAH 8.6", 8.61, "pah", 0.039, major=True),
    Feature("PAH 10.7", 10.68, "pah", 0.020),
    Feature("PAH 11.2", 11.23, "pah", 0.012),
    Feature("PAH 11.3", 11.33, "pah", 0.032, major=True),
    Feature("PAH 12.0", 11.99, "pah", 0.045),
    Feature("PAH 12.6", 12.62, "pah", 0.042),
    Feature("PAH 12.7", 12.69, "pah", 0.013),
    Feature("PAH 13.5", 13.48, "pah", 0.040),
    Feature("PAH 14.2", 14.19, "pah", 0.025),
    Feature("PAH 16.4", 16.45, "pah", 0.014),
    Feature("PAH 17.0", 17.04, "pah", 0.065),
    Feature("PAH 17.4", 17.375, "pah", 0.012),
    Feature("PAH 18.9", 18.92, "pah", 0.019),
)

ABSORPTION_BANDS = (
    Feature("CO 2.3", 2.40, "absorption", 0.080),
    Feature("H₂O ice 3.1", 3.05, "absorption", 0.130),
    Feature("HAC 3.4", 3.42, "absorption", 0.035),
    Feature("CO₂ ice", 4.27, "absorption", 0.010),
    Feature("CO 4.7", 4.67, "absorption", 0.060),
    Feature("H₂O ice 6.0", 6.02, "absorption", 0.070),
    Feature("HAC 6.9", 6.85, "absorption", 0.025),
    Feature("Silicate 9.7", 9.70, "absorption", 0.250, major=True),
    Feature("Silicate 18", 18.0, "absorption", 0.400, major=True),
)

# Too weak to help a redshift, but fitted with the others when fluxes are measured.
MINOR_FEATURES = (
    Feature("PAH 3.5", 3.47, "pah", 0.030),
    Feature("Pfγ", 3.7406, "hydrogen"),
    Feature("PAH 6.0", 6.02, "pah", 0.012),
    Feature("H₂ S(6)", 6.1086, "h2"),
    Feature("Huβ", 7.5025, "hydrogen"),
    Feature("H₂ S(4)", 8.0251, "h2"),
    Feature("PAH 11.0", 11.00, "pah", 0.010),
    Feature("Huα", 12.3719, "hydrogen"),
    Feature("PAH 13.6", 13.57, "pah", 0.012),
    Feature("PAH 14.0", 14.04, "pah", 0.016),
    Feature("PAH 14.25", 14.25, "pah", 0.012),
    Feature("[Cl II]", 14.3678, "ionic"),
    Feature("PAH 15.9", 15.90, "pah", 0.020),
    Feature("PAH 17.9", 17.87, "pah", 0.016),
    Feature("[Fe II]", 17.9360, "ionic"),
    Feature("[Fe III]", 22.9250, "ionic"),
    Feature("PAH 33", 33.1, "pah", 0.050),
)

FEATURES = tuple(sorted(LINES + PAH_BANDS + ABSORPTION_BANDS, key=lambda f: f.wavelength))


def drude(wavelength: Floats, band: Feature) -> Floats:
    """The band's Drude profile at rest wavelengths (µm), with a peak of 1."""
    ratio = wavelength / band.wavelength
    return band.width**2 / ((ratio - 1 / ratio) ** 2 + band.width**2)

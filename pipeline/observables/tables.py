"""What is measured: bands, lines, continuum points and filters. Wavelengths are rest, in µm."""

import csv
import functools
import hashlib
from dataclasses import dataclass, replace
from importlib import resources

import numpy as np

from ideos.pipeline.core.features import FEATURES, MINOR_FEATURES, Feature, drude
from ideos.pipeline.core.spectrum import Floats

REST_RANGE = (2.5, 42.0)
_BENDING = Feature("Silicate 18", 18.0, "absorption", 0.247)


@dataclass(frozen=True)
class Emission:
    """A band complex, a line, or lines that low resolution blends.

    Attributes:
        column: Where its flux is published; None if it is only fitted.
        powers: Each part's usual flux in a star-forming galaxy, over that of the 6.2 µm band.
            They centre weak priors. Of lines, only the ratios within a blend matter.
        follows: For a faint line that hides in another feature at low resolution, the columns of
            the lines that foretell it. Its power is then its usual flux over their sum.
        part_columns: Where each part's own flux is published, if the resolution parts them.
    """

    column: str | None
    label: str
    parts: tuple[Feature, ...]
    powers: tuple[float, ...]
    note: str = ""
    follows: tuple[str, ...] = ()
    part_columns: tuple[str, ...] = ()

    @functools.cached_property
    def wavelength(self) -> float:
        """The mean of its parts."""
        weighted = sum(f.wavelength * p for f, p in zip(self.parts, self.powers, strict=True))
        return weighted / sum(self.powers)


def _part(wavelength: float, *, band: bool) -> Feature:
    kinds = ("pah",) if band else ("hydrogen", "ionic", "h2")
    (found,) = (
        feature
        for feature in FEATURES + MINOR_FEATURES
        if feature.kind in kinds and abs(feature.wavelength - wavelength) < 0.006
    )
    return found


def _band(column: str | None, powers: dict[float, float]) -> Emission:
    parts = tuple(_part(wavelength, band=True) for wavelength in powers)
    label = f"PAH {column[4:].replace('_', '.')}" if column else parts[0].name
    return Emission(column, label, parts, tuple(powers.values()))


def _line(column: str | None, wavelength: float, note: str = "") -> Emission:
    part = _part(wavelength, band=False)
    return Emission(column, part.name, (part,), (1.0,), note)


def _faint(wavelength: float, ratio: float, *follows: str, column: str | None = None) -> Emission:
    own = (column,) if column else ()
    return replace(_line(None, wavelength), powers=(ratio,), follows=follows, part_columns=own)


BANDS = (
    _band("pah_3_3", {3.29: 0.17}),
    _band(None, {3.40: 0.02}),
    _band(None, {3.47: 0.04}),
    _band(None, {5.27: 0.05}),
    _band(None, {5.70: 0.07}),
    _band(None, {6.02: 0.002}),
    _band("pah_6_2", {6.22: 1.0}),
    _band(None, {6.69: 0.25}),
    _band("pah_7_7", {7.42: 1.25, 7.60: 1.2, 7.85: 1.15}),
    _band(None, {8.33: 0.3}),
    _band("pah_8_6", {8.61: 0.62}),
    _band(None, {10.68: 0.02}),
    _band(None, {11.00: 0.002}),
    _band("pah_11_3", {11.23: 0.22, 11.33: 0.6}),
    _band(None, {11.99: 0.24}),
    _band("pah_12_7", {12.62: 0.5, 12.69: 0.04}),
    _band(None, {13.48: 0.14}),
    _band(None, {13.57: 0.01}),
    _band(None, {14.04: 0.01}),
    _band(None, {14.19: 0.04}),
    _band(None, {14.25: 0.01}),
    _band(None, {15.90: 0.005}),
    _band("pah_17", {16.45: 0.06, 17.04: 0.33, 17.37: 0.025, 17.87: 0.01}),
    _band(None, {33.1: 0.1}),
)

LINES = (
    _line("ar2", 6.985, note="the IRS barely parts it from H2 S(5)"),
    _line("ar3", 8.991),
    _line("s4", 10.511),
    _line("ne2", 12.814, note="it lies on the 12.7 um band"),
    _line("ne3", 15.555),
    _line(
        "ne5_14", 14.322, note="at low resolution, less the [Cl II] 14.37 that [Ne II] foretells"
    ),
    _line("ne5_24", 24.318),
    _line("ne6", 7.652, note="it lies on the 7.7 um band"),
    _line("s3_18", 18.713),
    _line("s3_33", 33.481),
    Emission(
        "o4",
        "[O IV] + [Fe II]",
        (_part(25.890, band=False), _part(25.988, band=False)),
        (1.0, 0.3),
        note="a blend at any resolution",
        part_columns=("o4_alone", "fe2_26"),
    ),
    _line("si2", 34.815),
    _line("h2_s0", 28.219),
    _line("h2_s1", 17.035, note="it lies on the 17 um band"),
    _line("h2_s2", 12.279, note="at low resolution, less the H I 12.37 that neon foretells"),
    _line("h2_s3", 9.665),
    _line("h2_s4", 8.025),
    _line("h2_s5", 6.910, note="the IRS barely parts it from [Ar II]"),
    *(_line(None, at) for at in (2.626, 3.741, 4.052, 4.654, 5.340, 5.511, 7.460, 22.925, 36.014)),
    _faint(6.109, 0.2, "h2_s5"),
    _faint(7.502, 0.008, "ne2", "ne3"),
    _faint(12.372, 0.009, "ne2", "ne3", column="hu_alpha"),
    _faint(14.368, 0.013, "ne2", column="cl2"),
    _faint(17.936, 0.01, "ne2"),
)
# The lines that only a high resolution parts from their neighbours, by column.
BLEND_PARTS = {
    column: part
    for line in LINES
    for column, part in zip(line.part_columns, line.parts, strict=False)
}

WIDTH_BOUNDS = (0.07, 0.45)  # µm of ew_6_2_local, between classes A, B and C
STRENGTH_BOUNDS = (-0.8, -2.4)  # of s_9_7, between classes 1, 2 and 3

CONTINUUM_POINTS = {"cont_5_5": 5.5, "cont_15": 15.0, "cont_24": 24.0, "cont_30": 30.0}

# By column: the name, and the observed wavelength. The curves are in data/filters.csv.
FILTERS = {
    "irac4": ("Spitzer IRAC channel 4", 7.9),
    "wise3": ("WISE W3", 11.6),
    "wise4": ("WISE W4", 22.1),
    "mips24": ("Spitzer MIPS 24", 23.7),
    **{
        f"f{number}w": (f"JWST MIRI F{number}W", number / 100)
        for number in (560, 770, 1000, 1130, 1280, 1500, 1800, 2100, 2550)
    },
}


@functools.cache
def filter_curves() -> Floats:
    """(2, FILTERS, M): observed wavelengths, even in ln λ, and the response per photon."""
    rows = _rows("filters.csv")
    curves = [[row[1:] for row in rows if row[0] == name] for name in FILTERS]
    return np.array(curves, float).transpose(2, 0, 1).copy()


def silicate_opacity(rest: Floats) -> Floats:
    """0 below 8 µm, and 1 at the peak.

    The 9.7 µm feature is that of Chiar & Tielens (2006), the 18 µm one that of Smith et al. (2007).
    """
    return np.interp(rest, *_silicate_curve())


@functools.cache
def curves_digest() -> str:
    """A hash of the data files, on which the results depend as they do on the code."""
    names = ("filters.csv", "extinction.csv", "band_shape.csv")
    return hashlib.sha256(repr(list(map(_rows, names))).encode()).hexdigest()


@functools.cache
def band_shape() -> Floats:
    """(2, M): rest wavelengths, even in ln λ, and the real bands over the model's, less 1."""
    return np.array(_rows("band_shape.csv"), float).T.copy()


@functools.cache
def _silicate_curve() -> tuple[Floats, Floats]:
    wavelength, extinction = np.array(_rows("extinction.csv"), float).T
    excess = (extinction - extinction[0]) / (extinction.max() - extinction[0])
    grid = np.concatenate([wavelength, np.geomspace(wavelength[-1] + 0.1, 50, 200)])
    return grid, np.maximum(
        np.interp(grid, wavelength, excess, right=0), 0.4 * drude(grid, _BENDING) * (grid > 10)
    )


def _rows(name: str) -> list[list[str]]:
    text = (resources.files("ideos.data") / name).read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))[1:]

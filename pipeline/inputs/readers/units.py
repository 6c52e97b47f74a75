"""From the units of a table's columns to µm and Jy. The usual ones need no astropy."""

import re
import unicodedata
from typing import Any

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.inputs.readers.unit_names import parse_unit

_MICRONS = (
    (r"[uμ]m|mum|microns?|micromet(?:er|re)s?", 1.0),
    (r"nm|nanomet(?:er|re)s?", 1e-3),
    (r"a|aa|å|ang|[aå]ngstr[oö]e?ms?|0\.1 ?nm", 1e-4),
)
_LIGHT_SPEED = 2.99792458e14  # µm/s
_JANSKY = re.compile(r"(|m|milli|u|μ|mu|micro|n|nano)[ -]?(?:jy|janskys?)")
_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "n": 1e-9, "nano": 1e-9}
_RELATIVE = re.compile(r"arb.*|norm.*|rel.*|a\.u\.|counts?")
_PER_AREA = re.compile(
    r"(?:[/_] ?(?:sr|ster\w*|pix\w*|beam|arcsec(?:\^|\*\*)?2)"
    r"|[ .](?:sr|pix\w*?|beam|arcsec)(?:\^|\*\*)?[({]?[-−][12][)}]?)(?![a-z])",
    re.IGNORECASE,
)
_BRIGHTEST = 1e4  # Jy


def to_microns(values: Floats, unit: str | None, file: str, *, kind: str) -> Floats:
    """Wavelengths from a column whose heading calls it a wavelength, frequency or wavenumber."""
    with np.errstate(all="ignore"):
        if kind == "wavenumber" and _fold(unit or "cm") == "cm":
            return 1e4 / values
        if not unit:
            return _frequencies(values, file) if kind == "frequency" else _wavelengths(values, file)
        for pattern, factor in _MICRONS:
            if kind == "wavelength" and re.fullmatch(pattern, _fold(unit)):
                return values * factor
        from astropy import units

        try:
            parsed = parse_unit(unit)
            if kind == "wavelength" or not parsed.is_equivalent(units.um):
                return np.asarray(parsed.to(units.um, values, units.spectral()))
        except (ValueError, ArithmeticError, units.UnitsError):
            pass
    raise InputError(file, f"expected a unit of {kind}, as µm, GHz and cm-1 are, got {unit!r}")


def flux_factor(unit: str | None, wavelength: Floats, file: str) -> tuple[float | Floats, bool]:
    """What turns the fluxes into Jy, and whether it does so or gives only their shape."""
    if not unit or _RELATIVE.fullmatch(_fold(unit)):
        return 1.0, False
    flux_unit = _PER_AREA.sub("", unicodedata.normalize("NFKC", unit)).strip()
    if flux_unit != unicodedata.normalize("NFKC", unit).strip():
        try:
            is_jansky = _JANSKY.fullmatch(_fold(flux_unit))
            return 1.0 if is_jansky else _converted(flux_unit, wavelength, file), False
        except InputError:
            return 1.0, False  # Such as DN/pixel.
    if parts := _JANSKY.fullmatch(_fold(unit)):
        return 1e6 if unit.strip() == "MJy" else _PREFIXES.get(parts[1], 1e-6), True
    return _converted(unit, wavelength, file), True


def check_megajansky(unit: str | None, flux: Floats, file: str) -> None:
    """Refuse fluxes (Jy) that were stated in MJy if only a slip for mJy can explain them."""
    if (unit or "").strip() == "MJy" and np.mean(np.abs(flux) > _BRIGHTEST) > 0.1:
        raise InputError(file, "the flux unit MJy is megajansky; write mJy or MJy/sr")


def magnitude_zero(unit: str | None, wavelength: Floats) -> float | Floats | None:
    """The flux (Jy) of magnitude 0, if the unit is one of AB or ST magnitudes."""
    letters = re.sub(r"[\W_]", "", _fold(unit or ""))
    if letters in ("stmag", "magst"):
        return 10 ** (-0.4 * 21.1) * 1e27 * wavelength**2 / _LIGHT_SPEED
    return 10 ** (0.4 * 8.9) if letters in ("abmag", "magab", "ab") else None


def error_power(unit: str | None) -> tuple[int, str | None]:
    """2 for the unit of a variance, -2 for its inverse and else 1; and the unit of the error."""
    if not unit or "2" not in unicodedata.normalize("NFKC", unit):
        return 1, unit
    from astropy import units

    rules = units.spectral_density(1 * units.um)
    try:
        parsed = parse_unit(unit)
    except (ValueError, ArithmeticError, units.UnitsError):
        return 1, unit
    for power in (2, -2):
        root: Any = parsed ** (1 / power)
        if root.is_equivalent(units.Jy, rules) or (root * units.sr).is_equivalent(units.Jy, rules):
            return power, root.to_string()
    return 1, unit


def _wavelengths(values: Floats, file: str) -> Floats:
    """Wavelengths in µm. Unlabelled ones are µm, unless only nm or Å gives the IRS range."""
    known = values[np.isfinite(values) & (values > 0)]
    if not len(known) or known.min() < 1000:
        return values
    for factor in (1e-3, 1e-4):
        if 5 <= known.min() * factor <= 15 and 30 <= known.max() * factor <= 43:
            return values * factor
    raise InputError(
        file,
        f"wavelengths of {known.min():g}–{known.max():g} have no unit and cannot be IRS's in µm; "
        "if they are in nm or Å, head the column wavelength_nm or wavelength_angstrom",
    )


def _frequencies(values: Floats, file: str) -> Floats:
    """Frequencies as µm. Unlabelled ones are in the multiple of Hz that is mid-infrared."""
    for factor in (1, 1e6, 1e9, 1e12):
        microns = _LIGHT_SPEED / (factor * values)
        if np.mean((microns > 2.5) & (microns < 43)) > 0.5:
            return microns
    raise InputError(file, "the frequencies have no unit; head the column 'frequency (GHz)' or so")


def _converted(unit: str, wavelength: Floats, file: str) -> Floats:
    """The factor for any other flux density, such as W/m2/um, or for νFν."""
    from astropy import units

    try:
        with np.errstate(all="ignore"):
            rules = units.spectral_density(wavelength * units.um)
            return np.asarray(parse_unit(unit).to(units.Jy, np.ones(len(wavelength)), rules))
    except (ValueError, ArithmeticError, units.UnitsError) as error:
        cause = f"expected a flux density unit such as Jy, mJy or W/m2/um, got {unit!r}"
        raise InputError(file, cause) from error


def _fold(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold().strip()

"""Units of wavelength and flux as people write them."""

import re
import unicodedata

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Floats

_MICRONS = (
    (r"[uμ]m|mum|microns?|micromet(?:er|re)s?", 1.0),
    (r"nm|nanomet(?:er|re)s?", 1e-3),
    (r"a|aa|å|ang|[aå]ngstr[oö]e?ms?|0\.1 ?nm", 1e-4),
    (r"mm", 1e3),
    (r"cm", 1e4),
    (r"m", 1e6),
)
_JANSKY = re.compile(r"(|m|milli|u|μ|mu|micro|n|nano)[ -]?(?:jy|janskys?)")
_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "n": 1e-9, "nano": 1e-9}
_RELATIVE = re.compile(
    r".*(?:/ ?sr|[ ._]sr-1|_sr|/ ?pix\w*|/ ?beam)|arb.*|norm.*|rel.*|a\.u\.|counts?"
)


def wavelength_factor(unit: str | None, values: Floats, file: str) -> float:
    """What turns the wavelengths into µm.

    With no unit they are µm, unless only nm or Å would make them span the IRS range.
    """
    if unit:
        for pattern, factor in _MICRONS:
            if re.fullmatch(pattern, _fold(unit)):
                return factor
        raise InputError(file, f"expected observed wavelengths in µm, nm or Å, got {unit!r}")
    known = values[np.isfinite(values) & (values > 0)]
    if not len(known) or known.min() < 1000:
        return 1.0
    for factor in (1e-3, 1e-4):
        if 5 <= known.min() * factor <= 15 and 30 <= known.max() * factor <= 43:
            return factor
    raise InputError(
        file,
        f"wavelengths of {known.min():g}–{known.max():g} have no unit and cannot be IRS's in µm; "
        "if they are in nm or Å, head the column wavelength_nm or wavelength_angstrom",
    )


def flux_factor(unit: str | None, wavelength: Floats, file: str) -> float | Floats | None:
    """What turns the fluxes into Jy; None if the unit is not stated or is only relative."""
    if not unit or _RELATIVE.fullmatch(_fold(unit)):
        return None
    if parts := _JANSKY.fullmatch(_fold(unit)):
        if unit.strip() == "MJy":
            raise InputError(file, "the flux unit MJy is megajansky; write mJy or MJy/sr")
        return _PREFIXES.get(parts[1], 1e-6)
    return _converted(unit, wavelength, file)


def _converted(unit: str, wavelength: Floats, file: str) -> Floats:
    """The factor for any other flux density, such as W/m2/um."""
    from astropy import units

    spelled = re.sub(r"(?<![A-Za-z])(?:A|Ang|Å)(?![A-Za-z])", "Angstrom", unit).replace("µ", "u")
    first, *divisors = spelled.split("/")
    try:
        parsed = units.Unit(first)
        for divisor in divisors:
            parsed /= units.Unit(divisor)
        with np.errstate(all="ignore"):
            rules = units.spectral_density(wavelength * units.um)
            return np.asarray(parsed.to(units.Jy, np.ones(len(wavelength)), rules))
    except (ValueError, units.UnitsError) as error:
        cause = f"expected a flux density unit such as Jy, mJy or µJy, got {unit!r}"
        raise InputError(file, cause) from error


def _fold(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold().strip()

"""Numbers as the pages show them. Each function is a template filter of the same name."""

import datetime
import math
from collections.abc import Callable
from typing import Any

MISSING = "–"


def fixed(value: float | None, decimals: int) -> str:
    """``value`` to so many decimals, with a true minus sign."""
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{decimals}f}".replace("-", "−")


def redshift(z: float | None, error: float | None = None) -> str:
    """A redshift to its error's last digit, of two at most; else as given, to six decimals."""
    if z is None:
        return MISSING
    if error and 0 < error < math.inf:
        digits, _, exponent = f"{error:.1e}".partition("e")
        return fixed(z, min(7, max(1, (not digits.endswith("0")) - int(exponent))))
    text = fixed(z, 6)
    return text[:-4] + text[-4:].rstrip("0")


def percent(share: float | None) -> str:
    """A probability, never rounded to certainty."""
    if share is None:
        return MISSING
    if not 0.001 <= share <= 0.999:
        return "< 0.1%" if share < 0.5 else "> 99.9%"
    return f"{share:.0%}" if 0.1 <= share <= 0.99 else f"{share:.1%}"


def count(number: int, noun: str = "") -> str:
    """``3,361``, or with a noun ``3,361 sources``."""
    return f"{number:,} {noun}{'s' * (number != 1)}" if noun else f"{number:,}"


def size(number: int) -> str:
    """A size in bytes, in decimal units."""
    for unit, scale in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if number >= scale:
            return f"{number / scale:.1f} {unit}"
    return f"{number} B"


def right_ascension(degrees: float) -> str:
    """``hh:mm:ss.ss``."""
    minutes, hundredths = divmod(round(degrees * 24_000) % 8_640_000, 6000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{hundredths / 100:05.2f}"


def declination(degrees: float) -> str:
    """``±dd:mm:ss.s``, with a hyphen so that it can be pasted into other tools."""
    minutes, tenths = divmod(round(abs(degrees) * 36_000), 600)
    return f"{'-' if degrees < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}:{tenths / 10:04.1f}"


def mjd_date(mjd: float | None) -> str:
    """The day of a Modified Julian Date."""
    if mjd is None or not 0 < mjd < 100_000:
        return MISSING
    return str(datetime.date(1858, 11, 17) + datetime.timedelta(days=mjd))


FILTERS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (fixed, redshift, percent, count, size, right_ascension, declination, mjd_date)
}

"""Units as people write them, made into astropy's."""

import re
import unicodedata
from typing import Any

_NAMES = {
    r"[uμ]m|mum|microns?|micromet(?:er|re)s?": "um",
    r"nm|nanomet(?:er|re)s?": "nm",
    r"a|aa|å|ang|[aå]ngstr[oö]e?ms?": "Angstrom",
    r"m|met(?:er|re)s?": "m",
    r"w|watts?": "W",
    r"ergs?": "erg",
    r"s|sec": "s",
    r"hz|hertz": "Hz",
    r"jy|janskys?": "Jy",
    r"photons?|ph": "ph",
    r"sr|ster(?:adian)?": "sr",
    r"kaysers?": "cm-1",
    r"flam": "erg/(s cm2 Angstrom)",
    r"photlam": "ph/(s cm2 Angstrom)",
    r"photnu": "ph/(s cm2 Hz)",
    **{name.lower(): name for name in ("cm", "mm", "kHz", "MHz", "GHz", "THz", "eV", "arcsec")},
}
_SCALE = re.compile(r"(?:(\d+(?:\.\d*)?) ?[x*] ?|[x*] ?)?10(?:\^|\*\*|(?=[-+]))\(?([-+]?\d+)\)?")
_TOKEN = re.compile(
    r"(?P<number>\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)|(?P<word>[^\W\d_]+|\))"
    r"(?:(?:\^|\*\*)?(?:\((?P<bracketed>[-+]?\d)\)|(?P<power>[-+]?\d)))?|(?P<mark>[/(])|[\s.*·_x]"
)


def parse_unit(text: str) -> Any:
    """The astropy unit for a text such as ``10^-17 ergs/s/cm^2/Å`` or ``W m⁻² µm⁻¹``.

    Whatever follows a slash divides, so ``W/m2 um`` is per micron.

    Raises:
        ValueError: If it is no unit.
    """
    from astropy import units

    products, signs = [units.dimensionless_unscaled], [1]
    text, place = _plain(text), 0
    while place < len(text):
        token = _TOKEN.match(text, place)
        if token is None or (token["word"] == ")" and len(products) == 1):
            raise ValueError(text)
        place = token.end()
        if token["mark"] == "/" or (token["word"] or "").lower() == "per":
            signs[-1] = -1
        elif token["mark"]:
            products.append(units.dimensionless_unscaled)
            signs.append(1)
        elif token["number"] or token["word"]:
            if token["word"] == ")":
                factor, _ = products.pop(), signs.pop()
            else:
                factor = units.Unit(_name(token["word"]) if token["word"] else float(token[0]))
            products[-1] *= factor ** (signs[-1] * int(token["bracketed"] or token["power"] or 1))
    if len(products) > 1:
        raise ValueError(text)
    return products[0]


def _plain(text: str) -> str:
    """A unit without LaTeX or raised digits, its power of ten written as ``1e-17``."""
    text = re.sub(r"[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda raised: "^" + raised[0], text[:200])
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("×", "x")
    text = re.sub(r"\\mu\s*", "u", text).replace("\\AA", " AA")
    text = re.sub(r"\\(?:mathrm|rm|,|;| )|[${}]", "", text).strip()
    if "_" in text and "-" not in text:
        text = text.replace("_", "/")  # As in the heading flux_W_m2_um.
    return _SCALE.sub(lambda scale: f"{scale[1] or 1}e{scale[2]} ", text)


def _name(word: str) -> str:
    if word == "FNU":
        return "erg/(s cm2 Hz)"
    if word in ("meV", "Mm"):
        return word
    folded = word.casefold()
    if word != "MJy" and (jansky := re.fullmatch(r"([muμn])jy", folded)):
        return jansky[1].replace("μ", "u") + "Jy"
    return next((name for spelled, name in _NAMES.items() if re.fullmatch(spelled, folded)), word)

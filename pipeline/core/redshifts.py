"""Literature redshifts, their types, and when two redshifts agree."""

import re
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import normalize

TOLERANCE = 0.005
LOCAL_GROUP_Z = 0.0012  # 360 km/s: the fastest stars of the Large Magellanic Cloud


def delta(z: float, reference: float) -> float:
    """The paper's δ: ``|z - reference| / (1 + reference)``."""
    return abs(z - reference) / (1 + reference)


def agree(z: float | None, reference: float) -> bool:
    """Whether ``z`` exists and δ < 0.005."""
    return z is not None and delta(z, reference) < TOLERANCE


# The papers whose redshifts were themselves measured by MCPL on IRS spectra.
MCPL_REFERENCES = ("2012MNRAS.427..816H", "2016MNRAS.455.1796H")


@dataclass(frozen=True, kw_only=True, slots=True)
class Measurement:
    """One literature redshift.

    Attributes:
        type: ``SPEC``, ``PHOT``, ``IRS`` or ``UNKNOWN``.
        doubtful: NED's ``?``.
        origin: ``NED``, ``header`` or ``table``.
    """

    z: float
    type: str
    error: float | None = None
    doubtful: bool = False
    reference: str | None = None
    preferred: bool = False
    origin: str = "table"

    @property
    def label(self) -> str:
        """The type as the catalog spells it, such as ``SPEC?``."""
        return self.type + "?" * self.doubtful

    @property
    def independent(self) -> bool:
        """Whether the redshift can confirm ours, as an earlier MCPL one cannot."""
        return not self.reference or not any(code in self.reference for code in MCPL_REFERENCES)

    @property
    def precise(self) -> bool:
        """Whether it is, or may be, spectroscopic: most of NED's untyped redshifts are."""
        return self.type in ("SPEC", "UNKNOWN")


# Best first.
TYPES = ("SPEC", "UNKNOWN", "IRS", "PHOT")

# What a redshift can be: a blueshift of 3000 km/s to beyond the farthest galaxy known.
Z_RANGE = (-0.01, 20.0)

# The last words of SPEC and PHOT are the flags of NED's classic service.
_TYPE_WORDS = {
    "SPEC": (
        *("S", "SPEC", "SPECZ", "ZSPEC", "SPECTRO", "SPECTROSCOPIC", "SPECTROSCOPY", "1LIN"),
        *("SE", "SA"),  # SIMBAD's, from emission and from absorption
    ),
    "PHOT": (
        *("P", "PHOT", "PHOTZ", "ZPHOT", "PHOTO", "PHOTOZ", "PHOTOMETRIC", "PHOTOMETRY"),
        *("SED", "ML", "EST", "PRED", "LUM", "FOF", "LENS", "TOMO", "CONT"),
    ),
    "IRS": ("IRS", "PAH"),
    "UNKNOWN": ("", "U", "UNK", "UNKNOWN"),
}
_NED_FLAG = re.compile(r"[SPMLIU][A-Z0-9]{2}")

# NED's methods that use no spectral line: SED, machine learning, luminosity, friends of friends,
# matched filter, lens model, tomography and continuum break.
_ESTIMATES = frozenset({"SE", "ML", "LU", "FO", "MF", "LE", "TO", "CO"})


@lru_cache(maxsize=256)
def parse_type(text: str) -> tuple[str, bool]:
    """The type and whether it is marked ``?``, from a word such as ``spec`` or a flag of NED's.

    Raises:
        ValueError: If it is neither.
    """
    word, doubtful = re.sub(r"[\s?._-]", "", normalize("NFKC", text)).upper(), "?" in text
    for kind, words in _TYPE_WORDS.items():
        if word in words:
            return kind, doubtful
    if _NED_FLAG.fullmatch(word):
        return _type_of_flag(word[0], word[1:]), doubtful
    raise ValueError(f"expected SPEC, PHOT, IRS, UNKNOWN or a flag of NED's, got {text!r}")


def _type_of_flag(technique: str, method: str) -> str:
    """The type of a NED redshift from the letters of its flag.

    Modelled, inferred and estimated redshifts are no better than photometric ones, and count so.
    """
    if method == "PA":
        return "IRS"
    if technique == "S":
        return "SPEC"
    return "PHOT" if technique in "PMI" or method in _ESTIMATES else "UNKNOWN"

"""Literature redshifts (section 6 of the paper): their types, the default, the control sample."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from unicodedata import normalize

from ideos.pipeline.entry import Literature, Measurement
from ideos.pipeline.random_match import TOLERANCE, agree

CONTROL_SPREAD = 0.0005

# Best first.
TYPES = ("SPEC", "UNKNOWN", "IRS", "PHOT")

# What a redshift can be: a blueshift of 3000 km/s to beyond the farthest galaxy known.
Z_RANGE = (-0.01, 20.0)

_TYPE_WORDS = {
    "SPEC": ("S", "SPEC", "SPECZ", "ZSPEC", "SPECTRO", "SPECTROSCOPIC", "SPECTROSCOPY"),
    "PHOT": ("P", "PHOT", "PHOTZ", "ZPHOT", "PHOTO", "PHOTOZ", "PHOTOMETRIC", "PHOTOMETRY", "SED"),
    "IRS": ("IRS", "PAH"),
    "UNKNOWN": ("", "U", "UNK", "UNKNOWN"),
}
_NED_FLAG = re.compile(r"[SPMLIU][A-Z0-9]{2}")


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

    Modelled and inferred redshifts are no better than photometric ones, and count as such.
    """
    if method == "PA":
        return "IRS"
    return {"S": "SPEC", "P": "PHOT", "M": "PHOT", "I": "PHOT"}.get(technique, "UNKNOWN")


def summarise(measurements: Iterable[Measurement]) -> Literature:
    """Choose the default among one object's redshifts and judge how well they agree."""
    rows = [m if m.independent else replace(m, type="IRS") for m in measurements]
    if not rows:
        return Literature()
    default = rows.pop(_default_index(rows))
    everything = [default, *rows]
    spectroscopic = [m for m in everything if m.type == "SPEC"]
    return Literature(
        default=default,
        alternates=tuple(rows),
        control=default.label == "SPEC"
        and _count_separate(spectroscopic) >= 2
        and spread(spectroscopic) < CONTROL_SPREAD,
        discrepant=spread([m for m in everything if m.precise]) > TOLERANCE,
    )


def comparable(measurements: Iterable[Measurement]) -> list[Measurement]:
    """The redshifts that may confirm ours, in the order given.

    Earlier MCPL redshifts never do, and photometric ones only if there is no spectroscopic one.
    """
    rows = [m for m in measurements if m.independent]
    if any(m.type == "SPEC" for m in rows):
        return [m for m in rows if m.type != "PHOT"]
    return rows


def is_toss_up(literature: Literature) -> bool:
    """Whether a spectroscopic default owes its place only to the order of the rows.

    It does if nobody prefers it, and no more rows of its kind support it than contradict it.
    """
    default = literature.default
    if default is None or default.preferred or default.type != "SPEC":
        return False
    peers = [m for m in literature.measurements if m.label == default.label]
    return 2 * sum(agree(m.z, default.z) for m in peers) <= len(peers)


def spread(measurements: Sequence[Measurement]) -> float:
    """``(z_max - z_min) / (1 + mean z)``; 0 for fewer than two."""
    if not measurements:
        return 0.0
    z = [m.z for m in measurements]
    return (max(z) - min(z)) / (1 + sum(z) / len(z))


def _default_index(rows: Sequence[Measurement]) -> int:
    """The user's preferred row; else the better typed of their best row and NED's preferred."""

    def quality(index: int) -> tuple[bool, int]:
        return rows[index].doubtful, TYPES.index(rows[index].type)

    def best(indices: list[int]) -> list[int]:
        return sorted(indices, key=lambda i: (not rows[i].preferred, quality(i)))[:1]

    own = best([i for i, m in enumerate(rows) if m.origin != "NED"])
    if own and rows[own[0]].preferred:
        return own[0]
    return min(own + best([i for i, m in enumerate(rows) if m.origin == "NED"]), key=quality)


def _count_separate(rows: Sequence[Measurement]) -> int:
    """How many sure measurements there are: a value that one paper repeats counts once."""
    return len({(m.reference or i, m.z) for i, m in enumerate(rows) if not m.doubtful})

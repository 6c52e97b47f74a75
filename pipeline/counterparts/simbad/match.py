"""Which of SIMBAD's objects a source is, and what its type says."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ideos.pipeline.core.names import name_key
from ideos.pipeline.core.sky import separation
from ideos.pipeline.counterparts.candidates import BEAM_ARCSEC
from ideos.pipeline.counterparts.records import Identification
from ideos.pipeline.counterparts.simbad.table import SimbadObject
from ideos.pipeline.sample.source import Source

CLOSE_ARCSEC = 2.5  # the error of an IRS position, with that of a catalog
_GALAXIES = frozenset({"G", "IG", "PaG", "PoG"})
_IN_ANY_GALAXY = frozenset({"ISM", "Cl*", "As*", "PoC"})
# What SIMBAD puts before a proper name, a variable star's and a Bayer letter.
_PREFIX = re.compile(r"^(?:NAME|V\*|\*) ")


class SimbadMatch(NamedTuple):
    """An object of SIMBAD, and its distance from the source in arcsec."""

    object: SimbadObject
    separation: float

    @property
    def nature(self) -> str | None:
        """``galaxy``, ``star``, ``diffuse`` (a cloud or a cluster), or None if the type is silent.

        A supernova is filed under the stars, but those that Spitzer saw are in other galaxies.
        """
        root, *rest = (code.strip().rstrip("?") for code in self.object.path.split(">"))
        if root in _GALAXIES:
            return "galaxy"
        if root in _IN_ANY_GALAXY:
            return "diffuse"
        return "star" if root == "*" and "SN*" not in rest else None

    @property
    def names(self) -> list[str]:
        """The object's names as people write them: the main one, then from short to long."""
        others = sorted(self.object.names, key=lambda name: (len(name), name))
        return list(dict.fromkeys(map(plain_name, (self.object.main_id, *others))))

    def bears(self, name: str | None) -> bool:
        """Whether this is one of its names."""
        return name is not None and name_key(name) in map(name_key, self.names)


def plain_name(name: str) -> str:
    """A name of SIMBAD's without its padding, and without a prefix that is no part of it."""
    return _PREFIX.sub("", " ".join(name.split()))


def matches(source: Source, objects: Sequence[SimbadObject]) -> list[SimbadMatch]:
    """The objects with their distances, nearest first."""
    if source.ra is None or source.dec is None:
        return []
    found = [SimbadMatch(o, float(separation(source.ra, source.dec, o.ra, o.dec))) for o in objects]
    return sorted(found, key=lambda match: match.separation)


def best_match(
    source: Source, found: Identification, near: Sequence[SimbadMatch]
) -> SimbadMatch | None:
    """The object that bears the source's name; or else the only, or a close, galaxy or star."""
    counterpart = found.counterpart
    name = counterpart.name if counterpart else source.name
    if named := [match for match in near if match.bears(name)]:
        return named[0]
    rejected = [c.name for c in found.candidates if counterpart and c is not counterpart]
    typed = [
        match
        for match in near
        if match.nature and match.separation <= BEAM_ARCSEC and not any(map(match.bears, rejected))
    ]
    close = [match for match in typed if match.separation <= CLOSE_ARCSEC]
    galaxies = [match for match in close or typed if match.nature == "galaxy"]
    if galaxies:
        return galaxies[0] if close or len(galaxies) == 1 else None
    return close[0] if close else typed[0] if len(typed) == 1 else None

"""The catalogued objects around each source, and which of them can be its counterpart."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ideos.pipeline.core import sky
from ideos.pipeline.core.names import NameKey, name_key
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.sample.source import Source

# NED's physical types. A leading "!" marks an object of the Milky Way.
_NEVER = frozenset({"abls", "gclstr", "ggroup", "qgroup", "sn", "nova"})
_STELLAR = frozenset({"mcld", "neb", "pn", "rfn", "snr"})
_NOT_ONE_GALAXY = frozenset({"gpair", "gtrpl", "pofg", "hii", "*cl", "*ass"})
_ABSORBER = re.compile(r"\bABS\s?\d+$", re.IGNORECASE)
_FASTEST_STAR = 0.003

COARSE_ARCSEC = 7.0


def is_absorber(name: str, kind: str | None) -> bool:
    """Whether it is an absorption system: at a quasar's position, but not at its redshift."""
    return (kind or "").casefold() == "abls" or _ABSORBER.search(name) is not None


def is_eligible(candidate: Candidate) -> bool:
    """Whether it may be the source. Quasars are often typed as stars, so their redshift counts."""
    kind = (candidate.kind or "").casefold()
    if kind in _NEVER or kind.startswith("!") or is_absorber(candidate.name, kind):
        return False
    if kind not in _NOT_ONE_GALAXY and ("*" in kind or kind in _STELLAR or kind == "star"):
        return any(m.z > _FASTEST_STAR for m in candidate.measurements)
    return True


def is_one_galaxy(candidate: Candidate) -> bool:
    """False for a pair of galaxies or a part of one, which yield to a galaxy proper."""
    return (candidate.kind or "").casefold() not in _NOT_ONE_GALAXY


def is_coarse(candidate: Candidate) -> bool:
    """Whether its position may be off by more than the beam, as those of IRAS are."""
    if candidate.position_error is not None:
        return candidate.position_error >= COARSE_ARCSEC / 2
    return name_key(candidate.name)[0] == "iras"


def coordinates(things: Sequence[Source] | Sequence[Candidate]) -> tuple[list[float], list[float]]:
    """Right ascensions and declinations, NaN where unknown."""
    return (
        [math.nan if thing.ra is None else thing.ra for thing in things],
        [math.nan if thing.dec is None else thing.dec for thing in things],
    )


def observers_names(source: Source) -> list[str]:
    """The target names and labels that the observers gave."""
    names = (name for h in source.observations for name in (h.target, h.aor_label))
    return [name for name in names if name]


def placed(source: Source, objects: Sequence[Candidate]) -> list[Candidate]:
    """The objects with their separations from the source, nearest first."""
    if not objects or source.ra is None or source.dec is None:
        return list(objects)
    separations = sky.separation(source.ra, source.dec, *coordinates(objects)).tolist()
    located = [
        replace(candidate, separation=None if math.isnan(arcsec) else round(arcsec, 3))
        for candidate, arcsec in zip(objects, separations, strict=True)
    ]
    return sorted(located, key=lambda c: (c.separation is None, c.separation or 0.0, c.name))


def around(
    sources: Sequence[Source], objects: Sequence[Candidate], *, radius: float
) -> list[list[Candidate]]:
    """For each source, the objects within ``radius`` arcsec.

    Where the source or the object has no position, a shared name stands in for it.
    """
    if not sources or not objects:
        return [[] for _ in sources]
    found = sky.neighbours(*coordinates(sources), *coordinates(objects), radius=radius)
    by_name: dict[NameKey, list[int]] = defaultdict(list)
    anywhere = any(source.ra is None for source in sources)
    for index, candidate in enumerate(objects):
        if anywhere or candidate.ra is None:
            by_name[name_key(candidate.name)].append(index)
    for source, indices in zip(sources, found, strict=True) if by_name else ():
        names = (source.name or source.id, *observers_names(source))
        named = {index for name in names for index in by_name.get(name_key(name), ())}
        indices += [i for i in sorted(named) if source.ra is None or objects[i].ra is None]
    return [[objects[index] for index in indices] for indices in found]


def merged(objects: Iterable[Candidate]) -> list[Candidate]:
    """One candidate for each name. The first mention leads; later ones add what it lacks."""
    by_name: dict[NameKey, Candidate] = {}
    for candidate in objects:
        key = name_key(candidate.name)
        if first := by_name.get(key):
            position = candidate if first.ra is None else first
            candidate = replace(
                first,
                ra=position.ra,
                dec=position.dec,
                kind=first.kind or candidate.kind,
                measurements=first.measurements + candidate.measurements,
            )
        by_name[key] = candidate
    return list(by_name.values())

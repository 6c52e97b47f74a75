"""The catalogued objects around each source, and which of them can be its counterpart."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ideos.pipeline.core import sky
from ideos.pipeline.core.names import NameKey, mentions, name_key
from ideos.pipeline.core.redshifts import agree
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.sample.source import Source

# NED's physical types. Its classic service marks objects of the Milky Way with a leading "!".
# Today's does not, so a type that the Milky Way holds needs a redshift that it does not.
_NEVER = frozenset({"abls", "gclstr", "ggroup", "qgroup", "sn", "nova"})
_STELLAR = frozenset({"star", "psr", "mcld", "neb", "pn", "rfn", "snr"})
_IN_ANY_GALAXY = frozenset({"hii", "*cl", "*ass"})
_NOT_ONE_GALAXY = frozenset({"gpair", "gtrpl", "pofg"}) | _IN_ANY_GALAXY
_GALAXIES = frozenset({"g", "galaxy", "qso", "quasar", "agn", "gpair", "gtrpl", "g_lens", "q_lens"})
# These say where in the spectrum something was detected, not what it is.
_UNTYPED = frozenset(
    {"", "other", "radios", "smms", "irs", "viss", "uvs", "uves", "xrays", "gammas"}
)
_ABSORBER = re.compile(r"\bABS\s?\d+$", re.IGNORECASE)
_FASTEST_STAR = 0.003
_GALACTIC_ROTATION = 0.001

BEAM_ARCSEC = 7.0
COARSE_ARCSEC = 7.0


def is_absorber(name: str, kind: str | None) -> bool:
    """Whether it is an absorption system: at a quasar's position, but not at its redshift."""
    return (kind or "").casefold() == "abls" or _ABSORBER.search(name) is not None


def is_eligible(candidate: Candidate) -> bool:
    """Whether it may be the source."""
    kind = _kind(candidate)
    return not (kind in _NEVER or is_absorber(candidate.name, kind) or is_galactic(candidate))


def is_galactic(candidate: Candidate) -> bool:
    """Whether it may well be in the Milky Way. Quasars are often typed as stars, so z counts."""
    kind, redshifts = _kind(candidate), [m.z for m in candidate.measurements]
    if kind.startswith("!"):
        return True
    if kind in _IN_ANY_GALAXY:
        return max(redshifts, default=0) <= _GALACTIC_ROTATION
    if "*" in kind or kind in _STELLAR:
        return max(redshifts, default=0) <= _FASTEST_STAR
    # NED gives the nearest galaxies their type; a user's table need not.
    untyped = kind in _UNTYPED and candidate.origin == "NED"
    return untyped and bool(redshifts) and max(map(abs, redshifts)) <= _GALACTIC_ROTATION


def is_galaxy(candidate: Candidate) -> bool:
    """Whether the catalog calls it a galaxy, a quasar or a system of them."""
    return _kind(candidate) in _GALAXIES


def is_typed(candidate: Candidate) -> bool:
    """Whether the catalog says what it is."""
    return _kind(candidate) not in _UNTYPED


def is_bare(candidate: Candidate) -> bool:
    """Whether it is only a detection, with no type and no redshift."""
    return not is_typed(candidate) and not candidate.measurements


def yields_to(candidate: Candidate, galaxy: Candidate) -> bool:
    """Whether a pair of galaxies, or a part of one, gives way to what may be its member or whole.

    If it has a redshift, the galaxy needs one as good that agrees.
    """
    if _kind(candidate) not in _NOT_ONE_GALAXY or _kind(galaxy) in _NOT_ONE_GALAXY:
        return False
    ours, theirs = (summarise(c.measurements).default for c in (candidate, galaxy))
    if ours is None:
        return not is_bare(galaxy)
    return theirs is not None and theirs.precise >= ours.precise and agree(theirs.z, ours.z)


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


def named(source: Source, among: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that the observer named or, failing that, that bear the spectrum's name."""
    for names in (observers_names(source), [source.name or source.id]):
        if found := [c for c in among if any(mentions(name, c.name) for name in names)]:
            return found
    return []


def within(candidate: Candidate, radius: float) -> bool:
    """Whether it is known to lie within ``radius`` arcsec of the source."""
    return candidate.separation is not None and candidate.separation <= radius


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


def _kind(candidate: Candidate) -> str:
    return (candidate.kind or "").casefold()

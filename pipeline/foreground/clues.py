"""What the spectrum, the header, the position and the catalogs say of where a source lies.

A weight is ln of the factor on the odds that the source is in the foreground: in the Solar
System, the Galaxy or the Local Group. Only the spectrum's is measured. The others are judged from
how often each kind of evidence misleads, and docs/galactic.md lists them.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ideos.pipeline.core.redshifts import LOCAL_GROUP_Z
from ideos.pipeline.counterparts.candidates import BEAM_ARCSEC, is_galactic, is_galaxy, within
from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.counterparts.simbad.match import CLOSE_ARCSEC, SimbadMatch, plain_name
from ideos.pipeline.fit.kinds import GALAXY, KINDS
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.foreground.places import galactic_latitude, local_group_member
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.case import LIKELY, percent

HINT, LIKELY_SIGN, STRONG, DECISIVE = 2.0, 2.9, 5.0, 20.0
LOCAL_GROUP_MPC = 1.5
DISC_STAR_Z = 0.0003  # 90 km/s, which few stars of the Galaxy's disc exceed
PARALLAX_SIGMA = 5

_STAR_CATALOG = re.compile(
    r"(?:\*{1,2}|EM\*|Cl\*|PN) \S|(?:HD|HIP|SAO|TYC|GJ|LHS|WR)[ _]?\d|(?:BD|CD|CPD) ?[+-] ?\d", re.I
)
# These also hold quasars, BL Lacs and compact galaxies.
_MOSTLY_STARS = re.compile(r"V\* \S|GSC ?\d")
_NEW_GENERAL_CATALOGUE = re.compile(r"(?:NGC|MESSIER|M) ?\d+")

Origin = Literal["spectrum", "header", "position", "catalog", "programme"]


class Clue(NamedTuple):
    """One piece of evidence. ``text`` is a clause, with no capital and no full stop."""

    origin: Origin
    weight: float
    text: str


@dataclass(frozen=True, kw_only=True)
class SourceEvidence:
    """All that is known of one source by itself.

    Attributes:
        simbad: SIMBAD's object for it.
        nearby: All of SIMBAD's objects around it.
    """

    source: Source
    redshift: Redshift
    identification: Identification = Identification()  # noqa: RUF009
    literature: Literature = Literature()  # noqa: RUF009
    simbad: SimbadMatch | None = None
    nearby: Sequence[SimbadMatch] = ()

    @property
    def published(self) -> list[float]:
        """The source's literature redshifts, the default first."""
        own = [self.simbad.object.z] if self.simbad else []
        return [z for z in (*(m.z for m in self.literature.measurements), *own) if z is not None]

    @property
    def host(self) -> str | None:
        """The member of the Local Group that it lies in, or behind."""
        ra, dec = self.source.ra, self.source.dec
        return None if ra is None or dec is None else local_group_member(ra, dec)


def has_own_redshift(redshift: Redshift) -> bool:
    """Whether the spectrum gives a reliable one beyond the Local Group that no star explains."""
    p_outlier = redshift.p_post_outlier
    return p_outlier is not None and p_outlier < LIKELY and "near_zero" not in redshift.flags


def stated_distance(known: SourceEvidence) -> str | None:
    """A clause on the published redshift or distance that puts it beyond the Local Group."""
    if beyond := [z for z in known.published if z > LOCAL_GROUP_Z]:
        return f"it has a literature redshift of {beyond[0]:.4g}"
    distances = (header.distance_mpc or 0 for header in known.source.observations)
    if (distance := max(distances, default=0)) > LOCAL_GROUP_MPC:
        return f"the source table puts it at {distance:g} Mpc"
    return None


def clues(known: SourceEvidence) -> list[Clue]:
    """The source's own evidence. Names and types repeat each other, so the strongest speaks."""
    host, published = known.host, known.published
    is_member = host is not None and bool(published) and abs(published[0]) <= LOCAL_GROUP_Z
    labels = [*_header(known.source), *_catalogs(known)]
    found = [*_spectrum(known.redshift), *_position(known.source, host)]
    if against := [clue for clue in labels if clue.weight > 0]:
        found.append(max(against, key=lambda clue: clue.weight))
    if is_member:
        text = f"its literature redshift, {published[0]:.4g}, is that of the Local Group"
        return [*found, Clue("catalog", STRONG, text)]
    if favour := [clue for clue in labels if clue.weight < 0]:
        found.append(min(favour, key=lambda clue: clue.weight))
    elif published and DISC_STAR_Z < abs(published[0]) <= 2 * LOCAL_GROUP_Z:
        text = f"its literature redshift, {published[0]:.4g}, is more than most stars have"
        found.append(Clue("catalog", -HINT, text))
    return found


def _spectrum(redshift: Redshift) -> Iterator[Clue]:
    if (p := redshift.p_galactic) is None:
        return
    kind, chance = KINDS[redshift.kind or GALAXY], "over 99%" if p > 0.99 else percent(p)
    if "near_zero" in redshift.flags and redshift.kind in (GALAXY, "nebula", "interstellar"):
        text = f"its measured redshift, {redshift.z_post:.4f}, cannot be told from zero"
        yield Clue("spectrum", max(math.log(p / (1 - p)), 0), text)
    else:
        words = "says little" if 0.2 < p < 0.8 else f"is most like that of {kind}"
        text = f"the spectrum {words} (p_galactic {chance})"
        yield Clue("spectrum", math.log(p / (1 - p)), text)


def _header(source: Source) -> Iterator[Clue]:
    for header in source.observations:
        if header.moving:
            yield Clue("header", DECISIVE, "Spitzer tracked it as a moving target")
        for name in filter(None, (header.simbad_name, header.name, header.target)):
            if _STAR_CATALOG.match(name):
                yield Clue("header", STRONG - 1, f"{plain_name(name)} is the name of a star")
            elif _MOSTLY_STARS.match(name):
                yield Clue("header", HINT, f"{name} is from a catalog that is mostly of stars")
        own_name = header.name if "name" not in header.from_table else None
        if header.no_ned_redshift and _NEW_GENERAL_CATALOGUE.fullmatch(own_name or ""):
            text = f"NED had no redshift for {own_name}, which so bright a galaxy would have"
            yield Clue("header", STRONG - 1, text)


def _position(source: Source, host: str | None) -> Iterator[Clue]:
    if host:
        yield Clue("position", LIKELY_SIGN, f"it lies within the outline of {host}")
    elif source.ra is not None and source.dec is not None:
        latitude = abs(galactic_latitude(source.ra, source.dec))
        if latitude < 10:
            weight = LIKELY_SIGN if latitude < 5 else HINT
            yield Clue("position", weight, f"it lies {latitude:.1f}° from the Galactic plane")


def _catalogs(known: SourceEvidence) -> Iterator[Clue]:
    found = known.identification
    if found.counterpart and is_galaxy(found.counterpart):
        yield Clue("catalog", -STRONG, f"its counterpart {found.counterpart.name} is a galaxy")
    for candidate in found.candidates:
        if is_galactic(candidate) and within(candidate, found.error_radius or CLOSE_ARCSEC):
            # NED types many quasars as stars; its "!" is a considered word.
            weight = STRONG if (candidate.kind or "").startswith("!") else LIKELY_SIGN
            kind = f"of type {candidate.kind}" if candidate.kind else "with a star's velocity"
            yield Clue("catalog", weight, f"{candidate.name}, {kind}, is catalogued there")
    for match in known.nearby:
        if match.nature == "galaxy" and match.separation <= BEAM_ARCSEC:
            weight = STRONG if match is known.simbad else HINT
            yield Clue("catalog", -weight, f"SIMBAD lists the galaxy {match.names[0]} there")
    if known.simbad and known.simbad.nature != "galaxy":
        yield from _simbad(known.simbad)


def _simbad(match: SimbadMatch) -> Iterator[Clue]:
    one, is_close = match.object, match.separation <= CLOSE_ARCSEC
    listed = f"SIMBAD lists {match.names[0]}, of type {one.otype}, {match.separation:.1f}″ away"
    if one.parallax and one.parallax_err and one.parallax > PARALLAX_SIGMA * one.parallax_err:
        parallax = f"with a parallax of {one.parallax:.3g} ± {one.parallax_err:.2g} mas"
        yield Clue("catalog", STRONG + 2 if is_close else LIKELY_SIGN, f"{listed}, {parallax}")
    elif (one.z or 0) > LOCAL_GROUP_Z:
        return  # a quasar that was taken for a star, or a part of another galaxy
    elif match.nature == "star":
        is_sure = is_close and not one.otype.endswith("?")
        yield Clue("catalog", STRONG if is_sure else LIKELY_SIGN, listed)
    elif match.nature == "diffuse":  # an H II region or a cluster may be in another galaxy
        yield Clue("catalog", LIKELY_SIGN, listed)

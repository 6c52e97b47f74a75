"""The provenance that a table's header carries, in whichever format."""

from functools import lru_cache
from typing import NamedTuple

from ideos import __version__
from ideos.builder.release.data.info import (
    METHOD_BIBCODE,
    SIMULATED_NOTICE,
    SOFTWARE,
    Provenance,
    ReleaseInfo,
)
from ideos.pipeline.catalog.columns import Value, one_line


class Keyword(NamedTuple):
    """One fact: its ``name`` in ECSV and VOTable, and its FITS keyword."""

    name: str
    fits: str
    value: str | int | float | bool


def keywords(*facts: tuple[str, str, Value]) -> tuple[Keyword, ...]:
    """The facts that have a value, with text brought to one line."""
    return tuple(
        Keyword(name, fits, one_line(value) if isinstance(value, str) else value)
        for name, fits, value in facts
        if value not in (None, "")
    )


@lru_cache(maxsize=1)
def identity_keywords(info: ReleaseInfo) -> tuple[Keyword, ...]:
    """Which release a file belongs to. Rebuilding a draft leaves these as they are."""
    return keywords(
        ("simulated_data", "SIMULATE", info.simulated or None),
        ("notice", "NOTICE", " ".join(info.notices)),
        ("title", "TITLE", info.title),
        ("release", "RELEASE", info.version),
        ("software", "CREATOR", f"{SOFTWARE} {info.software_version}"),
    )


def release_keywords(info: ReleaseInfo, provenance: Provenance) -> tuple[Keyword, ...]:
    """The full header of a catalog-level table."""
    return identity_keywords(info) + keywords(
        ("date", "DATE", info.date.isoformat()),
        ("authors", "AUTHOR", "; ".join(info.authors)),
        ("licence", "LICENSE", info.licence),
        ("url", "URL", info.url),
        ("doi", "DOI", info.doi),
        ("method", "REFERENC", METHOD_BIBCODE),
        ("cassis_versions", "CASSISV", ", ".join(info.cassis_versions)),
        ("library", "LIBRARY", provenance.library),
        ("library_sha256", "LIBHASH", provenance.library_sha256),
    )


def unreleased_keywords(*, simulated: bool) -> tuple[Keyword, ...]:
    """The header of a table that belongs to no release."""
    return keywords(
        ("simulated_data", "SIMULATE", simulated or None),
        ("notice", "NOTICE", SIMULATED_NOTICE if simulated else None),
        ("software", "CREATOR", f"{SOFTWARE} {__version__}"),
    )

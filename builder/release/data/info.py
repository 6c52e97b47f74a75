"""What a release is: who made it from what, and what it holds."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ideos import __version__

DRAFT = "draft"
LATEST = "latest"
SOFTWARE = "ideos-catalog"
RELEASE_FORMAT = 2
SIMULATED_NOTICE = "SIMULATED DATA: not real observations, and not for science."
DRAFT_NOTICE = "DRAFT: may be replaced at any time, and is not to be cited."

METHOD_REFERENCE = "Hernán-Caballero et al. 2016, MNRAS 455, 1796"
METHOD_BIBCODE = "2016MNRAS.455.1796H"
CASSIS_REFERENCE = "Lebouteiller et al. 2011, ApJS 196, 8"
CASSIS_BIBCODE = "2011ApJS..196....8L"


@dataclass(frozen=True, kw_only=True)
class ReleaseInfo:
    """How a release presents itself.

    Attributes:
        version: Its folder under ``releases/``; ``DRAFT`` for the replaceable draft.
        date: The day it was first published.
        authors: Each as ``Family, Given``, or a group's name.
        licence: An SPDX identifier such as ``CC-BY-4.0``, or free text.
        site_url: The address of the site's root.
        simulated: Whether any of its spectra is simulated.
        cassis_versions: The distinct CASSIS versions of its spectra, sorted.
    """

    version: str
    date: datetime.date
    title: str
    authors: tuple[str, ...] = ()
    licence: str | None = None
    site_url: str | None = None
    doi: str | None = None
    simulated: bool = False
    cassis_versions: tuple[str, ...] = ()
    software_version: str = __version__

    @property
    def draft(self) -> bool:
        """Whether this is the replaceable draft."""
        return self.version == DRAFT

    @property
    def undated(self) -> "ReleaseInfo":
        """What a source's own files are told of the release, so that they outlast a new date."""
        return replace(self, date=datetime.date.min, cassis_versions=())

    @property
    def label(self) -> str:
        """``release 1.0``, or ``draft``."""
        return DRAFT if self.draft else f"release {self.version}"

    @property
    def url(self) -> str | None:
        """The release's permanent address, if the site's is known."""
        return f"{self.site_url.rstrip('/')}/releases/{self.version}/" if self.site_url else None

    @property
    def notices(self) -> tuple[str, ...]:
        """The warnings that every file with room for them carries."""
        return (SIMULATED_NOTICE,) * self.simulated + (DRAFT_NOTICE,) * self.draft


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """What a release was made from. Nothing here may be a local path.

    Attributes:
        settings: The settings that can change a result, as JSON values, nested or not.
        inputs: SHA-256 of every input file, used or not, by its path relative to the input.
        library: Name of the template library.
        evidence: SHA-256 of the NED snapshot and the user's tables, by their role.
    """

    settings: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, str] = field(default_factory=dict)
    library: str
    library_sha256: str
    evidence: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ReleaseFile:
    """A download. ``path`` is relative to the release, and ``size`` is in bytes."""

    path: str
    size: int
    sha256: str
    description: str


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The size of a release.

    Attributes:
        reliable: Sources with ``qf`` of 2 or 3.
        exclusions: Rows of the table of exclusions.
        status, z_source, cassis_version, z_origin: Sources by that value; no zeros.
        instrument: Sources by its name in a sentence. Format 1 has only the IRS.
        from_cassis, in_ned: Sources with a CASSIS file, and those that NED was asked about.
    """

    sources: int
    with_redshift: int
    reliable: int
    exclusions: int
    status: Mapping[str, int]
    z_source: Mapping[str, int]
    cassis_version: Mapping[str, int]
    z_origin: Mapping[str, int] = field(default_factory=dict)
    instrument: Mapping[str, int] = field(default_factory=dict)
    from_cassis: int | None = None
    in_ned: int | None = None
    uses_simbad: bool = False


@dataclass(frozen=True, kw_only=True)
class ReleaseSummary:
    """A release as the site lists it.

    Attributes:
        sequence: Its place in the order of publication, from 1.
        previous: The version that its changes are measured against.
        changes: The number of changes of each kind since ``previous``; no zeros.
        files: The catalog-level downloads, the manifest last.
        format_version: 1 if its pages are frozen with its data, 2 if they are drawn from it.
    """

    info: ReleaseInfo
    sequence: int
    previous: str | None
    counts: Counts
    changes: Mapping[str, int]
    files: tuple[ReleaseFile, ...]
    format_version: int = RELEASE_FORMAT


# Its name also puts the word into SHA256SUMS, whose format has no room for a notice.
SIMULATED_FILE = "SIMULATED.txt"

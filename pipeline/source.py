"""What was observed: observations as read, the sources made of them, and what was left out."""

import hashlib
import re
from dataclasses import dataclass

from ideos.pipeline.spectrum import Spectrum

_PORTABLE = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9_.+-]{0,78}[A-Za-z0-9_+-])?")
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d|index)(?:\..*)?", re.IGNORECASE)


def file_stem(source_id: str) -> str:
    """A name for a source's files that is safe in URLs and on every file system.

    An ordinary id is its own stem. Any other becomes its safe characters, ``~`` and a hash.
    """
    if _PORTABLE.fullmatch(source_id) and not _RESERVED.fullmatch(source_id):
        return source_id
    readable = re.sub(r"[^A-Za-z0-9+-]+", "_", source_id).strip("_+-")[:40] or "source"
    digest = hashlib.sha256(source_id.encode(errors="backslashreplace")).hexdigest()
    return f"{readable}~{digest[:12]}"


@dataclass(frozen=True, kw_only=True)
class Header:
    """What a file, or its row in a source table, says of an observation.

    Attributes:
        id: ``<AORKEY>_<POINTING>``, the source table's id, or the file's stem.
        file: Path relative to the input, with forward slashes; never absolute.
        format: Name of the reader that recognised the file.
        name: NED's or the source table's name. ``target`` is the observer's.
        ra, dec: Extraction position, degrees.
        offset: From the requested to the extraction position, arcsec.
        z, z_type: The literature redshift that came with it, as in ``Measurement``.
        extraction: ``optimal`` or ``tapered``.
        extent: Source size, arcsec.
        sample: The source table's ``set``.
        listed: Whether the id is a source table's, and so names one of the user's sources.
        flags: What the reader noticed, as keys of ``merge.SOURCE_FLAGS``.
    """

    id: str
    file: str
    sha256: str
    format: str
    name: str | None = None
    target: str | None = None
    aor_label: str | None = None
    ra: float | None = None
    dec: float | None = None
    ra_requested: float | None = None
    dec_requested: float | None = None
    offset: float | None = None
    z: float | None = None
    z_type: str | None = None
    extraction: str | None = None
    extent: float | None = None
    detection: float | None = None
    programme: int | None = None
    mjd: float | None = None
    peakup: bool | None = None
    distance_mpc: float | None = None
    cassis_version: str | None = None
    sample: str | None = None
    segments: tuple[str, ...] = ()
    simulated: bool = False
    listed: bool = False
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Observation:
    """One file: its header and its orders, not yet stitched."""

    header: Header
    spectrum: Spectrum


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One step of the stitching: ``segment`` (an order or module) brought to ``reference``.

    Attributes:
        kind: ``scale`` (a factor) or ``offset`` (Jy).
        note: Why it was not applied, or that it is the user's override.
    """

    segment: str
    reference: str
    kind: str
    value: float
    error: float | None
    applied: bool
    note: str = ""


@dataclass(frozen=True)
class Joint:
    """The wavelength (µm) where order ``blue`` gives way to order ``red``."""

    blue: str
    red: str
    wavelength: float


@dataclass(frozen=True, kw_only=True)
class Source:
    """One galaxy, with one clean spectrum.

    Attributes:
        id: The id of one of its observations, kept from release to release.
        observations: The files that were used.
        orders: The merged orders before stitching.
        spectrum: The stitched spectrum: finite, with strictly rising wavelengths.
        fingerprint: Short hash of the stitched spectrum's values.
    """

    id: str
    name: str | None
    ra: float | None
    dec: float | None
    observations: tuple[Header, ...]
    orders: Spectrum
    spectrum: Spectrum
    segments: tuple[str, ...]
    fingerprint: str
    corrections: tuple[Correction, ...] = ()
    joints: tuple[Joint, ...] = ()
    flags: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Exclusion:
    """An input, or some segments of it, that the catalog does not use.

    Attributes:
        reason: A short code such as ``unreadable`` or ``high_resolution``.
        detail: The cause in plain words.
        segments: The segments dropped; empty if the whole file was.
    """

    file: str
    reason: str
    detail: str
    id: str | None = None
    segments: tuple[str, ...] = ()

"""Observations as they are read, and the inputs that are left out."""

from dataclasses import dataclass

from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.spectrum import Spectrum

# The parts of one observation, such as its nods or the rows of a small map, lie within this.
PART_ARCSEC = 60.0


@dataclass(frozen=True, kw_only=True)
class Header:
    """What a file, or its row in a source table, says of an observation.

    Attributes:
        id: ``<AORKEY>_<POINTING>``, the source table's id, or the file's stem.
        file: Path relative to the input, with forward slashes; never absolute.
        format: Name of the reader that recognised the file.
        name: NED's or the source table's name. ``target`` is the observer's.
        several_matches: CASSIS found several objects here, and ``name`` and ``z`` are of one.
        ra, dec: Extraction position, degrees.
        offset: From the requested to the extraction position, arcsec.
        z, z_type: The literature redshift that came with it, as in ``Measurement``.
        extraction: ``optimal`` or ``tapered``.
        extent: Source size, arcsec.
        sample: The source table's ``set``.
        listed: Whether the id is a source table's, and so names one of the user's sources.
        from_table: The fields that the source table's row gave.
        instrument: The name of what took it.
        part_of: What the files of one observation share, where each holds an order or a band.
        aliases: The source table's other names, and the file's own name and AOR that it replaced.
        notes: Sentences for the user on what the reader dropped or assumed.
        flags: What the reader noticed, as keys of ``merge.SOURCE_FLAGS``.
        simbad_name: SIMBAD's name for an object at this position, as CASSIS found it.
        moving: Whether the telescope tracked a body of the Solar System.
        no_ned_redshift: CASSIS found just one object in NED here, and it had no redshift.
        kind: The source table's word for what it is. Only training and validation read it.
        visit: A JWST observation, which may be of many sources; ``slitlet`` then says which.
        single_exposure: Whether it is one of the exposures that JWST's pipeline goes on to combine.
    """

    id: str
    file: str
    sha256: str
    format: str
    name: str | None = None
    several_matches: bool = False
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
    from_table: tuple[str, ...] = ()
    instrument: str = IRS.name
    part_of: str | None = None
    notes: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    simbad_name: str | None = None
    moving: bool = False
    no_ned_redshift: bool = False
    kind: str | None = None
    visit: str | None = None
    slitlet: str | None = None
    single_exposure: bool = False


@dataclass(frozen=True)
class Observation:
    """One file: its header and its orders, not yet stitched."""

    header: Header
    spectrum: Spectrum


@dataclass(frozen=True, kw_only=True)
class Exclusion:
    """An input, or some segments of it, that the catalog does not use.

    Attributes:
        reason: A short code such as ``unreadable`` or ``high_resolution``.
        detail: The cause in plain words.
        segments: The segments dropped; empty if the whole file was.
        source, name, ra, dec, programme, kind, p_galactic: Of a source that was set aside.
    """

    file: str
    reason: str
    detail: str
    id: str | None = None
    segments: tuple[str, ...] = ()
    source: str | None = None
    name: str | None = None
    ra: float | None = None
    dec: float | None = None
    programme: int | None = None
    kind: str | None = None
    p_galactic: float | None = None

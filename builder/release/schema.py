"""What a release stores of each source in ``records.jsonl.gz``: all that its pages are drawn from.

After a line with the format version, each line of the file is a ``Record``. Releases keep these for
ever, so a field here is never renamed or removed, and a new one has a default. A record is filled
from the pipeline's attributes of the same names; if one of those is renamed, give its field here
the new name as a ``validation_alias``, beside the old.
"""

from pydantic import BaseModel, ConfigDict

from ideos.pipeline.core.redshifts import MCPL_REFERENCES

RECORDS = "records.jsonl.gz"


class Stored(BaseModel):
    """A part of a record."""

    model_config = ConfigDict(frozen=True, from_attributes=True)


class StoredObservation(Stored):
    """An input file, and what its header or its row in a source table said."""

    id: str
    file: str
    sha256: str
    format: str
    name: str | None
    several_matches: bool
    target: str | None
    aor_label: str | None
    ra: float | None
    dec: float | None
    ra_requested: float | None
    dec_requested: float | None
    offset: float | None
    z: float | None
    z_type: str | None
    extraction: str | None
    extent: float | None
    detection: float | None
    programme: int | None
    mjd: float | None
    peakup: bool | None
    distance_mpc: float | None
    cassis_version: str | None
    sample: str | None
    segments: tuple[str, ...]
    simulated: bool
    listed: bool
    flags: tuple[str, ...]
    from_table: tuple[str, ...]
    instrument: str
    part_of: str | None
    notes: tuple[str, ...]
    aliases: tuple[str, ...]
    simbad_name: str | None = None


class StoredCorrection(Stored):
    """A scale, or an offset in Jy, that brings ``segment`` to ``reference``."""

    segment: str
    reference: str
    kind: str
    value: float
    error: float | None
    applied: bool
    note: str


class StoredJoint(Stored):
    """Where one order gives way to the next, in µm."""

    blue: str
    red: str
    wavelength: float


class StoredSource(Stored):
    """A source's identity and files, and how its spectrum was stitched."""

    id: str
    name: str | None
    ra: float | None
    dec: float | None
    observations: tuple[StoredObservation, ...]
    segments: tuple[str, ...]
    fingerprint: str
    corrections: tuple[StoredCorrection, ...]
    joints: tuple[StoredJoint, ...]
    flags: tuple[str, ...]


class StoredPeak(Stored):
    """A redshift, and its share of Q(z) or of the posterior."""

    z: float
    share: float


class StoredRedshift(Stored):
    """The fit's results. The numbers are the catalog's columns, before rounding."""

    z_max: float
    z_irs: float | None
    z_irs_err: float | None
    gamma: float | None
    r_ratio: float | None
    a_param: float | None
    p_005: float | None
    p_05: float | None
    z_post: float | None
    z_post_err: float | None
    p_post_outlier: float | None
    snr: float | None
    rogue_count: int | None
    flags: tuple[str, ...]
    peaks: tuple[StoredPeak, ...]
    alternatives: tuple[StoredPeak, ...]
    kind: str | None = None
    p_galactic: float | None = None


class StoredMeasurement(Stored):
    """A literature redshift."""

    z: float
    type: str
    error: float | None
    doubtful: bool
    reference: str | None
    preferred: bool
    origin: str

    @property
    def label(self) -> str:
        """The type as the catalog spells it, such as ``SPEC?``."""
        return self.type + "?" * self.doubtful

    @property
    def is_benchmark(self) -> bool:
        """Whether it can test a measured redshift: it is precise, undoubted and not MCPL's own."""
        is_mcpl = any(code in (self.reference or "") for code in MCPL_REFERENCES)
        return self.type in ("SPEC", "UNKNOWN") and not self.doubtful and not is_mcpl


class StoredCandidate(Stored):
    """A catalogued object near the source. Distances are in arcsec."""

    name: str
    ra: float | None
    dec: float | None
    separation: float | None
    kind: str | None
    origin: str
    measurements: tuple[StoredMeasurement, ...]
    position_error: float | None


class StoredIdentification(Stored):
    """The counterpart, and how it was chosen among the candidates."""

    counterpart: StoredCandidate | None
    candidates: tuple[StoredCandidate, ...]
    method: str
    ambiguous: bool
    error_radius: float | None
    rivals: tuple[float, ...]
    reasoning: tuple[str, ...]
    flags: tuple[str, ...]


class StoredLiterature(Stored):
    """The source's literature redshifts."""

    default: StoredMeasurement | None
    alternates: tuple[StoredMeasurement, ...]
    control: bool
    discrepant: bool

    @property
    def measurements(self) -> tuple[StoredMeasurement, ...]:
        """The default, then the alternates."""
        return (self.default, *self.alternates) if self.default else self.alternates


class StoredVerdict(Stored):
    """The adopted redshift and its status, with the reasoning in sentences."""

    rule: str
    qf: int
    z_final: float | None
    z_final_err: float | None
    z_source: str | None
    z_origin: str | None
    status: str | None
    z_irs_alt: float | None
    alt_rank: int | None
    p_random: float | None
    reasoning: tuple[str, ...]
    needs_review: bool
    doubt: float
    flags: tuple[str, ...]


class StoredDecision(Stored):
    """A reviewer's decision that is in force."""

    id: str
    reviewer: str
    z: float | None
    inconclusive: bool
    counterpart: str | None
    comment: str
    date: str | None
    fingerprint: str | None
    galactic: bool | None = None


class StoredObservables(Stored):
    """The source's row of the observables, before rounding."""

    values: dict[str, float | str | None]
    flags: tuple[str, ...]


class StoredScreening(Stored):
    """Whether it is a ``galaxy`` or ``doubtful``, and a sentence on why if that was in question."""

    outcome: str = "galaxy"
    evidence: str = ""


class StoredEntry(Stored):
    """Everything that was concluded of a source."""

    source: StoredSource
    redshift: StoredRedshift
    identification: StoredIdentification
    literature: StoredLiterature
    verdict: StoredVerdict
    decisions: tuple[StoredDecision, ...]
    in_training: bool
    observables: StoredObservables | None
    screening: StoredScreening = StoredScreening()
    simbad_names: tuple[str, ...] = ()
    same_position: tuple[str, ...] = ()

    @property
    def name(self) -> str | None:
        """The counterpart's name, or else the one that came with the spectrum."""
        counterpart = self.identification.counterpart
        return counterpart.name if counterpart else self.source.name


class StoredInstrument(Stored):
    """The spectrograph, as the fit was given it. Wavelengths are in µm."""

    name: str
    label: str
    usable: tuple[float, float]
    edges: tuple[float, ...]
    bands: tuple[str, ...]
    segment_pieces: tuple[int, ...]
    resolving_power: tuple[tuple[float, float], ...]
    teardrop: tuple[float, float] | None
    noisy_beyond: float | None
    calibrated: bool


class Record(Stored):
    """One line of the file.

    Attributes:
        preview: The spectrum as a ``thumbnail``.
        plots: The parts that its file of plot data holds.
        shape: Its ``similar.rest_shape``, in hexadecimal; empty without a reliable redshift.
    """

    entry: StoredEntry
    instrument: StoredInstrument
    preview: str
    plots: tuple[str, ...]
    shape: str = ""

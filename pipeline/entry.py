"""What is concluded about a source: its counterpart, literature, review and verdict."""

from dataclasses import dataclass

from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.source import Exclusion, Source

# The papers whose redshifts were themselves measured by MCPL on IRS spectra.
MCPL_REFERENCES = ("2012MNRAS.427..816H", "2016MNRAS.455.1796H")


@dataclass(frozen=True, kw_only=True, slots=True)
class Measurement:
    """One literature redshift.

    Attributes:
        type: ``SPEC``, ``PHOT``, ``IRS`` or ``UNKNOWN``.
        doubtful: NED's ``?``.
        origin: ``NED``, ``header`` or ``table``.
    """

    z: float
    type: str
    error: float | None = None
    doubtful: bool = False
    reference: str | None = None
    preferred: bool = False
    origin: str = "table"

    @property
    def label(self) -> str:
        """The type as the catalog spells it, such as ``SPEC?``."""
        return self.type + "?" * self.doubtful

    @property
    def independent(self) -> bool:
        """False for an earlier MCPL redshift, which cannot confirm ours."""
        return not self.reference or not any(code in self.reference for code in MCPL_REFERENCES)

    @property
    def precise(self) -> bool:
        """Whether it is, or may be, spectroscopic: most of NED's untyped redshifts are."""
        return self.type in ("SPEC", "UNKNOWN")


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A catalogued object near a source.

    Attributes:
        separation, position_error: arcsec.
        kind: NED's physical type, such as ``G`` or ``QSO``.
        origin: ``NED``, ``table`` or ``photometric``.
    """

    name: str
    ra: float | None = None
    dec: float | None = None
    separation: float | None = None
    kind: str | None = None
    origin: str = "NED"
    measurements: tuple[Measurement, ...] = ()
    position_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class Identification:
    """The counterpart, the candidates (nearest first) and how it was chosen.

    Attributes:
        method: A key of ``identify.METHODS``.
        error_radius: Of the source's position, 2σ, arcsec.
        rivals: The redshifts of all the candidates, if the redshift chose among them.
        reasoning: Sentences that explain the choice.
    """

    counterpart: Candidate | None = None
    candidates: tuple[Candidate, ...] = ()
    method: str = "not_searched"
    ambiguous: bool = False
    error_radius: float | None = None
    rivals: tuple[float, ...] = ()
    reasoning: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Literature:
    """The counterpart's redshifts: the default, the others, and how well they agree."""

    default: Measurement | None = None
    alternates: tuple[Measurement, ...] = ()
    control: bool = False
    discrepant: bool = False

    @property
    def measurements(self) -> tuple[Measurement, ...]:
        """The default, then the alternates."""
        return (self.default, *self.alternates) if self.default else self.alternates


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A person's inspection of a source.

    Attributes:
        z: The visual redshift; None if inconclusive or only the counterpart was chosen.
        counterpart: The name of the chosen candidate, or ``none`` for none of them.
        fingerprint: ``Source.fingerprint`` of the spectrum that was inspected.
    """

    id: str
    reviewer: str
    z: float | None = None
    inconclusive: bool = False
    counterpart: str | None = None
    comment: str = ""
    date: str | None = None
    fingerprint: str | None = None


@dataclass(frozen=True, kw_only=True)
class Review:
    """The decisions in force for one source, and what they amount to.

    Attributes:
        z, inconclusive, counterpart: As in ``Decision``; unset where reviewers conflict.
        conflict: The reviewers' disagreement in words, if there is one.
        stale: The spectrum has changed since it was inspected.
    """

    decisions: tuple[Decision, ...] = ()
    z: float | None = None
    inconclusive: bool = False
    counterpart: str | None = None
    conflict: str | None = None
    stale: bool = False

    @property
    def reviewers(self) -> str:
        """Who judged the redshift, for use in a sentence."""
        judges = (d.reviewer for d in self.decisions if d.z is not None or d.inconclusive)
        return " and ".join(dict.fromkeys(judges)) or "A reviewer"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The outcome of the verification; the values are the catalog columns of the same names.

    Attributes:
        reasoning: Sentences that explain the outcome, with the numbers.
        doubt: 0 to 1, the order of the review queue.
    """

    rule: str
    qf: int = 0
    z_final: float | None = None
    z_final_err: float | None = None
    z_source: str | None = None
    status: str | None = None
    z_irs_alt: float | None = None
    alt_rank: int | None = None
    p_random: float | None = None
    reasoning: tuple[str, ...] = ()
    needs_review: bool = False
    doubt: float = 0.0
    flags: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Entry:
    """Everything known of one source: a row of the catalog and a page of the site."""

    source: Source
    redshift: Redshift
    identification: Identification
    literature: Literature
    verdict: Verdict
    decisions: tuple[Decision, ...] = ()
    in_training: bool = False

    @property
    def name(self) -> str | None:
        """The counterpart's name, or else the one that came with the spectrum."""
        counterpart = self.identification.counterpart
        return counterpart.name if counterpart else self.source.name

    @property
    def flags(self) -> tuple[str, ...]:
        """The flags of every stage."""
        return self.source.flags + self.redshift.flags + self.verdict.flags


@dataclass(frozen=True)
class Catalog:
    """The entries, in id order, and the inputs that were left out."""

    entries: tuple[Entry, ...]
    exclusions: tuple[Exclusion, ...] = ()

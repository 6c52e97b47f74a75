"""The objects near a source, which of them it is, and what is published of it."""

from dataclasses import dataclass

from ideos.pipeline.core.redshifts import Measurement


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

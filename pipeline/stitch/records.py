"""What stitching did to a spectrum."""

from dataclasses import dataclass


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

"""What reviewers decided, and the outcome of the verification."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Decision:
    """A person's inspection of a source; or a word on a programme, under ``programme_id``.

    Attributes:
        z: The visual redshift; None if inconclusive or only the counterpart was chosen.
        counterpart: The name of the chosen candidate, or ``none`` for none of them.
        fingerprint: ``Source.fingerprint`` of the spectrum that was inspected.
        galactic: Whether it is in the Galaxy or the Local Group, if the reviewer said.
    """

    id: str
    reviewer: str
    z: float | None = None
    inconclusive: bool = False
    counterpart: str | None = None
    comment: str = ""
    date: str | None = None
    fingerprint: str | None = None
    galactic: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Review:
    """The decisions in force for one source, and what they amount to.

    Attributes:
        z, inconclusive, counterpart, galactic: As in ``Decision``; unset where reviewers conflict.
        conflict: The reviewers' disagreement in words, if there is one.
        stale: The spectrum has changed since it was inspected.
    """

    decisions: tuple[Decision, ...] = ()
    z: float | None = None
    inconclusive: bool = False
    counterpart: str | None = None
    conflict: str | None = None
    stale: bool = False
    galactic: bool | None = None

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
    z_origin: str | None = None
    status: str | None = None
    z_irs_alt: float | None = None
    alt_rank: int | None = None
    p_random: float | None = None
    reasoning: tuple[str, ...] = ()
    needs_review: bool = False
    doubt: float = 0.0
    flags: tuple[str, ...] = ()

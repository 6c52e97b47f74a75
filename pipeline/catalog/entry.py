"""All that the stages conclude of a source, and the catalog of them."""

from dataclasses import dataclass, field

from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.fit.result import Model, Redshift
from ideos.pipeline.foreground.screen import Screening
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.records import Decision, Verdict


@dataclass(frozen=True, kw_only=True)
class Entry:
    """Everything known of one source: a row of the catalog and a page of the site.

    Attributes:
        same_position: The ids of the other sources of the catalog that lie where it does.
    """

    source: Source
    redshift: Redshift
    identification: Identification
    literature: Literature
    verdict: Verdict
    decisions: tuple[Decision, ...] = ()
    in_training: bool = False
    observables: Observables | None = None
    adopted_model: Model | None = None
    screening: Screening = field(default_factory=Screening)
    simbad_names: tuple[str, ...] = ()
    same_position: tuple[str, ...] = ()

    @property
    def name(self) -> str | None:
        """The counterpart's name, or else the one that came with the spectrum."""
        counterpart = self.identification.counterpart
        return counterpart.name if counterpart else self.source.name

    @property
    def flags(self) -> tuple[str, ...]:
        """The flags of every stage."""
        shared = ("shared_position",) * bool(self.same_position)
        return self.source.flags + shared + self.redshift.flags + self.verdict.flags

    @property
    def is_set_aside(self) -> bool:
        """Whether it is in the foreground, and so has no place in the catalog."""
        return self.screening.outcome == "set_aside"

    @property
    def screening_flags(self) -> tuple[str, ...]:
        """What a table with a row for every source says of its screening."""
        return {"set_aside": ("set_aside",), "doubtful": ("maybe_galactic",)}.get(
            self.screening.outcome, ()
        )

    def exclusions(self) -> list[Exclusion]:
        """A row for each file of a source that is set aside."""
        return [
            Exclusion(
                file=header.file,
                id=header.id,
                reason=self.screening.reason or "",
                detail=self.screening.evidence,
                name=self.name or header.simbad_name,
                ra=self.source.ra,
                dec=self.source.dec,
                programme=header.programme,
                source=self.source.id,
                kind=self.redshift.kind,
                p_galactic=self.redshift.p_galactic,
            )
            for header in self.source.observations
        ]


@dataclass(frozen=True)
class Catalog:
    """The galaxies in id order, and the inputs that were left out.

    Attributes:
        set_aside: The sources in the foreground, whose files are among the ``exclusions``.
        warnings: What the curator should hear.
        unmatched_decisions: The ids that decisions name, and that no input has.
    """

    entries: tuple[Entry, ...]
    exclusions: tuple[Exclusion, ...] = ()
    set_aside: tuple[Entry, ...] = ()
    warnings: tuple[str, ...] = ()
    unmatched_decisions: tuple[str, ...] = ()

    @property
    def every_entry(self) -> list[Entry]:
        """The entries of the galaxies and of the sources set aside, in id order."""
        return sorted((*self.entries, *self.set_aside), key=lambda entry: entry.source.id)

    @property
    def simulated(self) -> bool:
        """Whether any spectrum is, set aside or not."""
        return any(entry.source.simulated for entry in (*self.entries, *self.set_aside))

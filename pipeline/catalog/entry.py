"""All that the stages conclude of a source, and the catalog of them."""

from dataclasses import dataclass

from ideos.pipeline.counterparts.records import Identification, Literature
from ideos.pipeline.fit.result import Model, Redshift
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.records import Decision, Verdict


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
    observables: Observables | None = None
    adopted_model: Model | None = None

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

"""What may stop a build that nobody watches, and what it says before it writes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from ideos.builder.process.sample import lost_inputs
from ideos.builder.release.audit.losses import Loss
from ideos.builder.release.data.changes import KINDS
from ideos.builder.release.data.info import ReleaseSummary
from ideos.builder.release.store.ownership import some_of
from ideos.builder.release.store.publication import Publication
from ideos.builder.runtime.messages import counted, exclusion_lines
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.inputs.records import Exclusion

LARGE_LOSS = 10  # percent
_UNREADABLE = ("unreadable", "duplicate_id")


@dataclass(frozen=True, kw_only=True)
class Guards:
    """The options of ``ideos build`` that refuse to publish. Each check raises ``IdeosError``.

    Attributes:
        max_loss: Percent.
        fail_on: Any of ``unreadable`` and ``unmatched-decision``.
    """

    strict: bool = False
    require_site: bool = False
    max_loss: float | None = None
    fail_on: Collection[str] = ()

    def check_site(self, transaction: Publication) -> None:
        """Refuse a folder that has lost its releases, whose names would be given again."""
        if not self.require_site:
            return
        there = transaction.summaries
        gone = [one.version for one in transaction.history.values() if one.version not in there]
        if not there or (gone and not transaction.earlier and not transaction.existing):
            raise IdeosError(
                f"--require-site: {transaction.root} holds no release, so nothing was published."
                " Fetch the site into it first."
            )

    def check_inputs(self, exclusions: Sequence[Exclusion]) -> None:
        """Refuse to leave out inputs."""
        option, lost = "--strict", lost_inputs(exclusions) if self.strict else []
        if not lost and "unreadable" in self.fail_on:
            option, lost = "--fail-on", [one for one in exclusions if one.reason in _UNREADABLE]
        if lost:
            causes = "".join(f"\n  {line}" for line in exclusion_lines(lost))
            count = counted(len(lost), "input")
            raise IdeosError(f"{option}: nothing was published, with {count} left out:{causes}")

    def check_decisions(self, catalog: Catalog) -> None:
        """Refuse a decision that applies to nothing, as one with a mistyped id."""
        if "unmatched-decision" in self.fail_on and (ids := list(catalog.unmatched_decisions)):
            raise IdeosError(
                f"--fail-on: nothing was published, since decisions name {counted(len(ids), 'id')}"
                f" that no input has: {some_of(ids)}"
            )

    def check_losses(self, previous: str, losses: Sequence[Loss]) -> None:
        """Refuse to lose too much of the last release."""
        if self.max_loss is not None and (
            over := [str(x) for x in losses if x.percent > self.max_loss]
        ):
            raise IdeosError(
                f"--max-loss {self.max_loss:g}: nothing was published, since of release {previous}"
                f" it would lose {', and '.join(over)}."
            )


def change_sentence(summary: ReleaseSummary) -> str:
    """What a release changes, in a line."""
    counts = "; ".join(f"{KINDS[kind].lower()}: {count}" for kind, count in summary.changes.items())
    return f"Changes since {summary.previous}: {counts or 'none in a source, redshift or status'}."


def loss_warnings(previous: str, losses: Sequence[Loss]) -> Iterator[str]:
    """A sentence on each large loss."""
    for loss in losses:
        if loss.percent > LARGE_LOSS:
            yield f"This build loses {loss} of release {previous}; --max-loss would refuse that."

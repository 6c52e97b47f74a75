"""``ideos ned``: a dated snapshot of NED's objects and redshifts around every source."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import click

from ideos.builder.commands.options import input_argument, jobs_option
from ideos.builder.runtime.messages import counted, printable
from ideos.pipeline.core.errors import IdeosError, InputError

_SHOWN = 10
_RESUME = "The answers so far are kept: run the same command again to go on."

# Seconds for a source: two queries answered at once, to three that take a second each.
_QUICK, _SLOW = 2, 6
_NOTIFY_HOURS = 6


@click.command("ned")
@input_argument
@click.option("--refresh", is_flag=True, help="Ask again what the last snapshot already answers.")
@click.option("--all", "everything", is_flag=True, help="Ask about the sources set aside, too.")
@click.option("--url", metavar="URL", help="NED's address, in place of the project's setting.")
@jobs_option
def command(
    input_path: Path, refresh: bool, everything: bool, url: str | None, jobs: int | None
) -> None:
    """Fetch counterparts and redshifts from NED into a snapshot.

    It sends one query a second, and can be stopped and started again. It skips the sources that
    a build would set aside, so run `ideos simbad` first.
    """
    from ideos.builder.process.catalog import make_catalog
    from ideos.builder.process.sample import load_sample
    from ideos.builder.project.project import load_project
    from ideos.builder.runtime.cache import Runner
    from ideos.builder.runtime.progress import track
    from ideos.pipeline.counterparts.ned.client import NedClient
    from ideos.pipeline.counterparts.ned.fetch import Pending, update_snapshot
    from ideos.pipeline.counterparts.ned.options import ACKNOWLEDGEMENT

    project = load_project(input_path)
    try:
        options = replace(project.settings.ned, url=url) if url else project.settings.ned
    except IdeosError as error:
        raise click.UsageError(f"--{error}") from None
    if project.snapshots.is_file():
        cause = "the project is pinned to this snapshot; set [inputs] ned to a folder to add one"
        raise InputError(project.snapshots, cause)
    runner, evidence = Runner(jobs), project.evidence()
    sample = load_sample(project, runner)
    if all(source.ra is None for source in sample.sources):
        raise InputError(input_path, "no source has a position, so there is nothing to ask NED")
    set_aside = {e.source.id for e in make_catalog(sample, project, evidence, runner).set_aside}
    sources = [source for source in sample.sources if everything or source.id not in set_aside]
    located = [source for source in sources if source.ra is not None]
    if set_aside and not everything:
        click.echo(
            f"Sources set aside as not galaxies, which --all adds: {len(set_aside)}.", err=True
        )
    if not located:
        click.echo("No galaxy has a position, so there is nothing to ask NED.")
        return
    if unlocated := len(sources) - len(located):
        click.echo(f"Sources left out for want of a position: {unlocated}.", err=True)

    def announced(work: list[Pending]) -> Iterable[Pending]:
        if work:
            click.echo(forecast(len(work)), err=True)
        return track(work, "Asking NED", len(work))

    try:
        outcome = update_snapshot(
            project.snapshots,
            located,
            NedClient(options),
            radius=project.settings.verification.far_arcsec,
            beam=project.settings.verification.beam_arcsec,
            chosen=evidence.chosen,
            refresh=refresh,
            track=announced,
        )
    except KeyboardInterrupt:
        raise IdeosError(f"interrupted. {_RESUME}") from None

    for source_id, cause in list(outcome.failures.items())[:_SHOWN]:
        click.echo(printable(f"{source_id}: {cause}"), err=True)
    if outcome.outage or outcome.path is None:
        raise IdeosError(f"NED is not answering, so there is no new snapshot. {_RESUME}")
    if not outcome.asked:
        click.echo(f"{outcome.path} already covers every source. --refresh asks NED again.")
        return
    answered = outcome.asked - len(outcome.failures)
    click.echo(f"NED answered for {answered} of {outcome.asked} sources: {outcome.path}")
    click.echo(f"NED asks for this acknowledgement: {ACKNOWLEDGEMENT}")
    if outcome.failures:
        raise IdeosError(f"sources left unanswered: {len(outcome.failures)}. {_RESUME}")


def forecast(sources: int) -> str:
    """How long it takes to ask about so many sources."""
    quick, slow = _QUICK * sources, _SLOW * sources
    unit, seconds = ("hours", 3600) if quick >= 3600 else ("minutes", 60)
    span = f"about {max(round(quick / seconds), 1)} to {round(slow / seconds)} {unit}"
    words = f"Asking NED about {counted(sources, 'source')} will take "
    words += f"{span if slow >= 120 else 'under two minutes'}, at one query a second."
    if slow > _NOTIFY_HOURS * 3600:
        words += f" NED asks to be told before a run of over {_NOTIFY_HOURS} hours."
    return words

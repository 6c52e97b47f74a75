"""What several commands print."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.runtime.messages import counted, exclusion_lines, printable, quoted

if TYPE_CHECKING:
    from ideos.builder.build import BuildReport


def show_warnings(warnings: Iterable[str]) -> None:
    """Print each on standard error."""
    for warning in warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)


def waiting(site: Path) -> Callable[[], None]:
    """What to call when another command holds the site."""
    return lambda: click.echo(f"Waiting for another command to finish with {site}...", err=True)


def show_report(report: "BuildReport", site: Path, *, dry_run: bool = False) -> None:
    """Print what was left out, the warnings and the outcome."""
    info, counts = report.summary.info, report.summary.counts
    for line in exclusion_lines(report.exclusions):
        click.echo(f"Left out: {line}", err=True)
    show_warnings(report.warnings)
    name = "Draft" if info.draft else f"Release {info.version}"
    outcome = {
        "published": "written" if info.draft else "published",
        "unchanged": "unchanged",
        "repaired": "unchanged, and the site's files renewed",
    }[report.outcome]
    sources = counted(counts.sources, "simulated source" if info.simulated else "source")
    click.echo(
        f"{name} {'would be ' * dry_run}{outcome}: {sources},"
        f" {counts.with_redshift} with a redshift, {counts.reliable} reliable"
        f" ({report.fitted} fitted in this run)."
    )
    if report.set_aside:
        click.echo(f"Set aside as not galaxies: {counted(report.set_aside, 'source')}.")
    if dry_run:
        changes = ", ".join(f"{kind} {count}" for kind, count in report.summary.changes.items())
        if report.summary.previous:
            click.echo(f"Changes since {report.summary.previous}: {changes or 'none'}.")
        click.echo("This was a dry run: nothing was written.")
    elif counts.exclusions:
        table = site / "releases" / info.version / "exclusions.csv"
        click.echo(f"{counted(counts.exclusions, 'exclusion')}, with reasons: {table}")


def show_where(report: "BuildReport", site: Path) -> None:
    """Print what to open."""
    click.echo(f"Open {site / report.home} in a browser, or run: ideos serve {quoted(site)}")

"""What several commands print."""

from collections.abc import Iterable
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


def show_report(report: "BuildReport", site: Path) -> None:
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
        f"{name} {outcome}: {sources}, {counts.with_redshift} with a redshift,"
        f" {counts.reliable} reliable ({report.fitted} fitted in this run)."
    )
    unset = [key for key in ("authors", "licence") if not getattr(info, key)]
    if unset and report.outcome == "published" and not info.draft:
        click.echo(f"It names no {' or '.join(unset)}: an archive needs them, from ideos.toml.")
    if report.exclusions:
        table = site / "releases" / info.version / "exclusions.csv"
        click.echo(f"{counted(len(report.exclusions), 'exclusion')}, with reasons: {table}")


def show_where(report: "BuildReport", site: Path) -> None:
    """Print what to open."""
    click.echo(f"Open {site / report.home} in a browser, or run: ideos serve {quoted(site)}")

"""What several commands print."""

import json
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


def show_status(sentence: str) -> None:
    """Print what a command meets as it takes hold of a site."""
    click.echo(printable(sentence), err=True)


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
        if report.summary.previous and report.outcome != "unchanged":
            click.echo(f"Changes since {report.summary.previous}: {changes or 'none'}.")
        click.echo("This was a dry run: nothing was written.")
    elif counts.exclusions:
        table = site / "releases" / info.version / "exclusions.csv"
        click.echo(f"{counted(counts.exclusions, 'exclusion')}, with reasons: {table}")


def show_json(report: "BuildReport", notices: Iterable[str], *, dry_run: bool) -> None:
    """Print the outcome for a script, and the warnings as usual."""
    show_warnings(report.warnings)
    summary = report.summary
    outcome = {
        "outcome": report.outcome,
        "version": summary.info.version,
        "previous": summary.previous,
        "dry_run": dry_run,
        "simulated": summary.info.simulated,
        "counts": {
            key: getattr(summary.counts, key)
            for key in ("sources", "with_redshift", "reliable", "exclusions")
        }
        | {key: getattr(report, key) for key in ("set_aside", "fitted", "to_review")},
        "changes": summary.changes,
        "losses": {
            loss.what.replace(" ", "_"): {"lost": loss.lost, "of": loss.of}
            for loss in report.losses
        },
        "left_out": [
            {"file": e.file, "reason": e.reason, "detail": e.detail} for e in report.exclusions
        ],
        "warnings": [*notices, *report.warnings],
        "home": report.home,
    }
    click.echo(json.dumps(outcome, indent=1))


def show_where(report: "BuildReport", site: Path) -> None:
    """Print what to open."""
    click.echo(f"Open {site / report.home} in a browser, or run: ideos serve {quoted(site)}")

"""``ideos build``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.commands.options import input_argument, jobs_option, strict_option

if TYPE_CHECKING:
    from ideos.builder.build import BuildReport


def _checked_version(_: click.Context, __: click.Parameter, version: str | None) -> str | None:
    from ideos.builder.release.versions import check_version
    from ideos.pipeline.errors import IdeosError

    try:
        if version is not None:
            check_version(version)
    except IdeosError as error:
        raise click.UsageError(str(error)) from error
    return version


@click.command("build")
@input_argument
@click.option(
    "--out",
    "site",
    required=True,
    metavar="SITE",
    type=click.Path(file_okay=False, path_type=Path),
    help="The site's folder: new, empty, or one that earlier builds wrote.",
)
@click.option(
    "--release",
    "version",
    metavar="V",
    callback=_checked_version,
    help="Publish version V, for good. Without it the build is a replaceable draft.",
)
@jobs_option
@strict_option
def command(
    input_path: Path, site: Path, version: str | None, jobs: int | None, strict: bool
) -> None:
    """Build the catalog, a release and the site."""
    from ideos.builder.build import build_site
    from ideos.builder.messages import counted, quoted
    from ideos.builder.project import load_project

    report = build_site(
        load_project(input_path),
        site,
        version=version,
        jobs=jobs,
        strict=strict,
        on_wait=lambda: click.echo(f"Waiting for another build of {site}...", err=True),
    )
    show_report(report, site)
    if report.to_review:
        queue = counted(report.to_review, "source")
        click.echo(f"To inspect {queue} by eye: ideos review {quoted(input_path)}")
    show_where(site)


def show_report(report: "BuildReport", site: Path) -> None:
    """Print what was left out, the warnings and the outcome."""
    from ideos.builder.messages import counted, exclusion_lines, printable

    info, counts = report.summary.info, report.summary.counts
    for line in exclusion_lines(report.exclusions):
        click.echo(f"Left out: {line}", err=True)
    for warning in report.warnings:
        click.echo(f"Warning: {printable(warning)}", err=True)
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
    if report.exclusions:
        table = site / "releases" / info.version / "exclusions.csv"
        click.echo(f"{counted(len(report.exclusions), 'exclusion')}, with reasons: {table}")


def show_where(site: Path) -> None:
    """Print what to open."""
    from ideos.builder.messages import quoted

    click.echo(f"Open {site / 'index.html'} in a browser, or run: ideos serve {quoted(site)}")

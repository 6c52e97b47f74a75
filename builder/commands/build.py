"""``ideos build``."""

from pathlib import Path

import click

from ideos.builder.commands.options import input_argument, jobs_option
from ideos.builder.commands.output import show_report, show_warnings, show_where, waiting
from ideos.builder.runtime.messages import counted, quoted


def _checked_version(_: click.Context, __: click.Parameter, version: str | None) -> str | None:
    from ideos.builder.release.store.versions import check_version
    from ideos.pipeline.core.errors import IdeosError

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
    help="Publish version V, whose data never change. Without it the build is a draft.",
)
@jobs_option
@click.option(
    "--strict", is_flag=True, help="Publish nothing if an input is left out or the DOI is taken."
)
@click.option("--dry-run", is_flag=True, help="Say what would be published, and write nothing.")
def command(
    input_path: Path, site: Path, version: str | None, jobs: int | None, strict: bool, dry_run: bool
) -> None:
    """Build the catalog, a release and the site."""
    from ideos.builder.build import build_site
    from ideos.builder.project.project import load_project

    report = build_site(
        load_project(input_path),
        site,
        version=version,
        jobs=jobs,
        strict=strict,
        dry_run=dry_run,
        on_wait=waiting(site),
        on_notice=lambda sentence: show_warnings([sentence]),
    )
    show_report(report, site, dry_run=dry_run)
    if report.to_review:
        queue = counted(report.to_review, "source")
        click.echo(f"To inspect {queue} by eye: ideos review {quoted(input_path)}")
    if not dry_run:
        show_where(report, site)

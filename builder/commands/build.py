"""``ideos build``."""

import re
from pathlib import Path

import click

from ideos.builder.commands.options import input_argument, jobs_option
from ideos.builder.commands.output import (
    show_json,
    show_report,
    show_status,
    show_warnings,
    show_where,
)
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


def _percent(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is not None and not re.fullmatch(r"(?:100(?:\.0*)?|\d?\d(?:\.\d*)?|\.\d+) ?%?", text):
        raise click.BadParameter(f"expected a percentage from 0 to 100, got {text!r}")
    return None if text is None else float(text.rstrip("%"))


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
@click.option(
    "--next", "take_next", is_flag=True, help="Publish the next version, if anything has changed."
)
@jobs_option
@click.option(
    "--strict", is_flag=True, help="Publish nothing if an input is left out or the DOI is taken."
)
@click.option("--require-site", is_flag=True, help="Refuse a SITE that holds no release or draft.")
@click.option(
    "--max-loss",
    metavar="PERCENT",
    callback=_percent,
    help="Refuse to lose more of the last release's sources, reliable redshifts or reviews.",
)
@click.option(
    "--fail-on",
    type=click.Choice(["unreadable", "unmatched-decision"]),
    multiple=True,
    help="Refuse a file that cannot be read, or a decision on no input. It may be repeated.",
)
@click.option("--dry-run", is_flag=True, help="Say what would be published, and write nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the outcome as JSON.")
def command(
    input_path: Path,
    site: Path,
    version: str | None,
    take_next: bool,
    jobs: int | None,
    strict: bool,
    require_site: bool,
    max_loss: float | None,
    fail_on: tuple[str, ...],
    dry_run: bool,
    as_json: bool,
) -> None:
    """Build the catalog, a release and the site."""
    from ideos.builder.build import build_site
    from ideos.builder.guards import Guards
    from ideos.builder.project.project import load_project
    from ideos.builder.release.store.versions import NEXT

    if take_next and version is not None:
        raise click.UsageError("expected --next or --release, got both")
    notices: list[str] = []

    def notice(sentence: str) -> None:
        notices.append(sentence)
        show_warnings([sentence])

    report = build_site(
        load_project(input_path),
        site,
        version=NEXT if take_next else version,
        jobs=jobs,
        guards=Guards(strict=strict, require_site=require_site, max_loss=max_loss, fail_on=fail_on),
        dry_run=dry_run,
        on_status=show_status,
        on_notice=notice,
    )
    if as_json:
        show_json(report, notices, dry_run=dry_run)
        return
    show_report(report, site, dry_run=dry_run)
    if report.to_review:
        queue = counted(report.to_review, "source")
        click.echo(f"To inspect {queue} by eye: ideos review {quoted(input_path)}")
    if not dry_run:
        show_where(report, site)

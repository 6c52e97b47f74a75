"""``ideos demo``."""

from pathlib import Path

import click

from ideos.builder.commands.options import jobs_option
from ideos.builder.commands.output import show_report, show_where


@click.command("demo")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--sources",
    type=click.IntRange(1, 100_000),
    default=200,
    show_default=True,
    metavar="N",
    help="The size of the survey.",
)
@jobs_option
def command(folder: Path, sources: int, jobs: int | None) -> None:
    """Simulate a survey and publish two releases of it.

    The survey goes to DIR/input and the site to DIR/site.
    """
    from ideos.builder.demo import SITE, run_demo

    for report in run_demo(folder, sources=sources, jobs=jobs):
        show_report(report, folder / SITE)
    show_where(report, folder / SITE)

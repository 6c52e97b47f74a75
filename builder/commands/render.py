"""``ideos render``: redraw a site's pages from its data."""

from pathlib import Path

import click

from ideos.builder.commands.options import EXISTING_PATH, jobs_option, site_argument
from ideos.builder.commands.output import show_status
from ideos.pipeline.core.errors import IdeosError


@click.command("render")
@site_argument
@click.option(
    "--project",
    "input_path",
    metavar="INPUT",
    type=EXISTING_PATH,
    help="Take the title, address, logo and templates from this project's ideos.toml.",
)
@jobs_option
def command(site: Path, input_path: Path | None, jobs: int | None) -> None:
    """Redraw a site's pages, from the site alone.

    No data change, and no spectra, cache or network are needed.
    """
    from ideos.builder.curate import curating
    from ideos.builder.site.branding import branding_project

    project = branding_project(input_path) if input_path else None
    with curating(site, project=project, jobs=jobs, on_status=show_status) as curator:
        drawn = curator.render()
    if curator.damaged:
        causes = "".join(f"\n  {error}" for error in curator.damaged)
        raise IdeosError(f"the pages of damaged releases were left as they are:{causes}")
    releases = f" and those of {', '.join(drawn)}" if drawn else ""
    click.echo(
        f"The site's pages{releases} {'were redrawn' if curator.changed else 'are up to date'}."
    )
    if frozen := [version for version in curator.transaction.summaries if version not in drawn]:
        click.echo(f"The pages of {', '.join(frozen)} are of format 1, and stay as they are.")

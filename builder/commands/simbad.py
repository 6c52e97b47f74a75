"""``ideos simbad``: a dated table of SIMBAD's types and names around every source."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import click

from ideos.builder.commands.options import input_argument, jobs_option
from ideos.builder.runtime.messages import counted, printable
from ideos.pipeline.core.errors import IdeosError, InputError


@click.command("simbad")
@input_argument
@click.option("--refresh", is_flag=True, help="Ask again what the last table already answers.")
@click.option("--url", metavar="URL", help="SIMBAD's TAP address, in place of the setting.")
@jobs_option
def command(input_path: Path, refresh: bool, url: str | None, jobs: int | None) -> None:
    """Fetch object types, parallaxes and other names from SIMBAD into a table.

    It sends the positions 5000 at a time. Builds read the table to tell stars from galaxies, and
    to find each source under its other names.
    """
    from ideos.builder.process.sample import load_sample
    from ideos.builder.project.project import load_project
    from ideos.builder.runtime.cache import Runner
    from ideos.builder.runtime.saving import replacing
    from ideos.pipeline.counterparts.ned.fetch import dated_path
    from ideos.pipeline.counterparts.ned.options import public_address
    from ideos.pipeline.counterparts.simbad import table
    from ideos.pipeline.counterparts.simbad.client import ask_simbad

    project = load_project(input_path)
    try:
        options = replace(project.settings.simbad, url=url) if url else project.settings.simbad
    except IdeosError as error:
        raise click.UsageError(f"--{error}") from None
    if project.simbad.is_file():
        cause = "the project is pinned to this table; set [inputs] simbad to a folder to add one"
        raise InputError(project.simbad, cause)
    newest = table.newest_table(project.simbad)
    known = table.read_simbad(newest)[1] if newest else table.SimbadTable()
    sources = load_sample(project, Runner(jobs)).sources
    if all(source.ra is None for source in sources):
        raise InputError(input_path, "no source has a position, so there is nothing to ask SIMBAD")
    positions = (table.SimbadTable() if refresh else known).lacking(sources)
    if not positions:
        click.echo(f"{newest} already covers every source. --refresh asks SIMBAD again.")
        return

    click.echo(f"Asking SIMBAD about {counted(len(positions), 'position')}.", err=True)
    answers, failure = ask_simbad(positions, options)
    if answers:
        now = datetime.now(UTC)
        path = dated_path(project.simbad, now, newest, table.SUFFIX)
        merged = table.SimbadTable(known.fields | answers)
        text = merged.to_text(now.isoformat(timespec="seconds"), public_address(options.url))
        with replacing(path) as file:
            file.write_text(text, encoding="utf-8", newline="\n")
        click.echo(f"SIMBAD answered for {len(answers)} of {len(positions)} positions: {path}")
        click.echo(f"SIMBAD asks for this acknowledgement: {table.ACKNOWLEDGEMENT}")
    if failure:
        left = counted(len(positions) - len(answers), "position")
        raise IdeosError(
            f"SIMBAD did not answer for {left}: {printable(failure)}. Nothing is stored for them;"
            " run the same command again."
        )

"""``ideos redshift``."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.commands.options import EXISTING_PATH, jobs_option, strict_option
from ideos.builder.commands.output import show_warnings
from ideos.builder.runtime.messages import counted, exclusion_lines, printable
from ideos.pipeline.core.errors import IdeosError

if TYPE_CHECKING:
    from ideos.builder.project.inventory import Inventory
    from ideos.builder.project.project import Project
    from ideos.pipeline.catalog.rows import Rows


@click.command("redshift")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=EXISTING_PATH)
@click.option(
    "--output",
    metavar="TABLE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a .ecsv, .fits, .vot or .csv table instead of printing one.",
)
@click.option("--z-max", type=float, metavar="Z", help="End of the search: 4, or up to 7.")
@click.option(
    "--library", type=EXISTING_PATH, metavar="FILE", help="A library that `ideos train` made."
)
@jobs_option
@strict_option
def command(
    inputs: tuple[Path, ...],
    output: Path | None,
    z_max: float | None,
    library: Path | None,
    jobs: int | None,
    strict: bool,
) -> None:
    """Measure redshifts, blind to any that are known."""
    from ideos.builder.project.inventory import take_inventory
    from ideos.builder.project.project import load_project
    from ideos.builder.project.stages import make_sample, measure_sources, unasked
    from ideos.builder.release.data.formats import check_suffix, write_table
    from ideos.builder.runtime.cache import Runner
    from ideos.builder.runtime.saving import replacing
    from ideos.pipeline.catalog.rows import redshift_rows

    projects = [load_project(path) for path in dict.fromkeys(inputs)]
    project, runner = _leading(projects), Runner(jobs)
    try:
        options = (
            project.fit_options if z_max is None else replace(project.fit_options, z_max=z_max)
        )
        if output:
            check_suffix(output)
    except IdeosError as error:
        raise click.UsageError(str(error)) from error

    inventory = take_inventory(projects, ignore=[output.resolve()] if output else [])
    if output:
        _protect(output, projects, inventory)
    sample = make_sample(inventory, project.settings, runner, blind=True)
    for line in exclusion_lines(sample.exclusions, most=None):
        click.echo(f"Left out: {line}", err=True)
    show_warnings(sample.warnings)
    redshifts, _ = measure_sources(sample.sources, library or project.library_path, options, runner)
    flagged = [
        replace(redshift, flags=(*source.flags, *redshift.flags))
        for source, redshift in zip(sample.sources, redshifts, strict=True)
    ]
    rows = redshift_rows([source.id for source in sample.sources], flagged)
    if sample.simulated:
        rows = rows.marked_simulated()

    if output:
        with replacing(output) as file:
            write_table(rows, file)
        click.echo(f"Wrote {counted(len(rows), 'row')} to {output}")
    else:
        click.echo("\n".join(_aligned(rows)))
    runner.cache.prune()
    if strict and (lost := unasked(sample.exclusions)):
        raise IdeosError(f"--strict: {counted(len(lost), 'input')} left out")


def _leading(projects: list["Project"]) -> "Project":
    """The project whose settings apply to all the inputs."""
    configured = [project for project in projects if project.file]
    if len(configured) > 1:
        files = ", ".join(str(project.file) for project in configured)
        raise click.UsageError(f"expected at most one project among the inputs, got {files}")
    return (configured or projects)[0]


def _protect(output: Path, projects: list["Project"], inventory: "Inventory") -> None:
    """Refuse to write over an input, unless it is only an earlier table of redshifts."""
    inputs = [path for project in projects for path in (project.input, *project.own_paths)]
    inputs += [offer.file.path for offer in inventory.offers if offer.file.row]
    if output.exists() and any(output.resolve().is_relative_to(p.resolve()) for p in inputs):
        with output.open("rb") as file:
            start = file.read(50_000)
        if start and b"p_post_outlier" not in start:
            raise click.UsageError(f"--output {output} is one of the inputs; give another name")


def _aligned(rows: "Rows") -> Iterator[str]:
    """The lines of a table for the terminal; ``--`` is a missing value."""
    flags = [text and text.replace(" ", ",") for text in rows.values["flags"]]
    values = rows.values | {"flags": flags}
    columns = []
    for column in rows.schema.columns:
        cells = [column.name] + [
            "--" if value is None else printable(format(value, column.format or ""))
            for value in values[column.name]
        ]
        pad, width = str.ljust if column.type == "str" else str.rjust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))

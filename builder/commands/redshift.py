"""``ideos redshift``."""

from dataclasses import replace
from pathlib import Path

import click

from ideos.builder.commands.options import (
    EXISTING_PATH,
    inputs_argument,
    jobs_option,
    strict_option,
    table_option,
)
from ideos.builder.commands.tabulating import TableRun
from ideos.pipeline.core.errors import IdeosError


@click.command("redshift")
@inputs_argument
@table_option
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
    from ideos.builder.project.stages import measure_sources
    from ideos.pipeline.catalog.rows import redshift_rows

    run = TableRun(inputs, output, jobs)
    try:
        options = run.project.fit_options
        if z_max is not None:
            options = replace(options, z_max=z_max)
    except IdeosError as error:
        raise click.UsageError(str(error)) from error

    sample = run.read(blind=True, own_column="p_post_outlier")
    library = library or run.project.library_path
    redshifts = measure_sources(sample.sources, library, options, run.runner)
    flagged = [
        replace(redshift, flags=(*source.flags, *redshift.flags))
        for source, redshift in zip(sample.sources, redshifts, strict=True)
    ]
    rows = redshift_rows([source.id for source in sample.sources], flagged)
    run.finish(sample, rows, strict=strict)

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
    from ideos.builder.process.catalog import make_catalog
    from ideos.pipeline.catalog.evidence import Evidence
    from ideos.pipeline.catalog.rows import redshift_rows

    run = TableRun(inputs, output, jobs)
    method = run.project.settings.method
    try:
        method = replace(method, z_max=method.z_max if z_max is None else z_max)
    except IdeosError as error:
        raise click.UsageError(str(error)) from error
    method = replace(method, library=str(library.absolute()) if library else method.library)
    project = replace(run.project, settings=replace(run.project.settings, method=method))

    sample = run.read(blind=True, schema=redshift_rows([]).schema)
    catalog = make_catalog(sample, project, Evidence(), run.runner)
    run.finish(sample, redshift_rows(catalog.every_entry), strict=strict)

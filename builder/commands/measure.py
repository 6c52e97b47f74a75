"""``ideos measure``."""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import click

from ideos.builder.commands.options import (
    inputs_argument,
    jobs_option,
    strict_option,
    table_option,
)
from ideos.builder.commands.output import show_warnings
from ideos.builder.commands.tabulating import TableRun
from ideos.pipeline.core.errors import IdeosError

# A terminal has no room for the whole table.
ON_A_TERMINAL = (
    *("id", "z_used", "z_from", "mir_class", "ew_6_2_local", "s_9_7"),
    *("pah_6_2", "pah_6_2_err", "pah_11_3", "pah_11_3_err", "flags"),
)


@click.command("measure")
@inputs_argument
@table_option
@click.option("--z", type=float, metavar="Z", help="The redshift, if there is only one source.")
@jobs_option
@strict_option
def command(
    inputs: tuple[Path, ...], output: Path | None, z: float | None, jobs: int | None, strict: bool
) -> None:
    """Measure band and line fluxes, photometry, silicate strength and class.

    The redshift is the one given with the spectrum, or else a reliable one measured from it.
    The column z_from says which.
    """
    from ideos.builder.process.catalog import make_catalog
    from ideos.builder.process.measuring import observe_sources
    from ideos.pipeline.catalog.adopted import checked, given_or_reliable
    from ideos.pipeline.catalog.distances import located, with_distances
    from ideos.pipeline.catalog.evidence import Evidence
    from ideos.pipeline.catalog.observable_columns import MEASURED
    from ideos.pipeline.catalog.table import Rows
    from ideos.pipeline.observables.measure import checked_redshift

    try:
        checked_redshift(z)
    except IdeosError as error:
        raise click.UsageError(f"--{error}") from error
    run = TableRun(inputs, output, jobs)
    sample = run.read(blind=False, schema=MEASURED)
    sources = sample.sources
    if z is not None and len(sources) > 1:
        raise click.UsageError(f"--z is for one source, got {len(sources)}; use a source table")
    entries = make_catalog(sample, run.project, Evidence(), run.runner).every_entry
    adopted = [given_or_reliable(e) if z is None else checked(z, e.redshift) for e in entries]
    show_warnings(
        [
            f"{source.id}: {one.warning}."
            for source, one in zip(sources, adopted, strict=True)
            if one.warning
        ]
    )
    records = observe_sources(sources, adopted, run.runner)

    origins = [one.origin for one in adopted]
    counts = Counter(origins)
    click.echo(
        f"Redshifts: {counts['given']} given, {counts['measured']} measured,"
        f" {counts[None]} neither given nor reliable (photometry only).",
        err=True,
    )
    schema = MEASURED
    if not output and sys.stdout.isatty():
        schema = replace(
            schema, columns=tuple(c for c in schema.columns if c.name in ON_A_TERMINAL)
        )
        click.echo(f"--output or a pipe gives all {len(MEASURED.columns)} columns.", err=True)
    rows = [
        record.values
        | {"z_from": origin}
        | {"flags": " ".join(dict.fromkeys(source.flags + record.flags + entry.screening_flags))}
        for source, entry, origin, record in zip(sources, entries, origins, records, strict=True)
    ]
    run.finish(
        sample, Rows.of(schema, with_distances([*map(located, entries, rows)])), strict=strict
    )

"""``ideos train``."""

from pathlib import Path

import click

from ideos.builder.commands.options import (
    control_option,
    galactic_option,
    input_argument,
    jobs_option,
)
from ideos.builder.commands.output import show_warnings
from ideos.pipeline.core.errors import InputError


@click.command("train")
@input_argument
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    default="library.npz",
    show_default=True,
    metavar="FILE",
    help="The library to write.",
)
@control_option
@galactic_option
@click.option("--name", help="What releases call the library. The default is the file's name.")
@click.option("--credit", default="", metavar="TEXT", help="Whose spectra these are.")
@jobs_option
def command(
    input_path: Path,
    out: Path,
    control: bool,
    galactic: tuple[Path, ...],
    name: str | None,
    credit: str,
    jobs: int | None,
) -> None:
    """Make a template library from spectra of known redshift."""
    from ideos.builder.process.known_redshifts import in_workers, load_known_sample
    from ideos.builder.project.project import load_project
    from ideos.builder.runtime.saving import replacing
    from ideos.builder.runtime.threads import one_thread
    from ideos.pipeline.fit.library import load_library
    from ideos.pipeline.library.training.train import train

    if out.exists() and out.stat().st_size:
        try:
            load_library(out)
        except InputError as error:
            raise InputError(out, "exists and is not a library; choose another --out") from error
    sample = load_known_sample(
        load_project(input_path), control=control, jobs=jobs, galactic=galactic
    )
    for note in sample.notes:
        click.echo(note, err=True)
    with replacing(out) as file, one_thread():
        training = train(
            sample.examples,
            name=name or out.stem,
            galactic=sample.galactic,
            credit=credit,
            mapper=in_workers(jobs),
        )
        file.write_bytes(training.library.to_bytes())
    show_warnings(
        f"the spectrum of {source_id} contradicts its redshift; check the literature."
        for source_id in training.suspects
    )
    provenance = training.library.provenance
    click.echo(
        f"Wrote {len(training.library.template_names)} templates from {provenance['galaxies']} "
        f"{'simulated ' * provenance['simulated']}galaxies to {out}, calibrated on "
        f"{provenance['calibration_trials']} out-of-fold fits."
    )

"""``ideos validate``."""

from pathlib import Path

import click

from ideos.builder.commands.options import (
    control_option,
    galactic_option,
    input_argument,
    jobs_option,
)


@click.command("validate")
@input_argument
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="validation",
    show_default=True,
    metavar="DIR",
    help="The folder for the report: new, empty, or an earlier report.",
)
@control_option
@galactic_option
@jobs_option
def command(
    input_path: Path, out: Path, control: bool, galactic: tuple[Path, ...], jobs: int | None
) -> None:
    """Measure accuracy and reliability by five-fold cross-validation."""
    from ideos.builder.process.known_redshifts import in_workers, load_known_sample
    from ideos.builder.project.project import load_project
    from ideos.builder.report.tables import make_report, readable_tables
    from ideos.builder.report.write import claim_folder, write_report
    from ideos.builder.runtime.messages import printable
    from ideos.pipeline.library.training.examples import is_simulated
    from ideos.pipeline.library.training.train import require_galaxies
    from ideos.pipeline.library.validation.crossval import FEWEST_GALAXIES, cross_validate

    project = load_project(input_path)
    sample = load_known_sample(project, control=control, jobs=jobs, galactic=galactic)
    for note in sample.notes:
        click.echo(note, err=True)
    require_galaxies(sample.examples, FEWEST_GALAXIES)
    claim_folder(out)
    outcomes = cross_validate(
        sample.examples, project.fit_options, galactic=sample.galactic, mapper=in_workers(jobs)
    )
    report = make_report(outcomes, simulated=is_simulated(sample.examples + sample.galactic))
    page = write_report(report, out)
    if report.simulated:
        click.echo("These figures are for simulated spectra.\n")
    for title, table in readable_tables(report).items():
        click.echo(f"{title}\n{table.map(printable).to_string(index=False)}\n")
    click.echo(f"Open {page.resolve().as_uri()}")

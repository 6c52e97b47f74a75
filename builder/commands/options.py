"""Arguments and options that several commands share."""

from pathlib import Path

import click

EXISTING_PATH = click.Path(exists=True, path_type=Path)

input_argument = click.argument("input_path", metavar="INPUT", type=EXISTING_PATH)

inputs_argument = click.argument(
    "inputs", metavar="INPUT...", nargs=-1, required=True, type=EXISTING_PATH
)

site_argument = click.argument(
    "site", type=click.Path(exists=True, file_okay=False, path_type=Path)
)

control_option = click.option(
    "--control",
    is_flag=True,
    help="Use the project's control sample, not the redshifts that came with the spectra.",
)

galactic_option = click.option(
    "--galactic",
    type=EXISTING_PATH,
    metavar="INPUT",
    multiple=True,
    help="Spectra of objects that are not galaxies, each of any `kind`. It may be repeated.",
)

table_option = click.option(
    "--output",
    metavar="TABLE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a .ecsv, .fits, .vot or .csv table instead of printing one.",
)

jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="Worker processes. The default is one for each core, up to 16.",
)

strict_option = click.option(
    "--strict", is_flag=True, help="Exit with status 1 if any input is left out."
)

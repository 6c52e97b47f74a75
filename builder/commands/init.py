"""``ideos init``."""

import json
import os
from pathlib import Path

import click

from ideos.builder.commands.options import EXISTING_PATH
from ideos.builder.runtime.messages import quoted
from ideos.pipeline.core.errors import InputError

_TEMPLATE = """\
# Settings of an ideos-catalog project. Paths start from this file's folder.
# The manual's Settings page lists every key.
format = 1

title = "Spitzer/IRS redshift catalog"
authors = []    # such as ["Family, Given", "The Survey Team"]
licence = ""    # of the data, such as "CC-BY-4.0"

[inputs]
# A folder of CASSIS downloads, a source table, or one spectrum.
spectra = {spectra}
# literature = ["literature.csv"]       # your own redshifts, as well as NED's
# counterparts = ["counterparts.csv"]   # your own objects, as well as NED's

[method]
z_max = 4.0                # end of the redshift search, up to 7
calibration = "library"    # or "paper", for the published outlier probabilities

[site]
url = ""    # where it will be hosted, for citations and the sitemap
"""


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--spectra",
    type=EXISTING_PATH,
    metavar="PATH",
    help="Spectra that you already have: a folder or a source table.",
)
def command(folder: Path, spectra: Path | None) -> None:
    """Start a project, by writing DIR/ideos.toml."""
    from ideos.builder.project.settings import SETTINGS_FILE, InputSettings

    file = folder / SETTINGS_FILE
    if file.exists():
        raise InputError(file, "exists already, and was left as it is")
    folder.mkdir(parents=True, exist_ok=True)
    spectra = spectra or _found_in(folder)
    if spectra is None:
        spectra = folder / InputSettings.spectra
        spectra.mkdir()
        advice = f"Put CASSIS files in {spectra}, then run"
    else:
        advice = f"It reads {spectra}. Next"
    written = json.dumps(_from(folder, spectra), ensure_ascii=False)
    file.write_text(_TEMPLATE.format(spectra=written), encoding="utf-8")
    click.echo(f"Wrote {file}. {advice}:")
    click.echo(f"  ideos build {quoted(folder)} --out {quoted(folder / 'site')}")


def _found_in(folder: Path) -> Path | None:
    """The spectra that the folder already seems to hold."""
    for name in ("sources.csv", "spectra"):
        if (folder / name).exists():
            return folder / name
    return folder if any(folder.rglob("cassis_*")) or any(folder.glob("*.fits*")) else None


def _from(folder: Path, path: Path) -> str:
    """The path as the settings write it: relative if it was given so, to survive a move."""
    inside = path.resolve().is_relative_to(folder.resolve())
    if path.is_absolute() and not inside:
        return path.as_posix()
    return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()

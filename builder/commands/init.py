"""``ideos init``."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.commands.options import EXISTING_PATH
from ideos.builder.commands.output import show_warnings
from ideos.builder.runtime.messages import printable, quoted
from ideos.pipeline.core.errors import InputError

if TYPE_CHECKING:
    from ideos.builder.project.workflow import Origin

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
@click.option("--github", is_flag=True, help="Add a workflow that publishes to GitHub Pages.")
@click.option(
    "--software",
    metavar="REQUIREMENT",
    help="What the workflow gives to pip install. The default is where this copy came from.",
)
def command(folder: Path, spectra: Path | None, github: bool, software: str | None) -> None:
    """Start a project, by writing DIR/ideos.toml.

    With --github, DIR may be a project already.
    """
    from ideos.builder.project.settings import SETTINGS_FILE
    from ideos.builder.project.workflow import Origin, software_origin

    if software and not github:
        raise click.UsageError("--software is for --github")
    origin = (Origin(software) if software else software_origin()) if github else None
    if not (origin and (folder / SETTINGS_FILE).exists() and spectra is None):
        _write_settings(folder / SETTINGS_FILE, spectra)
    if origin:
        _write_workflow(folder, origin)


def _write_workflow(folder: Path, origin: "Origin") -> None:
    from ideos.builder.project.project import load_project
    from ideos.builder.project.workflow import WORKFLOW, repository_of, workflow_text

    top, text = repository_of(folder), workflow_text(folder, origin.requirement)
    project, file = load_project(folder), top / WORKFLOW
    if file.exists() and file.read_text(encoding="utf-8", errors="replace") != text:
        raise InputError(file, "exists already, and was left as it is; delete it to get a new one")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8", newline="\n")
    click.echo(printable(f"Wrote {file}. It installs {origin.requirement}"))
    warnings = [f"{origin.doubt}."] if origin.doubt else []
    if not project.input.resolve().is_relative_to(top):
        warnings.append(
            f"{project.input} is outside the repository, so the workflow will not find it."
        )
    if (folder / "site" / "releases" / "history.json").exists():
        warnings.append(
            f"Push {folder / 'site'} as the branch gh-pages first, to keep its releases."
        )
    show_warnings(warnings)
    click.echo("In the repository's settings, set the source of Pages to GitHub Actions.")


def _write_settings(file: Path, spectra: Path | None) -> None:
    from ideos.builder.project.settings import InputSettings

    folder = file.parent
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

"""``ideos release``: amend, withdraw, archive or restore a published release."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.commands.options import site_argument
from ideos.builder.commands.output import show_status, show_warnings
from ideos.builder.runtime.messages import printable, quoted

if TYPE_CHECKING:
    from ideos.builder.curate import Curator

_version_argument = click.argument("version", metavar="V")


@click.group("release")
def command() -> None:
    """Amend, withdraw, reinstate, archive or restore a release."""


@contextmanager
def _curating(site: Path, *, may_be_new: bool = False) -> Iterator["Curator"]:
    from ideos.builder.curate import curating

    with curating(site, may_be_new=may_be_new, on_status=show_status) as curator:
        yield curator
    show_warnings(f"{error}; the release's pages were not redrawn." for error in curator.damaged)


@command.command()
@site_argument
@_version_argument
@click.option("--doi", metavar="D", help="The release's DOI, such as 10.5281/zenodo.123.")
@click.option("--note", metavar="TEXT", help="An erratum, which is dated today.")
def amend(site: Path, version: str, doi: str | None, note: str | None) -> None:
    """Give release V a DOI or an erratum. Its data do not change."""
    if doi is None and note is None:
        raise click.UsageError("expected --doi or --note")
    with _curating(site) as curator:
        status = curator.amend(version, doi=doi, note=note)
    given = [f"the DOI {status.doi}"] * (doi is not None) + ["the erratum"] * (note is not None)
    click.echo(printable(f"Release {version} now shows {' and '.join(given)}."))


@command.command()
@site_argument
@_version_argument
@click.option("--reason", required=True, metavar="TEXT", help="Why, as its pages will say.")
def withdraw(site: Path, version: str, reason: str) -> None:
    """Mark release V as not to be used. Its files stay."""
    with _curating(site) as curator:
        curator.withdraw(version, reason)
    latest = curator.transaction.latest
    now = f"The latest is {latest.info.version}." if latest else "No release is the latest now."
    click.echo(f"Release {version} is withdrawn. {now}")


@command.command()
@site_argument
@_version_argument
@click.option(
    "--reason", required=True, metavar="TEXT", help="Why, as the list of releases will say."
)
def reinstate(site: Path, version: str, reason: str) -> None:
    """Lift the withdrawal of release V. The history keeps both."""
    with _curating(site) as curator:
        curator.reinstate(version, reason)
    assert curator.transaction.latest is not None
    click.echo(
        f"Release {version} stands again. The latest is {curator.transaction.latest.info.version}."
    )


@command.command()
@site_argument
@_version_argument
@click.option(
    "--to",
    "file",
    required=True,
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The .tar.gz or .zip to write, outside the site.",
)
@click.option("--new-deposit", is_flag=True, help="FILE will replace the one that was deposited.")
def archive(site: Path, version: str, file: Path, new_deposit: bool) -> None:
    """Pack release V into one file, and shrink it in the site."""
    with _curating(site) as curator:
        status = curator.archive(version, file, new_deposit=new_deposit)
    assert status.archive is not None
    if not file.name.lower().endswith((".gz", ".tgz", ".zip")):
        show_warnings([f"{file} is a .tar.gz, whatever its name says."])
    click.echo(f"Release {version} is archived in {file} ({file.stat().st_size / 1e6:.1f} MB).")
    if status.doi and status.archive.outdated:
        click.echo(
            f"Its pages go on naming the deposit at doi:{status.doi}, {status.archive.file}."
        )
    else:
        click.echo("That file is now the only copy of its spectra and curves: deposit it.")
    click.echo(f"SHA-256: {status.archive.sha256}")
    if not status.doi:
        click.echo(
            f"Then link to the deposit: ideos release amend {quoted(site)} {version} --doi D"
        )


@command.command()
@click.argument("site", type=click.Path(file_okay=False, path_type=Path))
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(site: Path, file: Path) -> None:
    """Bring back the release that FILE holds."""
    with _curating(site, may_be_new=True) as curator:
        status = curator.restore(file)
    click.echo(f"Release {status.version} is whole in {site}.")

"""``ideos check``: verify a site."""

from pathlib import Path

import click

from ideos.builder.runtime.messages import counted

_SHOWN = 50


@click.command("check")
@click.argument("site", type=click.Path(exists=True, file_okay=False, path_type=Path))
def command(site: Path) -> None:
    """Verify a site's checksums, formats and links.

    SITE may also be the folder of one release. Exits with status 1, naming each file, if
    anything is wrong.
    """
    from ideos.builder.release.audit.check import check

    report = check(site)
    for problem in report.problems[:_SHOWN]:
        click.echo(problem)
    if report.unfinished:
        raise click.ClickException(
            f"a command was stopped while updating {site}, so its pages and listings were not"
            " checked. `ideos render` will finish it; then check again."
        )
    if count := len(report.problems):
        hidden = f"; the first {_SHOWN} are shown" if count > _SHOWN else ""
        advice = f". {report.advice}" if report.advice else ""
        raise click.ClickException(f"{counted(count, 'problem')} in {site}{hidden}{advice}")
    for release in report.releases:
        label = " (simulated)" * release.info.simulated
        if status := report.history.get(release.info.version):
            label += ", withdrawn" * bool(status.withdrawn) + ", archived" * bool(status.archive)
        click.echo(f"{release.info.version}: {counted(release.counts.sources, 'source')}{label}")
    click.echo(f"{site} is sound: checksums match, formats agree and links resolve.")

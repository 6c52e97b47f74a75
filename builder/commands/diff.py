"""``ideos diff``: what changed between two releases."""

import json
from collections.abc import Iterator
from pathlib import Path

import click

from ideos.builder.release.data.changes import CAUSES, KINDS, Changes
from ideos.pipeline.core.errors import IdeosError


@click.command("diff")
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@click.option(
    "--site",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Where to find releases given by version. The default is . or ./site.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
@click.option(
    "--exit-code", is_flag=True, help="Exit with status 1 if they differ, and 2 on an error."
)
def command(old: str, new: str, site: Path | None, as_json: bool, exit_code: bool) -> None:
    """List what changed from release A to B, and why.

    Each is a release's folder, a site (meaning its latest release), or a version such as 1.0,
    latest or draft.
    """
    from ideos.builder.release.audit.compare import compare
    from ideos.builder.release.audit.losses import differ
    from ideos.builder.release.store.locate import amended_state, locate_release
    from ideos.builder.release.store.records import plain

    try:
        states = [amended_state(locate_release(name, site)) for name in (old, new)]
    except IdeosError as error:
        if exit_code:
            raise click.UsageError(str(error)) from error
        raise
    changes = compare(*states)
    simulated = any(state.info.simulated for state in states)
    if as_json:
        click.echo(json.dumps({"simulated": simulated, **plain(changes)}, indent=1))
    else:
        click.echo("\n".join(_lines(changes, simulated=simulated)))
    if exit_code and differ(states[0], states[1], changes):
        raise click.exceptions.Exit(1)


def _lines(changes: Changes, *, simulated: bool) -> Iterator[str]:
    yield f"Changes from {changes.old} to {changes.new}" + " (simulated data)" * simulated
    yield from (f"  {sentence}" for sentence in changes.context)
    for kind, heading in KINDS.items():
        if items := changes.of_kind(kind):
            yield f"\n{heading} ({len(items)})"
            labels = [i.id if i.name in (None, i.id) else f"{i.id} ({i.name})" for i in items]
            width = max(map(len, labels))
            for label, item in zip(labels, items, strict=True):
                causes = " and ".join(CAUSES[cause] for cause in item.causes)
                yield f"  {label:<{width}}  {item.text}; caused by {causes}"
    if changes.details:
        yield f"\nOther differences ({len(changes.details)})"
        yield from (f"  {detail.id}  {detail.text}" for detail in changes.details)
    if changes.items or changes.minor:
        yield f"\nOther sources: {changes.unchanged} identical, {changes.minor} changed in detail."
    else:
        yield f"No changes in the {changes.unchanged} sources."

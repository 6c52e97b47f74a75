"""``ideos serve``."""

import contextlib
from pathlib import Path

import click


@click.command("serve")
@click.argument("site", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The default is 8000, or a free port if that is taken.",
)
def command(site: Path, port: int | None) -> None:
    """Preview a site, to this machine only."""
    from ideos.builder.site.server import preview_server

    with preview_server(site, port) as server, contextlib.suppress(KeyboardInterrupt):
        click.echo(f"Serving {site} at http://127.0.0.1:{server.server_port}/ (Ctrl-C stops)")
        server.serve_forever()

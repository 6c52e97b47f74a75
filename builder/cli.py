"""The ``ideos`` command: finds the subcommand and turns its failures into messages."""

import gc
import importlib
import io
import os
import sys
from typing import Any

import click

from ideos import __version__
from ideos.builder.runtime.threads import ONE_THREAD
from ideos.pipeline.core.errors import IdeosError

COMMANDS = (
    "demo",
    "init",
    "redshift",
    "measure",
    "simbad",
    "ned",
    "build",
    "review",
    "render",
    "release",
    "serve",
    "check",
    "diff",
    "train",
    "validate",
)


def _remember_debug(context: click.Context, _: click.Parameter, value: bool) -> None:
    if value:
        context.meta["debug"] = True


_debug_option = click.option(
    "--debug",
    is_flag=True,
    expose_value=False,
    callback=_remember_debug,
    help="Show a traceback on failure.",
)


def _explain(error: Exception) -> str:
    if isinstance(error, IdeosError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "out of memory; try fewer --jobs"
    lines = [f"unexpected {type(error).__name__}: {error}", *getattr(error, "__notes__", ())]
    return "\n".join([*lines, "Run again with --debug for the traceback."])


class _Commands(click.Group):
    """Imports a command's module only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # click suggests a near name from those registered, so a miss registers them all.
        for name in [cmd_name] if cmd_name in COMMANDS else COMMANDS:
            if name not in self.commands:
                module = importlib.import_module(f"ideos.builder.commands.{name}")
                for inner in getattr(module.command, "commands", {}).values():
                    _debug_option(inner)
                self.add_command(_debug_option(module.command), name)
        return self.commands.get(cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if ctx.meta.get("debug"):
                raise
            raise click.ClickException(_explain(error)) from None


@click.group("ideos", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ideos")
@_debug_option
def main() -> None:
    """Redshift catalogs, data releases and a website from Spitzer/IRS spectra.

    INPUT is a spectrum file, a folder of them, a source table or an ideos.toml.
    To see it work: ideos demo demo
    """
    if "numpy" not in sys.modules:
        os.environ.update(ONE_THREAD)
        # A catalog is millions of objects and no garbage. Looking for it would slow a draft by 40%.
        gc.set_threshold(2_000_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

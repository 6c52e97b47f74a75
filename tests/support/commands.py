"""Runs the ideos command, and makes small projects for it."""

import os
import subprocess
import sys
from contextlib import contextmanager

from click.testing import CliRunner

from ideos.builder.cli import main
from support.simulated import simulated_header, write_cassis_file


def ideos(*arguments, status=0):
    """Run the command in this process, expecting that exit status."""
    result = CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@contextmanager
def started(*arguments, **options):
    """The command in a process of its own, which is killed on leaving."""
    command = [sys.executable, "-m", "ideos", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def add_spectrum(folder, number, **header):
    """A clear starburst at z = 0.05 (number + 1), alone on the sky."""
    header = simulated_header(**{"id": f"{1000 + number}_0", "ra": 10.0 + number} | header)
    return write_cassis_file(folder, header, z=0.05 * (number + 1), snr=30, seed=number)


def small_project(folder, count=3, settings=""):
    for number in range(count):
        add_spectrum(folder / "spectra", number)
    (folder / "ideos.toml").write_text(settings)
    return folder


def tree(folder):
    """The bytes of every file under the folder, by relative path."""
    return {
        os.path.relpath(path, folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }

"""Runs the ideos command, and makes small projects for it."""

import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
from click.testing import CliRunner

from ideos.builder.cli import main
from ideos.builder.process.catalog import make_catalog
from ideos.builder.process.sample import load_sample
from ideos.builder.project.project import load_project
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.simulate.cassis_file import cassis_fits
from ideos.pipeline.simulate.foreground import draw_foreground
from ideos.pipeline.simulate.observe import observe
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


def add_star(folder, number, kind="brown_dwarf", **header):
    """A bright object that is not a galaxy, alone on the sky and far from the Galactic plane."""
    random = np.random.default_rng(number)
    header = simulated_header(**{"id": f"{2000 + number}_0", "ra": 170.0 + number} | header)
    orders = observe(draw_foreground(random, kind), random, z=0, snr=100)
    (folder / header.file).write_bytes(cassis_fits(header, orders))


def catalog_of(path):
    """The project's catalog, without observables."""
    project, runner = load_project(path), Runner(1)
    return make_catalog(load_sample(project, runner), project, project.evidence(), runner)


def tree(folder):
    """The bytes of every file under the folder, by relative path."""
    return {
        os.path.relpath(path, folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }

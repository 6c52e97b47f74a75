"""The demo: a simulated project on disk, built as any other is, at two dates."""

import csv
import functools
import hashlib
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from ideos.builder.build import BuildReport, build_site
from ideos.builder.project.project import load_project
from ideos.builder.project.settings import SETTINGS_FILE
from ideos.builder.release.store.transaction import GIT_LINES
from ideos.builder.runtime.workers import parallel_map
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.simulate.cassis_file import cassis_fits
from ideos.pipeline.simulate.history import Epoch, epochs
from ideos.pipeline.simulate.survey import Target

INPUT, SITE = "input", "site"
VERSIONS = ("1.0", "2.0")
_RECEIPT = ".ideos-demo"

_SETTINGS = """\
# A SIMULATED survey, written by `ideos demo`. None of its objects exists.
format = 1

title = "Simulated Spitzer/IRS survey"
authors = ["ideos demo (simulated data)"]
licence = "CC0-1.0"

[inputs]
spectra = "spectra"
counterparts = ["counterparts.csv"]
literature = ["literature.csv"]

[method]
z_max = {z_max}
"""


def run_demo(folder: Path, *, sources: int, jobs: int | None = None) -> Iterator[BuildReport]:
    """Write the survey to ``folder/input`` and publish it in ``folder/site``, once for each date.

    An earlier demo in the folder is replaced, unless someone has changed it.
    """
    _clear(folder)
    try:
        for version, epoch in zip(VERSIONS, epochs(sources), strict=True):
            if (folder / INPUT).exists():
                shutil.rmtree(folder / INPUT)
            write_survey(folder / INPUT, epoch, jobs=jobs)
            project = load_project(folder / INPUT)
            yield build_site(project, folder / SITE, version=version, jobs=jobs)
    finally:
        if folder.is_dir():
            (folder / _RECEIPT).write_text(f"{_state(folder / INPUT)} {_state(folder / SITE)}\n")


def write_survey(folder: Path, epoch: Epoch, *, jobs: int | None = None) -> None:
    """Write a project: CASSIS files, the literature, decisions, the truth and the settings."""
    targets = epoch.targets
    (folder / "spectra").mkdir(parents=True, exist_ok=True)
    write = functools.partial(_write_observations, folder / "spectra")
    parallel_map(write, targets, jobs, "Simulating", serial_below=400)
    (folder / SETTINGS_FILE).write_text(_SETTINGS.format(z_max=epoch.z_max))
    _write_table(
        folder / "counterparts.csv",
        ("name", "ra", "dec", "type"),
        (
            (t.name, t.ra, t.dec, "QSO" if t.kind == "quasar" else "G")
            for t in targets
            if t.is_galaxy
        ),
    )
    _write_table(
        folder / "literature.csv",
        ("name", "z", "z_err", "ztype", "reference", "preferred"),
        (
            (target.name, m.z, m.error, m.type, m.reference, "yes" if m.preferred else "no")
            for target in targets
            for m in target.measurements()
        ),
    )
    _write_table(
        folder / "truth.csv",
        ("id", "name", "z", "kind", "snr", "literature"),
        ((t.observation_id(), t.name, t.z, t.kind, t.snr, t.literature) for t in targets),
    )
    if epoch.decisions:
        _write_table(
            folder / "decisions" / "simulated.csv",
            ("id", "reviewer", "z", "comment"),
            ((d.id, d.reviewer, d.z, d.comment) for d in epoch.decisions),
        )


def _write_observations(folder: Path, target: Target) -> None:
    for header, orders in target.observations():
        (folder / header.file).write_bytes(cassis_fits(header, orders))


def _write_table(path: Path, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([names, *rows])


def _state(folder: Path) -> str:
    """A hash of its visible files' names, sizes and dates. Stored receipts hold it to this form."""
    digest = hashlib.sha256()
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        digest.update(os.fsencode(os.path.relpath(parent, folder)))
        for name in sorted(name for name in names if not name.startswith(".")):
            status = os.lstat(f"{parent}/{name}")
            digest.update(f"{name!a} {status.st_size} {status.st_mtime_ns}".encode())
    return digest.hexdigest()


def _clear(folder: Path) -> None:
    parts = [folder / name for name in (INPUT, SITE)]
    used = [part for part in parts if part.is_file() or any(part.glob("*"))]
    receipt = folder / _RECEIPT
    recorded = receipt.read_text(errors="replace").split() if receipt.is_file() else []
    for part in used:
        if _state(part) not in recorded or _is_under_git(part):
            cause = "has changed since the demo wrote it" if recorded else "is not a demo's"
            raise InputError(part, f"{cause}, and was left as it is; delete it or give another DIR")
    for part in used:
        shutil.rmtree(part)


def _is_under_git(folder: Path) -> bool:
    return any(path.name not in GIT_LINES for path in folder.glob(".git*"))

"""Writes the report: a page, its figures and the machine-readable tables."""

import json
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from ideos import __version__
from ideos.builder.release.data.formats import spreadsheet_text
from ideos.builder.report.figures import FIGURES
from ideos.builder.report.tables import Report, readable_tables
from ideos.builder.runtime.saving import replacing
from ideos.builder.site.theme import BUILT_IN
from ideos.pipeline.core.errors import InputError

SUMMARY = "validation.json"
FORMAT_VERSION = 1


def claim_folder(folder: Path) -> None:
    """Make the folder, before the long work starts. It may hold an earlier report."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()) and not (folder / SUMMARY).exists():
        raise InputError(folder, "holds files that are no validation report; choose another --out")


def write_report(report: Report, folder: Path) -> Path:
    """Write every file and return the page's path."""
    summary = {"format_version": FORMAT_VERSION, "software_version": __version__}
    summary |= {"simulated": report.simulated}
    for name in ("accuracy", "families", "featureless", "verification", "screening", "p_galactic"):
        summary[name] = json.loads(getattr(report, name).to_json(orient="records"))
    _write_text(folder / SUMMARY, json.dumps(summary, indent=1))
    for name in ("accuracy", "outcomes"):
        table = getattr(report, name).assign(simulated=report.simulated)
        if "z_true" in table:
            table["simulated"] |= table["id"].isna()
        _write_text(folder / f"{name}.csv", table.map(_as_cell).to_csv(index=False))

    known = report.outcomes[report.outcomes["z_true"].notna()]
    for draw in FIGURES:
        figure = Figure(figsize=(9, 4), layout="constrained")
        draw(figure, known)
        if report.simulated:
            figure.suptitle("Simulated data")
        with replacing(folder / f"{draw.__name__}.png") as file:
            figure.savefig(file, dpi=120)

    template = (BUILT_IN / "report" / "validation.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        simulated=report.simulated,
        version=__version__,
        tables=readable_tables(report),
        figures={f"{draw.__name__}.png": draw.__doc__ for draw in FIGURES},
    )
    _write_text(folder / "index.html", page)
    return folder / "index.html"


def _as_cell(value: object) -> object:
    return spreadsheet_text(value) if isinstance(value, str) else value


def _write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write_text(text, encoding="utf-8", newline="")

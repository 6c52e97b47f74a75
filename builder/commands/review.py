"""``ideos review``: the page on which a curator inspects the doubtful sources."""

import contextlib
import hashlib
import os
from pathlib import Path

import click

from ideos.builder.commands.options import input_argument, jobs_option
from ideos.builder.commands.output import show_warnings
from ideos.pipeline.core.errors import InputError


@click.command("review")
@input_argument
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="PAGE",
    help="The HTML file to write, or a folder for it. The default is review.html in the project.",
)
@click.option("--all", "everything", is_flag=True, help="Add the sources that need no review.")
@click.option("--set-aside", is_flag=True, help="Add all the sources set aside as not galaxies.")
@jobs_option
def command(
    input_path: Path, out: Path | None, everything: bool, set_aside: bool, jobs: int | None
) -> None:
    """Write a page for inspecting doubtful redshifts by eye.

    The page needs no server. It exports a table of decisions, which the next build applies.
    """
    from ideos.builder.process.catalog import make_catalog
    from ideos.builder.process.sample import load_sample
    from ideos.builder.project.project import REVIEW_PAGE, load_project
    from ideos.builder.review.page import is_review_page, review_page, review_queue, set_aside_queue
    from ideos.builder.runtime.cache import Runner
    from ideos.builder.runtime.saving import replacing
    from ideos.pipeline.fit.library import load_library

    project = load_project(input_path)
    page = out or project.root / REVIEW_PAGE
    if page.is_dir() or not (page.suffix or page.exists()):
        page /= REVIEW_PAGE
    if page.exists() and not is_review_page(page):
        raise InputError(page, "exists and is not a review page; choose another --out")

    evidence, runner = project.evidence(), Runner(jobs)
    catalog = make_catalog(load_sample(project, runner), project, evidence, runner)
    entries = catalog.entries
    show_warnings(catalog.warnings)
    queue = review_queue(entries, everything=everything)
    queue += set_aside_queue(catalog.set_aside, everything=everything or set_aside)
    advice = (
        "Add the exported rows to" if project.decisions.is_file() else "Put the exported file in"
    )
    html = review_page(
        queue,
        title=project.settings.title,
        project_key=hashlib.sha256(os.fsencode(project.root.resolve())).hexdigest()[:16],
        advice=f"{advice} the project's “{project.decisions.name}”, and build again.",
        filed=[decision for made in evidence.decisions.values() for decision in made],
        template=load_library(project.library_path).rest_template,
    )
    with replacing(page) as file:
        file.write_text(html, encoding="utf-8", newline="\n")
    with contextlib.suppress(OSError):  # It exists already, or the project is read-only.
        project.decisions.mkdir(parents=True)

    waiting = sum(entry.verdict.needs_review for entry in entries)
    click.echo(f"Sources waiting for review: {waiting} of {len(entries)}.")
    if catalog.set_aside:
        count = sum(entry.is_set_aside for entry in queue)
        shown = f"The page shows {count}; --set-aside adds any others."
        click.echo(f"Sources set aside as not galaxies: {len(catalog.set_aside)}. {shown}")
    if not queue:
        click.echo("To inspect the others, add --all.")
        return
    click.echo(f"Open {page.resolve().as_uri()}")
    click.echo(f"{advice} {project.decisions}, and build again.")

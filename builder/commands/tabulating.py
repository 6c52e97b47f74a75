"""What ``ideos redshift`` and ``ideos measure`` share: inputs in, and one table out."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ideos.builder.commands.output import show_warnings
from ideos.builder.runtime.messages import counted, exclusion_lines, printable
from ideos.pipeline.core.errors import IdeosError

if TYPE_CHECKING:
    from ideos.builder.process.inventory import Inventory
    from ideos.builder.process.sample import Sample
    from ideos.pipeline.catalog.columns import Schema
    from ideos.pipeline.catalog.table import Rows


class TableRun:
    """One call of such a command.

    Attributes:
        project: The one whose settings apply to all the inputs.
    """

    def __init__(self, inputs: Sequence[Path], output: Path | None, jobs: int | None) -> None:
        from ideos.builder.project.project import load_project
        from ideos.builder.release.data.formats import check_suffix
        from ideos.builder.runtime.cache import Runner

        self._projects, self._output = [load_project(p) for p in dict.fromkeys(inputs)], output
        configured = [project for project in self._projects if project.file]
        if len(configured) > 1:
            files = ", ".join(str(project.file) for project in configured)
            raise click.UsageError(f"expected at most one project among the inputs, got {files}")
        self.project, self.runner = (configured or self._projects)[0], Runner(jobs)
        try:
            if output:
                check_suffix(output)
        except IdeosError as error:
            raise click.UsageError(str(error)) from error

    def read(self, *, blind: bool, schema: "Schema") -> "Sample":
        """The stitched sources. What was left out is printed.

        Args:
            schema: That of the output.
        """
        from ideos.builder.process.inventory import take_inventory
        from ideos.builder.process.sample import make_sample

        ignore = [self._output.resolve()] if self._output else []
        inventory = take_inventory(self._projects, ignore=ignore)
        if self._output and self._output.exists():
            self._protect(self._output, inventory, schema)
        sample = make_sample(inventory, self.project.settings, self.runner, blind=blind)
        for line in exclusion_lines(sample.exclusions, most=None):
            click.echo(f"Left out: {line}", err=True)
        show_warnings(sample.warnings)
        return sample

    def finish(self, sample: "Sample", rows: "Rows", *, strict: bool) -> None:
        """Write the table or print it."""
        from ideos.builder.process.sample import lost_inputs
        from ideos.builder.release.data.formats import write_table
        from ideos.builder.runtime.saving import replacing

        if any(source.simulated for source in sample.sources):
            rows = rows.marked_simulated()
        if self._output:
            with replacing(self._output) as file:
                write_table(rows, file)
            click.echo(f"Wrote {counted(len(rows), 'row')} to {self._output}")
        else:
            click.echo("\n".join(_aligned(rows)))
        self.runner.cache.prune()
        if strict and (lost := lost_inputs(sample.exclusions)):
            raise IdeosError(f"--strict: {counted(len(lost), 'input')} left out")

    def _protect(self, output: Path, inventory: "Inventory", schema: "Schema") -> None:
        """Refuse to replace an input. In a folder of inputs, only an earlier output is none."""
        named = [path for one in self._projects for path in (one.input, one.file, *one.own_paths)]
        named += [file.path for file, _ in inventory.files]
        folders = [path.resolve() for path in named if path and path.is_dir()]
        spectra = {one.input.resolve() for one in self._projects}
        holders = {folder for folder in folders if output.resolve().is_relative_to(folder)}
        is_named = any(path and path.is_file() and path.samefile(output) for path in named)
        if is_named or holders - spectra or (holders and not _is_output(output, schema)):
            raise click.UsageError(f"--output {output} is one of the inputs; give another name")


def _is_output(file: Path, schema: "Schema") -> bool:
    """Whether a file is empty, or is a table that this command wrote and nobody has added to."""
    from ideos.pipeline.tables import read_table

    known = {column.name for column in schema.columns}
    try:
        headings = set(read_table(file, {"id": (), "flags": ()}).grid.headings) - {"simulated"}
    except IdeosError:
        return not file.stat().st_size
    return headings <= known and 2 * len(headings) > len(known)


def _aligned(rows: "Rows") -> Iterator[str]:
    """The lines of a table for the terminal; ``--`` is a missing value."""
    flags = [text and text.replace(" ", ",") for text in rows.values["flags"]]
    values = rows.values | {"flags": flags}
    columns = []
    for column in rows.schema.columns:
        cells = [column.name] + [
            "--" if value is None else printable(format(value, column.format or ""))
            for value in values[column.name]
        ]
        pad, width = str.ljust if column.type == "str" else str.rjust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))

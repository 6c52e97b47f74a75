"""The functions of the public Python interface."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from ideos.arguments import PathLike, SpectrumLike, as_path, stitched, warn
from ideos.builder.runtime.messages import exclusion_lines
from ideos.builder.runtime.threads import one_thread
from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.fit.result import FitOptions, Redshift
from ideos.pipeline.inputs.records import Exclusion

if TYPE_CHECKING:
    from astropy.table import Table


def read_spectrum(path: SpectrumLike) -> Spectrum:
    """Read a spectrum file of any supported format, and stitch its orders or bands.

    A folder or an archive will do if its files are the parts of one spectrum, and so will an
    astropy table or a specutils spectrum. Whatever the reader drops or has to assume gives a
    ``UserWarning``.

    Returns:
        The observed-frame spectrum, in µm and Jy, with rising wavelengths.

    Raises:
        IdeosError: If the file holds no usable spectrum; the message names the cause.
    """
    return stitched(path)


def measure_redshift(
    spectrum: SpectrumLike,
    *,
    z_max: float = FitOptions.z_max,
    calibration: Literal["library", "paper"] = FitOptions.calibration,
    library: PathLike | None = None,
) -> Redshift:
    """Measure one spectrum's redshift with both estimators.

    Args:
        spectrum: A ``Spectrum``, which may be unsorted and hold NaN; a spectrum file; an astropy
            table; or a specutils spectrum.
        z_max: End of the search, up to 7.
        calibration: ``"paper"`` takes ``p_005`` and ``p_05`` from the published relation.
        library: A library that ``ideos train`` made; the default is the built-in one.

    Returns:
        ``z_post`` with ``p_post_outlier``, ``z_irs`` with ``p_005``, and the rest. A spectrum too
        poor to fit gives None for them and a flag, not an error.
    """
    options = FitOptions(z_max=z_max, calibration=calibration)
    clean = stitched(spectrum)
    templates = load_library(None if library is None else as_path(library))
    with one_thread():
        redshift = measure(clean, templates, options)
    causes = ("negative_flux",) if "negative_flux" in clean.flags else ()
    models = tuple(replace(model, spectrum=clean) for model in redshift.models)
    return replace(redshift, models=models, flags=(*causes, *redshift.flags))


def build_catalog(
    input: PathLike | Iterable[PathLike],
    *,
    out: PathLike | None = None,
    release: str | None = None,
    jobs: int | None = None,
) -> "Table":
    """Run the whole pipeline, as ``ideos build`` does.

    Inputs that are left out, and anything else that the command would warn of, give a
    ``UserWarning``.

    Args:
        input: A spectrum file, a folder of them, a source table or an ``ideos.toml``; or a list
            of spectrum files and folders.
        out: Also write the release and the site to this folder.
        release: The version to publish in ``out``; the default is a replaceable draft.
        jobs: Worker processes; the default is one for each core.

    Returns:
        The catalog, a row for each source, with missing values masked.
    """
    from ideos.builder.process.catalog import make_catalog
    from ideos.builder.process.sample import load_sample
    from ideos.builder.project.project import load_project, project_of
    from ideos.builder.runtime.cache import Runner
    from ideos.pipeline.catalog.rows import catalog_rows

    if jobs is not None and jobs < 1:
        raise IdeosError(f"jobs: expected 1 or more, got {jobs}")
    if release is not None and (out is None or not isinstance(release, str)):
        raise IdeosError(f"release: expected a text such as '1.0' along with out, got {release!r}")
    if isinstance(input, str | os.PathLike):
        project = load_project(as_path(input))
    else:
        project = project_of([as_path(path) for path in input])
    if out is not None:
        from astropy.table import Table

        from ideos.builder.build import build_site

        report = build_site(project, as_path(out), version=release, jobs=jobs)
        aside = f"Set aside as not galaxies: {report.set_aside}; exclusions.csv gives the evidence."
        warn([*_left_out(report.exclusions), *[aside] * bool(report.set_aside), *report.warnings])
        return Table.read(as_path(out) / "releases" / report.summary.info.version / "catalog.ecsv")

    runner = Runner(jobs)
    catalog = make_catalog(load_sample(project, runner), project, project.evidence(), runner)
    warn([*_left_out(catalog.exclusions), *catalog.warnings])
    rows = catalog_rows(catalog.entries)
    return (rows.marked_simulated() if catalog.simulated else rows).to_astropy()


def _left_out(exclusions: Sequence[Exclusion]) -> list[str]:
    return ["Left out:\n  " + "\n  ".join(exclusion_lines(exclusions))] if exclusions else []

"""The public function that measures the observables."""

import os
from pathlib import Path

from threadpoolctl import threadpool_limits

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.measure import checked_redshift, measure
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.sample.merge import read_source
from ideos.pipeline.stitch.levelling import stitch


def measure_observables(
    spectrum: Spectrum | str | os.PathLike[str], z: float | None
) -> Observables:
    """Measure one spectrum's band and line fluxes, photometry, silicate strength and class.

    Args:
        spectrum: A ``Spectrum``, which may be unsorted and hold NaN, or a spectrum file. A file
            that states no flux unit gives only widths and ratios.
        z: The redshift. None gives only the photometry.

    Returns:
        The columns of the ``observables`` table. What the spectrum does not cover is None, and a
        spectrum too poor to fit gives a flag, not an error.
    """
    z, unit_known = checked_redshift(z), True
    if isinstance(spectrum, Spectrum):
        stitched = stitch(spectrum).spectrum
    elif isinstance(spectrum, str | os.PathLike):
        source = read_source(Path(spectrum).expanduser())
        stitched, unit_known = source.spectrum, "flux_unit_unknown" not in source.flags
    else:
        raise IdeosError(f"expected a Spectrum or a path, got {type(spectrum).__name__}")
    with threadpool_limits(1):
        return measure(stitched, z, unit_known=unit_known)

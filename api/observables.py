"""The public function that measures the observables."""

from ideos.arguments import SpectrumLike, stitched
from ideos.builder.runtime.threads import one_thread
from ideos.pipeline.observables.measure import checked_redshift, measure
from ideos.pipeline.observables.record import Observables


def measure_observables(spectrum: SpectrumLike, z: float | None) -> Observables:
    """Measure one spectrum's band and line fluxes, photometry, silicate strength and class.

    Args:
        spectrum: As for ``measure_redshift``. A file or table that states no flux unit gives
            only widths and ratios.
        z: The redshift. None gives only the photometry.

    Returns:
        The columns of the ``observables`` table. What the spectrum does not cover is None, and a
        spectrum too poor to fit gives a flag, not an error.
    """
    z = checked_redshift(z)
    clean, flags = stitched(spectrum)
    with one_thread():
        return measure(clean, z, unit_known="flux_unit_unknown" not in flags)

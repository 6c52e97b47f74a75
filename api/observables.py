"""The public function that measures the observables."""

from ideos.arguments import SpectrumLike, stitched, warn
from ideos.builder.runtime.threads import one_thread
from ideos.pipeline.catalog.adopted import checked
from ideos.pipeline.fit.library import load_library
from ideos.pipeline.fit.measure import measure as measure_redshift
from ideos.pipeline.observables.measure import checked_redshift, measure
from ideos.pipeline.observables.record import Observables


def measure_observables(spectrum: SpectrumLike, z: float | None) -> Observables:
    """Measure one spectrum's band and line fluxes, photometry, silicate strength and class.

    Args:
        spectrum: As for ``measure_redshift``. A file or table that states no flux unit gives
            only widths and ratios.
        z: The redshift. None gives only the photometry. One that the spectrum contradicts is
            used all the same, with a flag and a ``UserWarning``.

    Returns:
        The columns of the ``observables`` table. What the spectrum does not cover is None, and a
        spectrum too poor to fit gives a flag, not an error.
    """
    z = checked_redshift(z)
    clean = stitched(spectrum)
    with one_thread():
        found = measure(clean, z)
        if z is None:
            return found
        adopted = checked(z, measure_redshift(clean, load_library()))
    warn([f"{adopted.warning[0].upper()}{adopted.warning[1:]}."] if adopted.warning else [])
    return found.flagged(*adopted.flags)

"""Redshifts and observables from mid-infrared spectra of galaxies.

The names in ``__all__`` are the public interface; the subpackages are internal.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.3.0"

__all__ = [
    "IdeosError",
    "Observables",
    "Redshift",
    "Release",
    "Spectrum",
    "build_catalog",
    "measure_observables",
    "measure_redshift",
    "open_release",
    "read_spectrum",
]

# Imported on first use, so that the command line starts without numpy.
_HOMES = {
    "IdeosError": "ideos.pipeline.core.errors",
    "Observables": "ideos.pipeline.observables.record",
    "Redshift": "ideos.pipeline.fit.result",
    "Release": "ideos.release",
    "Spectrum": "ideos.pipeline.core.spectrum",
    "build_catalog": "ideos.functions",
    "measure_observables": "ideos.observables",
    "measure_redshift": "ideos.functions",
    "open_release": "ideos.release",
    "read_spectrum": "ideos.functions",
}

if TYPE_CHECKING:
    from ideos.functions import build_catalog, measure_redshift, read_spectrum
    from ideos.observables import measure_observables
    from ideos.pipeline.core.errors import IdeosError
    from ideos.pipeline.core.spectrum import Spectrum
    from ideos.pipeline.fit.result import Redshift
    from ideos.pipeline.observables.record import Observables
    from ideos.release import Release, open_release
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'ideos' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

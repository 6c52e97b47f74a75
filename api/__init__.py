"""Redshift catalogs from Spitzer/IRS low-resolution spectra.

The names in ``__all__`` are the public interface; the subpackages are internal.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "IdeosError",
    "Redshift",
    "Spectrum",
    "build_catalog",
    "measure_redshift",
    "read_spectrum",
]

# Imported on first use, so that the command line starts without numpy.
_HOMES = {
    "IdeosError": "ideos.pipeline.errors",
    "Redshift": "ideos.pipeline.fit.result",
    "Spectrum": "ideos.pipeline.spectrum",
    "build_catalog": "ideos.builder.functions",
    "measure_redshift": "ideos.builder.functions",
    "read_spectrum": "ideos.builder.functions",
}

if TYPE_CHECKING:
    from ideos.builder.functions import build_catalog, measure_redshift, read_spectrum
    from ideos.pipeline.errors import IdeosError
    from ideos.pipeline.fit.result import Redshift
    from ideos.pipeline.spectrum import Spectrum
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'ideos' has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

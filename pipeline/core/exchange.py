"""Spectra to and from specutils, which is optional."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.errors import IdeosError

Made = TypeVar("Made")
_META = "ideos"


def to_specutils(
    wavelength: NDArray[Any], flux: NDArray[Any], error: NDArray[Any] | None, kept: dict[str, Any]
) -> Any:
    """A ``specutils.Spectrum`` of pixels in µm and Jy. Its ``meta`` holds ``kept``."""
    try:
        import specutils
    except ImportError:
        raise IdeosError("this needs specutils: pip install 'specutils>=2'") from None
    from astropy import units
    from astropy.nddata import StdDevUncertainty

    order = np.argsort(wavelength, kind="stable")
    order = order[np.isfinite(wavelength[order])]
    return specutils.Spectrum(
        spectral_axis=wavelength[order] * units.um,
        flux=flux[order] * units.Jy,
        uncertainty=None if error is None else StdDevUncertainty(error[order] * units.Jy),
        mask=~np.isfinite(flux[order]),
        meta={_META: kept},
    )


def from_specutils(other: Any, make: Callable[..., Made]) -> Made:
    """A specutils spectrum as ``make`` builds ours: NaN where masked, and with 1σ errors.

    Raises:
        IdeosError: If it holds several spectra, or its units are not those of a spectrum.
    """
    from astropy.nddata import StdDevUncertainty

    if other.flux.ndim != 1:
        raise IdeosError(f"expected one spectrum, got fluxes of shape {other.flux.shape}")
    flux, error = other.flux.astype(float), None
    if other.mask is not None:
        flux[np.asarray(other.mask, bool)] = np.nan
    try:
        if other.uncertainty is not None:
            with np.errstate(divide="ignore"):  # a weight of zero is an infinite error
                error = other.uncertainty.represent_as(StdDevUncertainty).quantity
            flux[np.isinf(error)] = np.nan
        return make(other.spectral_axis.quantity, flux, error, **other.meta.get(_META, {}))
    except (TypeError, ValueError) as cause:
        raise IdeosError(f"the specutils spectrum cannot be used: {cause}") from cause

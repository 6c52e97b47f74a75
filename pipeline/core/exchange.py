"""Spectra to and from specutils, which is optional."""

from typing import Any

import numpy as np

from ideos.pipeline.core.errors import IdeosError
from ideos.pipeline.core.spectrum import Spectrum

_META = "ideos"


def to_specutils(spectrum: Spectrum) -> Any:
    """A ``specutils.Spectrum``, whose ``meta`` keeps the instrument for the way back."""
    try:
        import specutils
    except ImportError:
        raise IdeosError("this needs specutils: pip install 'specutils>=2'") from None
    from astropy import units
    from astropy.nddata import StdDevUncertainty

    order = np.argsort(spectrum.wavelength, kind="stable")
    spectrum = spectrum.take(order[np.isfinite(spectrum.wavelength[order])])
    error = spectrum.error
    return specutils.Spectrum(
        spectral_axis=spectrum.wavelength * units.um,
        flux=spectrum.flux * units.Jy,
        uncertainty=None if error is None else StdDevUncertainty(error * units.Jy),
        mask=~np.isfinite(spectrum.flux),
        meta={_META: {"instrument": spectrum.instrument.name, "stitched": spectrum.stitched}},
    )


def from_specutils(other: Any) -> Spectrum:
    """Ours, without the masked pixels, from any kind of uncertainty.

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
        kept = other.meta.get(_META, {})
        return Spectrum(
            other.spectral_axis.quantity,
            flux,
            error,
            stitched=kept.get("stitched", False),
            instrument=kept.get("instrument"),
        )
    except (TypeError, ValueError) as cause:
        raise IdeosError(f"the specutils spectrum cannot be used: {cause}") from cause

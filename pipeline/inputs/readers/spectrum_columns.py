"""The columns of a spectrum's table, and their values in µm and Jy."""

import re

import numpy as np

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.inputs.readers import units
from ideos.pipeline.inputs.readers.quality import QUALITY_COLUMNS
from ideos.pipeline.tables import POSITION_COLUMNS, Columns, Table
from ideos.pipeline.tables.columns import simplify
from ideos.pipeline.tables.redshifts import REDSHIFT_COLUMNS

_WAVES = ("wavelength", "wave", "lambda", "lam", "wl", "wav", "wavelen", "wvl")
_OTHER_AXES = ("frequency", "freq", "nu", "wavenumber", "wavenum", "wn", "energy")
_FLUXES = (
    *("flux", "flux density", "fnu", "snu", "flux nu", "flam", "flambda", "f", "flux lambda"),
    *("nu fnu", "nu snu", "lambda flambda", "lam flam", "lambda flam", "vfv", "nu inu", "inu"),
)
_ERRORS = ("error", "err", "uncertainty", "unc", "sigma", "sig", "rms", "noise", "stddev", "e")
_VARIANCES = ("variance", "var", "sigma2", "sigma squared")
_WEIGHTS = (
    *("ivar", "inverse variance", "inv var", "inv variance", "inverse var", "ivariance"),
    *("1/variance", "1/var", "1/sigma2"),
)


def _of_fluxes(names: tuple[str, ...]) -> tuple[str, ...]:
    pairs = [(flux, name) for flux in _FLUXES for name in names]
    return (*(f"{flux} {name}" for flux, name in pairs), *(f"{b} {a}" for a, b in pairs))


def _framed(axes: tuple[str, ...], frames: tuple[str, ...]) -> tuple[str, ...]:
    pairs = [(axis, frame) for axis in axes for frame in frames]
    return (*(f"{axis} {frame}" for axis, frame in pairs), *(f"{b} {a}" for a, b in pairs))


FILE_SPELLINGS = (
    *("file name", "file path", "path", "spectrum file", "spec file", "spectrum path"),
    *("spectrum file name", "fits file", "data file", "files", "spectra", "spec"),
)
SPECTRUM_COLUMNS: Columns = {
    "wavelength": (
        *_framed(_WAVES, ("obs", "observed")),
        *_WAVES,
        *("wavelengths", "spectral axis", "w", "micron", "microns"),
        *_framed(_OTHER_AXES, ("obs", "observed")),
        *_OTHER_AXES,
        *_framed(_WAVES + _OTHER_AXES, ("rest",)),
    ),
    "flux": (
        *_FLUXES,
        "flux obs",
        "observed flux",
        "fluxes",
        "spectrum",
        "ab mag",
        "mag ab",
        "flux ap",
    ),
    "error": (
        "errrms",
        *("error rms", "rms error", "stat error", "err stat", "error stat"),
        *_of_fluxes(_ERRORS),
        *(f"d {flux}" for flux in _FLUXES),
        *_ERRORS,
        *("errors", "error rms sys", "uncert", "flux uncert", "std", "mag err"),
        *("1 sigma", "1 sigma error", "1 sigma uncertainty", "err ap"),
    ),
    # JWST's flux without its fringes, and CRETA's stitched one.
    "mended": ("rf flux", "flux ap psc st", "flux ap st", "flux st"),
    "mended_error": ("err ap psc st", "err ap st", "err st"),
    "mended_brightness": ("rf surf bright",),
    "variance": (*_VARIANCES, *_of_fluxes(_VARIANCES)),
    "ivar": (*_WEIGHTS, *_of_fluxes(_WEIGHTS)),
    "brightness": ("surf bright", "surface brightness"),
    "brightness_error": ("sb error", "surface brightness error"),
    "segment": ("strip", "order", "irs order", "spectral order"),
    "module": (),
    **QUALITY_COLUMNS,
    "id": ("source", "source id"),
    "name": ("object", "object name", "source name", "target", "target name", "galaxy"),
    **POSITION_COLUMNS,
    **REDSHIFT_COLUMNS,
    "file": FILE_SPELLINGS,
}

_NO_DATA = (-9999.0, -999.0, -99.0, -99.99, -999.99, -9999.99, -99999.0)
_PER_WAVELENGTH = re.compile(r"f(?:lux)?lam")
_TIMES_FREQUENCY = re.compile(r"nu[fsi]nu|lam(?:bda)?flam|vfv")


def microns(table: Table) -> Floats:
    """(N,) the wavelengths, in the frame that the table has them in."""
    heading = re.sub(r"^(?:obs(?:erved)?|rest)", "", simplify(table.heading("wavelength")))
    kind = "wavelength"
    if heading.startswith(("wavenum", "wn")):
        kind = "wavenumber"
    elif heading.startswith(("freq", "nu", "energy")):
        kind = "frequency"
    values, unit = table.numbers("wavelength"), table.unit("wavelength")
    return units.to_microns(values, unit, table.file, kind=kind)


def janskys(
    table: Table, wavelength: Floats, usual_unit: str | None = None
) -> tuple[Floats, Floats | None, bool]:
    """(N,) fluxes, NaN where there is none; their 1σ errors; and whether both are truly in Jy.

    Args:
        usual_unit: That of the format, for a file that states none.
    """
    # An extended source may have only a surface brightness.
    has_flux = not table.has("brightness") or np.nan_to_num(table.numbers("flux")).any()
    plain, mended = ("flux", "mended") if has_flux else ("brightness", "mended_brightness")
    key = mended if _stands_in(table, mended, plain) else plain
    errors = ["mended_error"] * (key == "mended")
    errors += ["error", "variance", "ivar"] if has_flux else ["brightness_error"]
    error_key = next(filter(table.has, errors), None)
    power, error_unit = units.error_power(table.unit(error_key or ""))
    power = {"variance": 2, "ivar": -2}.get(error_key or "", power)
    unit = table.unit(key) or table.unit(plain) or table.keywords.get("BUNIT") or error_unit
    unit = unit or (usual_unit if has_flux else None)

    flux = table.numbers(key)
    error = table.numbers(error_key) if error_key else None
    with np.errstate(all="ignore"):
        flux = np.where(np.isin(np.round(flux, 2), _NO_DATA), np.nan, flux)
        if error is not None and power != 1:
            if power < 0 and (error > 0).any():
                flux = np.where(error == 0, np.nan, flux)  # No weight marks a bad pixel.
            error = error ** (1 / power)
        zero = units.magnitude_zero(unit or table.heading(key), wavelength)
        if zero is not None:
            flux = zero * 10 ** (-0.4 * flux)
            return flux, None if error is None else 0.4 * np.log(10) * flux * error, True
        factor, is_absolute = units.flux_factor(unit, wavelength, table.file)
        if np.ndim(factor) == 0:
            factor = factor * _shape(table, key, unit, wavelength, is_absolute=is_absolute)
        units.check_megajansky(unit, flux * factor, table.file)
        if error is not None:
            has_own = error_unit and error_unit != unit and is_absolute
            error = error * (
                units.flux_factor(error_unit, wavelength, table.file)[0] if has_own else factor
            )
        return flux * factor, error, is_absolute


def _stands_in(table: Table, better: str, plain: str) -> bool:
    """Whether a column has values for most of the pixels; it is empty where a step was skipped."""
    if not table.has(better):
        return False
    counts = [np.count_nonzero(np.nan_to_num(table.numbers(key))) for key in (better, plain)]
    return bool(2 * counts[0] >= counts[1])


def _shape(
    table: Table, key: str, unit: str | None, wavelength: Floats, *, is_absolute: bool
) -> float | Floats:
    """What makes an Fν of the Fλ or νFν that only the heading, and not the unit, speaks of."""
    heading = simplify(table.heading(key))
    if _TIMES_FREQUENCY.match(heading):
        if not unit or is_absolute:
            raise InputError(table.file, "νFν needs its unit, as in 'nuFnu (W/m2)'")
        return wavelength
    if _PER_WAVELENGTH.match(heading) and not is_absolute:
        if not unit:
            cause = "a flux per wavelength needs its unit, as in 'flam (W/m2/um)'"
            raise InputError(table.file, cause)
        return wavelength**2
    return 1.0

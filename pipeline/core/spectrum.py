"""A spectrum: arrays in fixed units."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ideos.pipeline.core.exchange import to_specutils
from ideos.pipeline.core.instrument import IRS, Instrument, instrument_named
from ideos.pipeline.core.plot import plot_spectrum
from ideos.pipeline.core.sampling import is_native, recognise

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.floating[Any]]

_SEGMENT_COUNT = 6


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Spectrum:
    """An observed-frame spectrum of N pixels.

    Lists and arrays are taken to be in the units below; astropy quantities and table columns
    are converted. Masked values become NaN.

    Attributes:
        wavelength: (N,) µm.
        flux: (N,) Jy.
        error: (N,) Jy, the 1σ random error, or None if unknown.
        segment: (N,) index into ``irs.SEGMENTS``, or None if the orders are unknown or the
            instrument is not the IRS.
        stitched: Whether the orders have been brought to one level, and are to be left so.
        instrument: What took it. It may be given as ``"IRS"``, ``"MIRI-LRS"``, ``"MIRI-MRS"`` or
            a resolving power such as ``"R=120"``. By default the wavelengths tell; a guess,
            which is as a rule the IRS, is flagged ``instrument_guessed``.
        flags: What is known to be amiss with it, as in the catalog's ``flags``. With
            ``flux_unit_unknown`` the fluxes are in any unit.
    """

    wavelength: Floats
    flux: Floats
    error: Floats | None
    segment: NDArray[np.uint8] | None
    stitched: bool
    instrument: Instrument
    flags: tuple[str, ...]

    def __init__(
        self,
        wavelength: ArrayLike,
        flux: ArrayLike,
        error: ArrayLike | None = None,
        segment: ArrayLike | None = None,
        *,
        stitched: bool = False,
        instrument: Instrument | str | None = None,
        flags: Iterable[str] = (),
    ) -> None:
        microns = _floats(wavelength, "wavelength", "um", None)
        if microns.ndim != 1:
            raise ValueError(f"wavelength: expected shape (N,), got {microns.shape}")
        if getattr(flux, "unit", None) and error is not None and not getattr(error, "unit", None):
            raise ValueError("error: expected a unit, since the flux has one; got plain numbers")
        fluxes = _floats(flux, "flux", "Jy", microns)
        flags = (flags,) if isinstance(flags, str) else tuple(flags)
        if instrument is None:
            instrument = recognise(microns, fluxes) if segment is None else IRS
            flags += ("instrument_guessed",) * (
                segment is None and not is_native(microns, instrument)
            )
            instrument = instrument or IRS
        elif not isinstance(instrument, Instrument):
            instrument = _named(instrument)
        if instrument.name != IRS.name:
            segment = None
        fields = {
            "wavelength": microns,
            "flux": fluxes,
            "error": None if error is None else _floats(error, "error", "Jy", microns),
            "segment": None if segment is None else _segments(segment),
        }
        for name, values in fields.items():
            if values is not None and values.shape != microns.shape:
                raise ValueError(f"{name}: expected shape {microns.shape}, got {values.shape}")
            object.__setattr__(self, name, values)
        object.__setattr__(self, "stitched", stitched)
        object.__setattr__(self, "instrument", instrument)
        object.__setattr__(self, "flags", tuple(dict.fromkeys(flags)))

    def take(self, pixels: NDArray[Any]) -> "Spectrum":
        """The pixels chosen by a mask or by indices."""
        taken = object.__new__(Spectrum)  # checking it again would take five times as long
        vars(taken).update(
            (name, value[pixels] if isinstance(value, np.ndarray) else value)
            for name, value in vars(self).items()
        )
        if taken.wavelength.ndim != 1:
            raise ValueError(f"wavelength: expected shape (N,), got {taken.wavelength.shape}")
        return taken

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the fluxes and errors with matplotlib, on ``ax`` or in a new figure."""
        ax = plot_spectrum(self.wavelength, self.flux, self.error, ax)
        if "flux_unit_unknown" in self.flags:
            ax.set_ylabel("Flux density (unknown unit)")
        return ax

    def to_specutils(self) -> Any:
        """This spectrum as a ``specutils.Spectrum``, by rising wavelength and with NaN masked."""
        kept = {"instrument": self.instrument.name, "stitched": self.stitched, "flags": self.flags}
        return to_specutils(self.wavelength, self.flux, self.error, kept)

    def __repr__(self) -> str:
        known = self.wavelength[np.isfinite(self.wavelength)]
        span = f", {known.min():.4g}–{known.max():.4g} µm" if len(known) else ""
        errors = "no errors" if self.error is None else "with errors"
        facts = (self.instrument.name, errors, *self.flags)
        return f"<Spectrum: {len(self.flux)} pixels{span}, {', '.join(facts)}>"


def _floats(values: Any, name: str, unit: str, microns: Floats | None) -> Floats:
    if type(values) is np.ndarray:
        return values.astype(float, copy=False)
    array = np.array(getattr(values, "unmasked", values), dtype=float)
    if hasattr(values, "unmasked") or np.ma.isMaskedArray(values):
        array[np.asarray(values.mask)] = np.nan
    if getattr(values, "unit", None) is None or (
        microns is not None and array.shape != microns.shape
    ):
        return array
    from astropy import units

    rules = units.spectral() if microns is None else units.spectral_density(microns * units.um)
    try:
        return np.asarray((array * values.unit).to_value(unit, rules))
    except units.UnitsError:
        raise ValueError(f"{name}: expected a unit like {unit}, got '{values.unit}'") from None


def _named(name: object) -> Instrument:
    try:
        return instrument_named(str(name))
    except ValueError as error:
        raise ValueError(f"instrument: {error}") from None


def _segments(values: ArrayLike) -> NDArray[np.uint8]:
    array = np.asarray(values)
    if array.size and (
        array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= _SEGMENT_COUNT
    ):
        raise ValueError(f"segment: expected integers from 0 to 5, got {np.unique(array)[:8]}")
    return array.astype(np.uint8, copy=False)

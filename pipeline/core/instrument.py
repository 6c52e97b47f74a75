"""A spectrograph, as the fit and the observables are given it."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.irs import MAIN_SEGMENTS, ORDER_EDGES


@dataclass(frozen=True, kw_only=True)
class Instrument:
    """A spectrograph's range, resolution, pieces and defects. Wavelengths are observed, in µm.

    Attributes:
        name: As the catalog's ``instrument`` column and the settings spell it.
        label: As a sentence names it.
        usable: The range of the pixels that are measured.
        edges: Where one piece (an order or a band) gives way to the next, and a step may remain.
        bands: The pieces' names, where they have any and are not IRS orders.
        segment_pieces: The piece that each value of ``Spectrum.segment`` is part of.
        resolving_power: For each piece, ``(a, b)`` of λ/Δλ = a + b λ.
        teardrop: Where an excess may rise to the red end of a piece.
        noisy_beyond: Where the pixels begin to be worse than their scatter says.
        calibrated: Whether the outlier probabilities are proven on its spectra.
    """

    name: str
    label: str
    usable: tuple[float, float]
    edges: tuple[float, ...] = ()
    bands: tuple[str, ...] = ()
    segment_pieces: tuple[int, ...] = ()
    resolving_power: tuple[tuple[float, float], ...]
    teardrop: tuple[float, float] | None = None
    noisy_beyond: float | None = None
    calibrated: bool = False

    def pieces(self, wavelength: NDArray[Any]) -> NDArray[np.intp]:
        """(N,) the index of the piece that usually covers each wavelength."""
        return _array(self.edges).searchsorted(wavelength)

    def line_width(
        self, wavelength: NDArray[Any], pieces: NDArray[np.intp] | None = None
    ) -> NDArray[Any]:
        """(N,) FWHM of an unresolved line, in ln λ."""
        index = self.pieces(wavelength) if pieces is None else pieces
        a, b = _array(self.resolving_power).T
        return 1 / (a[index] + b[index] * wavelength)


_array = lru_cache(maxsize=16)(np.array)


IRS = Instrument(
    name="IRS",
    label="Spitzer/IRS",
    usable=(5.15, 38.0),
    edges=ORDER_EDGES,
    segment_pieces=(0, 1, 1, 2, 3, 3),  # A bonus order is a part of its module's first order.
    resolving_power=tuple((0.0, 1 / segment.fwhm) for segment in MAIN_SEGMENTS),
    teardrop=(13.2, 14.0),
    noisy_beyond=35.0,
    calibrated=True,
)
# As measured on the sky (2024ApJ...977L..32X); the design gave 40 at 5 µm and 160 at 10 µm.
MIRI_LRS = Instrument(
    name="MIRI-LRS", label="JWST/MIRI LRS", usable=(5.0, 14.0), resolving_power=((-73.1, 20.0),)
)
# The middles of the bands' overlaps, and STScI's in-flight relation for the resolving power.
_MRS_EDGES = (5.70, 6.58, 7.58, 8.72, 10.07, 11.62, 13.40, 15.49, 17.84, 20.82, 24.44)
MIRI_MRS = Instrument(
    name="MIRI-MRS",
    label="JWST/MIRI MRS",
    usable=(4.9, 27.9),
    edges=_MRS_EDGES,
    bands=tuple(f"{channel}{grating}" for channel in "1234" for grating in "ABC"),
    resolving_power=((4603.0, -128.0),) * (len(_MRS_EDGES) + 1),
)


def general(resolving_power: float) -> Instrument:
    """Any other spectrograph, of constant λ/Δλ."""
    return Instrument(
        name=f"R={resolving_power:g}",
        label=f"a spectrograph of resolving power {resolving_power:g}",
        usable=(2.5, 40.0),
        resolving_power=((float(resolving_power), 0.0),),
    )


AKARI_IRS = general(100)

_NAMED = {
    r"(spitzer)?irsx?(lowres|lr)?": IRS,
    r"(jwst)?(miri?)?lrs(fixedslit|slit|slitless)?": MIRI_LRS,
    r"(jwst)?(miri?)?mrs": MIRI_MRS,
    r"akari(irc)?((spitzer)?irs)?|irc(irs)?": AKARI_IRS,
}
_RESOLVING_POWERS = (10, 100_000)


def instrument_named(name: str) -> Instrument:
    """The instrument that a name such as ``MIRI-MRS``, ``jwst/miri lrs`` or ``R=120`` stands for.

    Raises:
        ValueError: If it stands for none.
    """
    letters = re.sub(r"[\W_]+", "", name.casefold())
    for pattern, instrument in _NAMED.items():
        if re.fullmatch(pattern, letters):
            return instrument
    low, high = _RESOLVING_POWERS
    stated = re.fullmatch(r"\s*(?:[Rr]\s*[=~]?\s*)?(\d+(?:\.\d*)?)\s*", name)
    if stated and low <= float(stated[1]) <= high:
        return general(float(stated[1]))
    raise ValueError(
        f"expected IRS, MIRI-LRS, MIRI-MRS or a resolving power of {low} to {high:,} "
        f"such as R=120, got {name!r}"
    )

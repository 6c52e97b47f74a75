"""A spectrum in matplotlib, for a notebook."""

from typing import TYPE_CHECKING

import numpy as np

from ideos.pipeline.core.spectrum import Floats, Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def spectrum_axes(ax: "Axes | None") -> "Axes":
    """The axes, or new ones, labelled for a spectrum in the observed frame."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(9, 3.8), layout="constrained")
    ax.set(xlabel="Observed wavelength (µm)", ylabel="Flux density (Jy)")
    return ax


def draw(ax: "Axes", wavelength: Floats, flux: Floats, **style: object) -> None:
    """A line through the pixels in order of wavelength, broken where an order is missing."""
    order = np.argsort(wavelength)
    x, y = wavelength[order], flux[order]
    gaps = np.flatnonzero(x[1:] > 1.06 * x[:-1]) + 1
    ax.plot(np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan), **style)  # type: ignore[arg-type]


def plot_spectrum(spectrum: Spectrum, ax: "Axes | None") -> "Axes":
    """The fluxes, over a band of their errors."""
    ax, spectrum = spectrum_axes(ax), spectrum.take(np.argsort(spectrum.wavelength))
    if spectrum.error is not None:
        low, high = spectrum.flux - spectrum.error, spectrum.flux + spectrum.error
        ax.fill_between(spectrum.wavelength, low, high, color="0.85", linewidth=0)
    draw(ax, spectrum.wavelength, spectrum.flux, color="0.15", linewidth=0.8, label="Spectrum")
    return ax

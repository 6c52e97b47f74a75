"""A spectrum in matplotlib, for a notebook."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def spectrum_axes(ax: "Axes | None") -> "Axes":
    """The axes, or new ones, labelled for a spectrum in the observed frame."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(9, 3.8), layout="constrained")
    ax.set(xlabel="Observed wavelength (µm)", ylabel="Flux density (Jy)")
    return ax


def draw(ax: "Axes", wavelength: NDArray[Any], flux: NDArray[Any], **style: object) -> None:
    """A line through the pixels in order of wavelength, broken where an order is missing."""
    order = np.argsort(wavelength)
    x, y = wavelength[order], flux[order]
    gaps = np.flatnonzero(x[1:] > 1.06 * x[:-1]) + 1
    ax.plot(np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan), **style)  # type: ignore[arg-type]


def plot_spectrum(
    wavelength: NDArray[Any], flux: NDArray[Any], error: NDArray[Any] | None, ax: "Axes | None"
) -> "Axes":
    """Draw the fluxes of (N,) pixels over a band of their errors."""
    ax, order = spectrum_axes(ax), np.argsort(wavelength)
    if error is not None:
        low, high = (flux - error)[order], (flux + error)[order]
        ax.fill_between(wavelength[order], low, high, color="0.85", linewidth=0)
    draw(ax, wavelength, flux, color="0.15", linewidth=0.8, label="Spectrum")
    return ax

"""The rest-frame median of many spectra.

The site's ``scripts/explore/stack.js`` takes the same steps on the same numbers as ``stack``.
"""

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.spectrum import Floats

# Rest wavelengths from 0.5 to 41 µm, in steps of ln λ a little finer than the IRS resolves.
FIRST, STEP, BINS = 0.5, 1 / 150, 660
WAVELENGTH = FIRST * np.exp(STEP * np.arange(BINS))
SPREAD = (16, 84)  # percentiles

_EDGES = np.log(FIRST) + STEP * (np.arange(BINS + 1) - 0.5)
_WIDEST_STEP = np.log(1.06)  # pixels further apart have a gap between them


class Stack(NamedTuple):
    """The median, its ``SPREAD`` and the number of spectra, at each rest wavelength with any."""

    wavelength: Floats
    flux: Floats
    low: Floats
    high: Floats
    spectra: NDArray[np.int_]


def rest_frame(wavelength: Floats, flux: Floats, z: float) -> NDArray[np.float16]:
    """(BINS,) the mean flux around each ``WAVELENGTH``, over its usual size; NaN where uncovered.

    Three digits are enough for a median, and let a page hold every spectrum of a release.
    """
    binned = np.full(BINS, np.nan)
    x = np.log(np.asarray(wavelength, float) / (1 + z))
    cuts = np.flatnonzero(np.diff(x) > _WIDEST_STEP) + 1
    for run, values in zip(np.split(x, cuts), np.split(flux, cuts), strict=True):
        borders = np.concatenate([run[:1], (run[1:] + run[:-1]) / 2, run[-1:]])
        integral = np.concatenate([[0], np.cumsum(values * np.diff(borders))])
        means = np.diff(np.interp(_EDGES, borders, integral, np.nan, np.nan)) / STEP
        binned = np.where(np.isnan(means), binned, means)
    sizes = np.abs(binned[np.isfinite(binned)])
    usual = np.median(sizes) if len(sizes) else 0
    return np.clip(binned / (usual or 1), -6e4, 6e4).astype(np.float16)


def stack(spectra: NDArray[Any]) -> Stack:
    """The stack of (N, BINS) ``rest_frame`` spectra, scaled so that its median is 1.

    Those that cover the best-covered wavelength give a first stack, each divided by its median
    where they all overlap. Every spectrum is then scaled to that, by its median ratio to it. One
    that does not overlap it, or whose scale is not positive, is left out.
    """
    flux = spectra.astype(float)
    covered = np.isfinite(flux)
    anchored = covered[:, covered.sum(axis=0).argmax()]
    shared = covered[anchored].all(axis=0)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # empty medians
        first = np.nanmedian(_scaled(flux[anchored], np.where(shared, 1.0, np.nan)), axis=0)
        flux = _scaled(flux, np.where(first > 0, first, np.nan))
        count = np.isfinite(flux).sum(axis=0)
        if not count.any():
            nothing = np.empty(0)
            return Stack(nothing, nothing, nothing, nothing, count[:0])
        median, low, high = np.nanpercentile(flux[:, count > 0], (50, *SPREAD), axis=0)
    level = abs(np.median(median)) or 1
    return Stack(WAVELENGTH[count > 0], median / level, low / level, high / level, count[count > 0])


def _scaled(flux: Floats, reference: Floats) -> Floats:
    scale = np.nanmedian(flux / reference, axis=1, keepdims=True)
    return flux / np.where(scale > 0, scale, np.nan)

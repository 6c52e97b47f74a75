"""What a source's plots draw, packed small. ``scripts/source/data.js`` unpacks it."""

import base64
from typing import Any

import numpy as np

from ideos.pipeline.entry import Entry
from ideos.pipeline.features import FEATURES
from ideos.pipeline.fit.result import Curves
from ideos.pipeline.instrument import SEGMENTS
from ideos.pipeline.spectrum import Floats, Spectrum

# These bound the size of a page.
_MAX_MODELS = 9
_MAX_CURVE_POINTS = 3500
_MAX_PIXELS = 1500

_MARKERS = [
    {"name": f.name, "wavelength": f.wavelength, "kind": f.kind} for f in FEATURES if f.major
]


def plot_data(entry: Entry) -> dict[str, Any]:
    """The spectrum, orders, models, curves and markers. Arrays are base64; fluxes are in Jy."""
    spectrum, redshift = entry.source.spectrum, entry.redshift
    shown = _thinning(spectrum)
    return {
        "wavelength": _floats(spectrum.wavelength[shown]),
        "flux": _floats(spectrum.flux[shown]),
        "error": None if spectrum.error is None else _floats(spectrum.error[shown]),
        "orders": _orders(entry.source.orders),
        "models": [
            {"z": model.z, "template": model.template, "flux": _floats(model.flux[shown])}
            for model in redshift.models[:_MAX_MODELS]
        ],
        "curves": redshift.curves and _curves(redshift.curves),
        "features": _MARKERS,
    }


def _thinning(spectrum: Spectrum) -> slice:
    return slice(None, None, 1 + (len(spectrum.wavelength) - 1) // _MAX_PIXELS)


def _floats(values: Floats) -> str:
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def _orders(orders: Spectrum) -> list[dict[str, str]]:
    if orders.segment is None:
        return []
    packed = []
    for index, segment in enumerate(SEGMENTS):
        pixels = np.flatnonzero(orders.segment == index)
        pixels = pixels[np.argsort(orders.wavelength[pixels])][_thinning(orders)]
        if len(pixels):
            wavelength, flux = _floats(orders.wavelength[pixels]), _floats(orders.flux[pixels])
            packed.append({"name": segment.name, "wavelength": wavelength, "flux": flux})
    return packed


def _curves(curves: Curves) -> dict[str, Any]:
    """A byte per point: the square root of the height over the maximum. Pooling keeps peaks."""
    pool = -(-len(curves.q) // _MAX_CURVE_POINTS)

    def levels(curve: Floats) -> str:
        pooled = np.maximum.reduceat(curve, np.arange(0, len(curve), pool))
        relative = pooled / (pooled.max() or 1)
        return base64.b64encode(np.rint(255 * np.sqrt(relative)).astype(np.uint8).data).decode()

    return {
        "start": float(curves.start + curves.step * (pool - 1) / 2),
        "step": float(curves.step * pool),
        "q": levels(curves.q),
        "posterior": levels(curves.posterior),
    }

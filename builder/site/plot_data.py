"""What a source's plots draw, packed small. ``scripts/source/data.js`` unpacks it."""

from typing import Any

import numpy as np

from ideos.builder.site.packing import packed, packed_curves
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.features import FEATURES
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.spectrum import Spectrum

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
        "wavelength": packed(spectrum.wavelength[shown]),
        "flux": packed(spectrum.flux[shown]),
        "error": None if spectrum.error is None else packed(spectrum.error[shown]),
        "orders": _orders(entry.source.orders),
        "models": [
            {"z": model.z, "template": model.template, "flux": packed(model.flux[shown])}
            for model in redshift.models[:_MAX_MODELS]
        ],
        "curves": redshift.curves and packed_curves(redshift.curves, most=_MAX_CURVE_POINTS),
        "features": _MARKERS,
    }


def _thinning(spectrum: Spectrum) -> slice:
    return slice(None, None, 1 + (len(spectrum.wavelength) - 1) // _MAX_PIXELS)


def _orders(orders: Spectrum) -> list[dict[str, str]]:
    if orders.segment is None:
        return []
    shown = []
    for index, segment in enumerate(SEGMENTS):
        pixels = np.flatnonzero(orders.segment == index)
        pixels = pixels[np.argsort(orders.wavelength[pixels])][_thinning(orders)]
        if len(pixels):
            wavelength, flux = packed(orders.wavelength[pixels]), packed(orders.flux[pixels])
            shown.append({"name": segment.name, "wavelength": wavelength, "flux": flux})
    return shown

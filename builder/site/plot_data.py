"""``plots/ID.js``: what a source's plots draw, packed small, and frozen with the release's data.

``scripts/source/data.js`` unpacks it, and must go on unpacking what earlier releases hold.
"""

import base64
import zlib
from typing import Any

import numpy as np

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.site.packing import packed_curves, to_json
from ideos.builder.site.render import script_file
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.result import Curves, Model

PLOT_PARTS = ("error", "models", "orders", "curves", "decomposition")

# These bound the size of the file.
_MAX_MODELS = 9
_MAX_CURVE_POINTS = 3500
_MAX_PIXELS = 700
_COMPONENTS = ("wavelength", "continuum", "bands", "lines", "attenuation")


def plot_path(source_id: str) -> str:
    """Where the file is, relative to the release."""
    return f"plots/{file_stem(source_id)}.js"


def plot_parts(entry: Entry) -> tuple[str, ...]:
    """Those of ``PLOT_PARTS`` that the source has."""
    source, redshift = entry.source, entry.redshift
    decomposition = entry.observables and entry.observables.decomposition
    parts = (
        source.spectrum.error,
        redshift.models or None,
        source.orders.segment,
        redshift.curves,
        decomposition,
    )
    return tuple(name for name, part in zip(PLOT_PARTS, parts, strict=True) if part is not None)


def plot_file(entry: Entry, info: ReleaseInfo) -> bytes:
    """The spectrum, orders, models, curves and decomposition. Fluxes are in Jy."""
    spectrum, redshift = entry.source.spectrum, entry.redshift
    parts = entry.observables and entry.observables.decomposition
    error = spectrum.error
    data = {
        "wavelength": _packed(_binned(spectrum.wavelength), 4),
        "flux": _packed(_binned(spectrum.flux), 4),
        "error": None if error is None else _packed(_binned(error) / _width(error) ** 0.5),
        "orders": _orders(entry.source.orders),
        "models": [
            {"z": model.z, "template": model.template, "flux": _packed(_binned(model.flux))}
            for model in _models(entry)
        ],
        "curves": redshift.curves and _curves(redshift.curves),
        "decomposition": parts and {name: _packed(getattr(parts, name)) for name in _COMPONENTS},
    }
    return script_file(info, f"window.ideosPlot={to_json(data)}")


def _models(entry: Entry) -> list[Model]:
    """The fit at the adopted redshift first, then those at the search's other solutions."""
    adopted = entry.adopted_model
    others = [m for m in entry.redshift.models if adopted is None or abs(m.z - adopted.z) > 1e-4]
    return [*filter(None, [adopted]), *others][:_MAX_MODELS]


def _packed(values: Floats, size: int = 2, scale: float | None = None) -> dict[str, Any]:
    """The values over a scale, as floats of ``size`` bytes: two are enough for the eye.

    Each float's bits are stored less those of the one before, as planes of bytes from the lowest,
    which zlib shrinks to half.
    """
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    scale = scale or float(f"{largest / 3e4:.3g}") or 1.0
    bits = (values / np.float64(scale)).astype(f"<f{size}").view(f"<u{size}")
    steps = bits.copy()
    steps[1:] -= bits[:-1]
    planes = steps.view(np.uint8).reshape(-1, size).T.tobytes()
    packer = zlib.compressobj(wbits=12, memLevel=4)  # the usual sizes take longer to clear than use
    packed = packer.compress(planes) + packer.flush()
    return {"scale": scale, "size": size, "zlib": base64.b64encode(packed).decode()}


def _curves(curves: Curves) -> dict[str, Any]:
    pooled = packed_curves(curves, most=_MAX_CURVE_POINTS)
    for name in ("q", "posterior"):
        levels = np.frombuffer(base64.b64decode(pooled[name]), np.uint8)
        pooled[name] = _packed(levels / 255, scale=1 / 255)
    return pooled


def _width(values: Floats) -> int:
    return 1 + max(len(values) - 1, 0) // _MAX_PIXELS


def _binned(values: Floats) -> Floats:
    """Averaged in runs of pixels, if there are too many to draw."""
    if (width := _width(values)) == 1:
        return values
    starts = np.arange(0, len(values), width)
    return np.add.reduceat(values, starts) / np.diff(starts, append=len(values))


def _orders(orders: Spectrum) -> list[dict[str, Any]]:
    if orders.segment is None:
        return []
    shown = []
    for index, segment in enumerate(SEGMENTS):
        pixels = np.flatnonzero(orders.segment == index)
        pixels = pixels[np.argsort(orders.wavelength[pixels])][:: _width(orders.flux)]
        if len(pixels):
            wavelength, flux = _packed(orders.wavelength[pixels]), _packed(orders.flux[pixels])
            shown.append({"name": segment.name, "wavelength": wavelength, "flux": flux})
    return shown

"""``plots/ID.js``: what a source's plots draw, packed small, and frozen with the release's data.

``scripts/source/data.js`` unpacks it, and must go on unpacking what earlier releases hold.
"""

import base64
import zlib
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ideos.builder.release.data.documents import script_file
from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.packing import packed_curves, to_json
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.grids import per_grid
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.fit.result import Model

PLOT_PARTS = ("error", "models", "orders", "curves", "decomposition")

# These bound the size of the file.
_MAX_MODELS = 9
_MAX_CURVE_POINTS = 3500
_MAX_PIXELS = 700
_COMPONENTS = ("wavelength", "continuum", "bands", "lines", "attenuation")
_LEVEL_BITS = np.arange(256).astype("<f2").view("<u2")


def plot_path(source_id: str) -> str:
    """Where the file is, relative to the release."""
    return f"plots/{file_stem(source_id)}.js"


def plot_parts(entry: Entry) -> tuple[str, ...]:
    """The ``PLOT_PARTS`` that the source has."""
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
    models, width = _models(entry), _width(spectrum.flux)
    errors = [] if error is None else [_binned(error) / width**0.5]
    packed = _packed([*errors, *(_binned(model.flux) for model in models)])
    components = parts and _packed([getattr(parts, name) for name in _COMPONENTS])
    data = {
        "wavelength": _packed_grid(_binned(spectrum.wavelength), 4),
        "flux": _packed([_binned(spectrum.flux)], 4)[0],
        "error": packed.pop(0) if errors else None,
        "orders": _orders(entry.source.orders),
        "models": [
            {"z": model.z, "template": model.template, "flux": flux}
            for model, flux in zip(models, packed, strict=True)
        ],
        "curves": redshift.curves
        and packed_curves(redshift.curves, most=_MAX_CURVE_POINTS, pack=_packed_levels),
        "decomposition": components and dict(zip(_COMPONENTS, components, strict=True)),
    }
    return script_file(info, f"window.ideosPlot={to_json(data)}")


def _models(entry: Entry) -> list[Model]:
    """The fit at the adopted redshift first, then those at the search's other solutions."""
    adopted = entry.adopted_model
    others = [m for m in entry.redshift.models if adopted is None or abs(m.z - adopted.z) > 1e-4]
    return [*filter(None, [adopted]), *others][:_MAX_MODELS]


def _packed(arrays: Sequence[Floats], size: int = 2) -> list[dict[str, Any]]:
    """Each array over a scale of its own, as floats of ``size`` bytes: two are enough to plot."""
    if not arrays:
        return []
    lengths, values = list(map(len, arrays)), np.concatenate(arrays)
    ends = list(accumulate(lengths, initial=0))
    largest = np.maximum.reduceat(np.where(np.isfinite(values), np.abs(values), 0), ends[:-1])
    scales = [float(f"{top / 3e4:.3g}") or 1.0 for top in largest.tolist()]
    bits = (values / np.array(scales).repeat(lengths)).astype(f"<f{size}").view(f"<u{size}")
    return [
        _deflated(bits[slice(*span)], s) for span, s in zip(pairwise(ends), scales, strict=True)
    ]


@per_grid
def _packed_grid(wavelength: Floats, size: int) -> dict[str, Any]:
    return _packed([wavelength], size)[0]


def _packed_levels(levels: NDArray[np.uint8]) -> dict[str, Any]:
    return _deflated(_LEVEL_BITS[levels], 1 / 255)


def _deflated(bits: NDArray[Any], scale: float) -> dict[str, Any]:
    """Each float's bits less those of the one before, in planes of bytes: zlib halves that."""
    steps = bits.copy()
    steps[1:] -= bits[:-1]
    planes = steps.view(np.uint8).reshape(-1, bits.itemsize).T.tobytes()
    packer = zlib.compressobj(wbits=12, memLevel=4)  # the usual sizes take longer to clear than use
    packed = base64.b64encode(packer.compress(planes) + packer.flush()).decode()
    return {"scale": scale, "size": bits.itemsize, "zlib": packed}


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
    ranked = np.lexsort((orders.wavelength, orders.segment))
    ends = orders.segment[ranked].searchsorted(np.arange(len(SEGMENTS) + 1)).tolist()
    pixels = {
        segment.name: ranked[first : end : _width(orders.flux)]
        for segment, (first, end) in zip(SEGMENTS, pairwise(ends), strict=True)
        if first < end
    }
    fluxes = _packed([orders.flux[own] for own in pixels.values()])
    return [
        {"name": name, "wavelength": _packed_grid(orders.wavelength[own], 2), "flux": flux}
        for (name, own), flux in zip(pixels.items(), fluxes, strict=True)
    ]

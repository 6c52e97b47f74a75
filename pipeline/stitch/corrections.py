"""One correction of an order or a band: the user's or a measured one, and whether it is applied."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ideos.pipeline.core.instrument import MIRI_MRS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.stitch.mismatch import Mismatch, NoEstimateError
from ideos.pipeline.stitch.records import Correction

_SCALE_RANGE = (0.2, 10.0)
_LARGEST_RELATIVE_ERROR = 0.3
_LARGE_SCALE = 1.5
_PARTS = ("SL", "SL2", "SL3", "SL1", "LL2", "LL3", "LL1", *MIRI_MRS.bands)
_JOINT_RANGES = {"SL2-SL1": (7.0, 9.0), "SL1-LL2": (13.0, 16.0), "LL2-LL1": (19.0, 22.5)}


@dataclass(frozen=True, kw_only=True)
class StitchOverride:
    """A curator's stitching of one source.

    Attributes:
        automatic: Whether the corrections not given here are still measured and applied.
        scales: Factors by order or band, or ``SL`` for that whole module.
        offsets: Jy to add after that factor. The orders are corrected before the module.
        joints: Wavelengths (µm) by ``SL2-SL1``, ``SL1-LL2`` or ``LL2-LL1``.
    """

    automatic: bool = True
    scales: Mapping[str, float] = field(default_factory=dict)
    offsets: Mapping[str, float] = field(default_factory=dict)
    joints: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, given, ranges in (
            ("scales", self.scales, dict.fromkeys(_PARTS, (0.001, 1000.0))),
            ("offsets", self.offsets, dict.fromkeys(_PARTS, (-1e6, 1e6))),
            ("joints", self.joints, _JOINT_RANGES),
        ):
            for key, value in given.items():
                if key not in ranges:
                    raise ValueError(f"{name}: expected one of {', '.join(ranges)}, got {key!r}")
                low, high = ranges[key]
                if not low <= value <= high:
                    raise ValueError(f"{name}.{key}: expected {low:g} to {high:g}, got {value}")


def chosen(part: str, reference: str, override: StitchOverride) -> list[Correction]:
    """The corrections that the user gives for a part."""
    return [
        Correction(
            segment=part,
            reference=reference,
            kind=kind,
            value=float(given[part]),
            error=None,
            applied=True,
            note="set in the project",
        )
        for kind, given in (("scale", override.scales), ("offset", override.offsets))
        if part in given
    ]


def measured(
    part: str, reference: str, kind: str, measure: Callable[[], Mismatch], *, sigmas: int = 1
) -> Correction:
    """The correction that ``measure`` gives; applied if plausible and above ``sigmas`` errors."""
    neutral = 1.0 if kind == "scale" else 0.0
    none = Correction(
        segment=part, reference=reference, kind=kind, value=neutral, error=None, applied=False
    )
    try:
        estimate = measure()
    except NoEstimateError as error:
        return replace(none, note=str(error))
    value, error_size = estimate.value, estimate.error
    if kind == "scale":
        if not error_size < _LARGEST_RELATIVE_ERROR * value:
            return replace(none, note="the orders are too noisy at the joint to give a factor")
        if not _SCALE_RANGE[0] <= value <= _SCALE_RANGE[1]:
            return replace(none, note=f"a factor of {value:.2g} is not plausible")
    applied = abs(value - neutral) > sigmas * error_size
    note = "" if applied else f"smaller than its {sigmas}σ error"
    return replace(none, value=value, error=error_size, applied=applied, note=note)


def corrected(order: Spectrum, correction: Correction) -> Spectrum:
    """The order or band after the correction, if that is applied."""
    if not correction.applied:
        return order
    if correction.kind == "offset":
        flux, error = order.flux + correction.value, order.error
    else:
        flux = order.flux * correction.value
        error = None if order.error is None else order.error * correction.value
    return Spectrum(order.wavelength, flux, error, instrument=order.instrument)


def raised_flags(correction: Correction) -> Iterator[str]:
    """What the correction gives the source's flags."""
    if correction.segment in ("SL3", "LL3"):
        return  # A bonus order leaves a pixel or so in the spectrum.
    if not correction.applied:
        if correction.error is None:
            yield "unstitched"
    elif correction.kind == "scale" and abs(math.log(correction.value)) > math.log(_LARGE_SCALE):
        yield "large_scale"

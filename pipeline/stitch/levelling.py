"""Which order is brought to which, by how much, and the stitched result."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ideos.pipeline.core.orders import recover_orders, with_orders
from ideos.pipeline.core.pixels import clean, combine_repeats, split_orders
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.stitch.gap import mismatch_across_gap
from ideos.pipeline.stitch.joints import splice
from ideos.pipeline.stitch.mismatch import Estimate, NoEstimateError, mismatch_in_band, overlap_band
from ideos.pipeline.stitch.records import Correction, Joint

STITCH_FLAGS = {
    "large_scale": "An order was scaled by more than a factor of 1.5 to meet its neighbour.",
    "unstitched": "Two adjacent orders could not be brought to one level; a step may remain.",
    "stitch_override": "The project's settings replace part or all of the automatic stitching.",
}

_SCALE_RANGE = (0.2, 10.0)
_LARGEST_RELATIVE_ERROR = 0.3
_LARGE_SCALE = 1.5
_PARTS = ("SL", "SL2", "SL3", "SL1", "LL2", "LL3", "LL1")
_JOINT_RANGES = {"SL2-SL1": (7.0, 9.0), "SL1-LL2": (13.0, 16.0), "LL2-LL1": (19.0, 22.5)}


@dataclass(frozen=True, kw_only=True)
class StitchOverride:
    """A curator's stitching of one source.

    Attributes:
        automatic: Whether the corrections not given here are still measured and applied.
        scales: Factors by order, or ``SL`` for that whole module.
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


@dataclass(frozen=True)
class Stitched:
    """A spectrum with finite values and strictly rising wavelengths, and how it was made."""

    spectrum: Spectrum
    corrections: tuple[Correction, ...] = ()
    joints: tuple[Joint, ...] = ()
    flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Step:
    """``part`` (an order or a module) is brought to ``reference``, by comparing ``edge`` to it."""

    part: str
    edge: str
    reference: str
    kind: str
    bridge: str = ""


def stitch(spectrum: Spectrum, override: StitchOverride | None = None) -> Stitched:
    """Stitch any subset of the orders, given in any row order.

    A spectrum that is stitched already is not levelled again. One whose orders are unknown, and
    do not show in its wavelengths, is only sorted. An override applies to either, at the usual
    order edges if need be.
    """
    automatic = not spectrum.stitched and (override is None or override.automatic)
    if spectrum.stitched and override is None and _is_sound(spectrum):
        return Stitched(spectrum)
    spectrum = clean(spectrum)
    if spectrum.segment is None and automatic and len(spectrum.flux):
        spectrum = recover_orders(spectrum)
    if not len(spectrum.flux) or (spectrum.segment is None and override is None):
        return Stitched(replace(combine_repeats(spectrum), stitched=True))
    automatic = automatic and spectrum.segment is not None
    flags = {"stitch_override"} if override else set()
    override = override or StitchOverride()
    orders = split_orders(combine_repeats(with_orders(spectrum)))
    corrections = _level(orders, override, automatic=automatic)
    flags.update(flag for correction in corrections for flag in _flags(correction))
    joined, joints = splice(orders, override.joints)
    return Stitched(replace(joined, stitched=True), corrections, joints, tuple(sorted(flags)))


def _is_sound(spectrum: Spectrum) -> bool:
    has_errors = spectrum.error is None or bool((spectrum.error > 0).all())
    rising = bool((np.diff(spectrum.wavelength) > 0).all())
    return has_errors and rising and bool(np.isfinite(spectrum.flux).all())


def _level(
    orders: dict[str, Spectrum], override: StitchOverride, *, automatic: bool
) -> tuple[Correction, ...]:
    """Correct the orders in place, each reference before the orders that are brought to it."""
    steps = {step.part: step for step in _steps(orders)}
    if "SL1" in override.scales or "SL1" in override.offsets:
        steps.pop("SL", None)  # Scaling the module would undo the user's level for SL1.
    corrections = []
    for part in ("LL2", "LL1", "LL3", "SL1", "SL2", "SL3", "SL"):
        step = steps.get(part)
        names = [name for name in orders if name.startswith(part)]
        found = _chosen(part, step.reference if step else "", override) if names else []
        if step and automatic and not found:
            found = [_measure(step, orders)]
        for correction in found:
            orders.update({name: _corrected(orders[name], correction) for name in names})
        corrections += found
    return tuple(corrections)


def _steps(orders: Mapping[str, Spectrum]) -> Iterator[_Step]:
    """The corrections that the orders present allow."""
    for moved, fixed, bonus, kind in (
        ("LL1", "LL2", "LL3", "offset"),
        ("SL2", "SL1", "SL3", "scale"),
    ):
        if moved in orders and fixed in orders:
            yield _Step(moved, moved, fixed, kind, bonus)
        if bonus in orders and (fixed in orders or moved in orders):
            yield _Step(bonus, bonus, fixed if fixed in orders else moved, kind)
    if "SL1" in orders and "LL2" in orders:
        yield _Step("SL", "SL1", "LL2", "scale")


def _chosen(part: str, reference: str, override: StitchOverride) -> list[Correction]:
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


def _measure(step: _Step, orders: Mapping[str, Spectrum]) -> Correction:
    neutral = 1.0 if step.kind == "scale" else 0.0
    none = Correction(
        segment=step.part,
        reference=step.reference,
        kind=step.kind,
        value=neutral,
        error=None,
        applied=False,
    )
    try:
        estimate = _mismatch(step, orders)
    except NoEstimateError as error:
        return replace(none, note=str(error))
    value, error_size = estimate.value, estimate.error
    if step.kind == "scale":
        if not error_size < _LARGEST_RELATIVE_ERROR * value:
            return replace(none, note="the orders are too noisy at the joint to give a factor")
        if not _SCALE_RANGE[0] <= value <= _SCALE_RANGE[1]:
            return replace(none, note=f"a factor of {value:.2g} is not plausible")
    applied = abs(value - neutral) > error_size
    note = "" if applied else "smaller than its 1σ error"
    return replace(none, value=value, error=error_size, applied=applied, note=note)


def _mismatch(step: _Step, orders: Mapping[str, Spectrum]) -> Estimate:
    order, reference = orders[step.edge], orders[step.reference]
    band = overlap_band(order, reference)
    if band is not None:
        return mismatch_in_band(order, reference, band, kind=step.kind)
    bridge, teardrop = orders.get(step.bridge), step.edge == "SL1"
    return mismatch_across_gap(order, reference, kind=step.kind, bridge=bridge, teardrop=teardrop)


def _corrected(order: Spectrum, correction: Correction) -> Spectrum:
    if not correction.applied:
        return order
    if correction.kind == "offset":
        return Spectrum(order.wavelength, order.flux + correction.value, order.error)
    error = None if order.error is None else order.error * correction.value
    return Spectrum(order.wavelength, order.flux * correction.value, error)


def _flags(correction: Correction) -> Iterator[str]:
    if correction.segment.endswith("3"):
        return  # A bonus order leaves a pixel or so in the spectrum.
    if not correction.applied:
        if correction.error is None:
            yield "unstitched"
    elif correction.kind == "scale" and abs(math.log(correction.value)) > math.log(_LARGE_SCALE):
        yield "large_scale"

"""Which order is brought to which, by how much, and the stitched result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.orders import recover_orders, with_orders
from ideos.pipeline.core.pixels import clean, combine_repeats, split_orders
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.stitch.bands import stitch_bands
from ideos.pipeline.stitch.corrections import (
    StitchOverride,
    chosen,
    corrected,
    measured,
    raised_flags,
)
from ideos.pipeline.stitch.gap import mismatch_across_gap
from ideos.pipeline.stitch.joints import splice
from ideos.pipeline.stitch.mismatch import Mismatch, mismatch_in_band, overlap_band
from ideos.pipeline.stitch.records import Correction, Joint
from ideos.pipeline.stitch.trimming import trimmed, trimmed_to_meet

__all__ = ["STITCH_FLAGS", "StitchOverride", "Stitched", "stitch"]

STITCH_FLAGS = {
    "large_scale": "An order was scaled by more than a factor of 1.5 to meet its neighbour.",
    "unstitched": "Two adjacent orders could not be brought to one level; a step may remain.",
    "stitch_override": "The project's settings replace part or all of the automatic stitching.",
}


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
    order edges if need be. The bands of another instrument than the IRS are told by the order
    of the rows.
    """
    automatic = not spectrum.stitched and (override is None or override.automatic)
    if spectrum.stitched and override is None and _is_sound(spectrum):
        return Stitched(spectrum)
    was_stitched, spectrum = spectrum.stitched, clean(spectrum)
    is_irs = spectrum.instrument == IRS
    if is_irs and spectrum.segment is None and automatic and len(spectrum.flux):
        spectrum = recover_orders(spectrum)
    if not len(spectrum.flux) or (is_irs and spectrum.segment is None and override is None):
        return Stitched(replace(combine_repeats(spectrum), stitched=True))
    flags = {"stitch_override"} if override else set()
    override = override or StitchOverride()
    if is_irs:
        automatic = automatic and spectrum.segment is not None
        orders = split_orders(combine_repeats(with_orders(spectrum)))
        corrections = _level(orders, override, automatic=automatic)
        if spectrum.segment is not None and not was_stitched:
            orders = trimmed_to_meet(orders, override.joints)
        joined, joints = splice(orders, override.joints)
    else:
        joined, corrections, joints = stitch_bands(spectrum, override, automatic=automatic)
    flags.update(flag for correction in corrections for flag in raised_flags(correction))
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
        found = chosen(part, step.reference if step else "", override) if names else []
        if step and automatic and not found:
            found = [measured(part, step.reference, step.kind, partial(_mismatch, step, orders))]
        for correction in found:
            orders.update({name: corrected(orders[name], correction) for name in names})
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


def _mismatch(step: _Step, orders: Mapping[str, Spectrum]) -> Mismatch:
    orders = trimmed(orders)
    order, reference = orders[step.edge], orders[step.reference]
    band = overlap_band(order, reference)
    if band is not None:
        return mismatch_in_band(order, reference, band, kind=step.kind)
    bridge, teardrop = orders.get(step.bridge), step.edge == "SL1"
    return mismatch_across_gap(order, reference, kind=step.kind, bridge=bridge, teardrop=teardrop)

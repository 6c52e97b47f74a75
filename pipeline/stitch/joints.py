"""Cutting levelled orders where they meet, and laying them end to end."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from ideos.pipeline.core.pixels import join_orders, pixel_step
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.stitch.records import Joint

# Each bonus order, and the first order that it repeats a part of.
_BONUS_ORDERS = {"SL3": "SL1", "LL3": "LL1"}
_WIDEST_JOINT = 0.1  # In ln(wavelength); orders further apart do not meet.


def find_joint(blue: Spectrum, red: Spectrum) -> float:
    """The wavelength (µm) at which one order should give way to the next.

    That is where they cross with the most alike slopes. Orders that overlap without crossing
    join where they are closest, and those that do not overlap join in the middle of the gap.
    """
    low, high = red.wavelength[0], blue.wavelength[-1]
    grid = np.union1d(blue.wavelength, red.wavelength) if low < high else np.empty(0)
    grid = grid[(grid >= low) & (grid <= high)]
    if len(grid) < 2:
        return float(low + high) / 2
    apart = np.interp(grid, blue.wavelength, blue.flux) - np.interp(grid, red.wavelength, red.flux)
    crossings = np.flatnonzero(np.sign(apart[:-1]) * np.sign(apart[1:]) < 0)
    if not len(crossings):
        return float(grid[np.argmin(np.abs(apart))])
    slopes = (np.diff(apart) / np.diff(grid))[crossings]
    best = np.argmin(np.abs(slopes))
    return float(grid[crossings[best]] - apart[crossings[best]] / slopes[best])


def splice(
    orders: Mapping[str, Spectrum], chosen: Mapping[str, float]
) -> tuple[Spectrum, tuple[Joint, ...]]:
    """One spectrum with rising wavelengths, and its joints.

    A bonus order only fills what the main orders leave uncovered, unless its first order is absent.

    Args:
        orders: By name, from blue to red.
        chosen: The user's joints (µm), by names such as ``SL1-LL2``.
    """
    fillers = [name for name, first in _BONUS_ORDERS.items() if name in orders and first in orders]
    chain = [name for name in orders if name not in fillers]
    cuts, joints = [0.0], []
    for blue, red in pairwise(chain):
        cut = chosen.get(f"{blue}-{red}") or find_joint(orders[blue], orders[red])
        cuts.append(max(cut, cuts[-1]))
        if np.log(orders[red].wavelength[0] / orders[blue].wavelength[-1]) < _WIDEST_JOINT:
            joints.append(Joint(blue, red, cuts[-1]))
    parts = {}
    for name, (low, high) in zip(chain, pairwise([*cuts, np.inf]), strict=True):
        wavelength = orders[name].wavelength
        parts[name] = orders[name].take((wavelength > low) & (wavelength <= high))
    covered = np.concatenate([part.wavelength for part in parts.values()])
    if not len(covered):  # Each order lies wholly on the wrong side of its joint.
        return orders[chain[0]], ()
    for name in fillers:
        parts[name] = _in_holes(orders[name], covered)
    spliced = join_orders({name: part for name, part in parts.items() if len(part.flux)})
    return spliced.take(np.argsort(spliced.wavelength, kind="stable")), tuple(joints)


def _in_holes(bonus: Spectrum, covered: Floats) -> Spectrum:
    """The pixels of a bonus order that fall where the rising ``covered`` has none."""
    wavelength, step = bonus.wavelength, pixel_step(bonus.wavelength)
    bounds, place = np.concatenate([[-np.inf], covered, [np.inf]]), covered.searchsorted(wavelength)
    above, below = bounds[place + 1] - wavelength, wavelength - bounds[place]
    return bonus.take((above + below > 1.3 * step) & (np.minimum(above, below) > 0.4 * step))

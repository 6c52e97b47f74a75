"""Values that are not data: fill values, filled gaps, and pixels interpolated between others."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ideos.pipeline.core.instrument import IRS
from ideos.pipeline.core.irs import MAIN_SEGMENTS
from ideos.pipeline.core.pixels import median
from ideos.pipeline.core.sampling import has_no_detail, second_differences
from ideos.pipeline.core.spectrum import Floats, Spectrum

MADE_UP_FLAGS = {
    "gaps_filled": "Fill values, or a constant or interpolated stretch, were taken for a gap.",
    "resampled": "The file's pixels are finer or coarser than the instrument's own.",
}

ABSURD = 1e7  # times the faintest tenth of the fluxes, or the usual error
NINES = (999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
FLATTEST = 0.015  # of the noise: pixels that keep so close to a curve were computed from it
SHORTEST_RUN = 4
NEIGHBOURS = 30
FINER, COARSER = 0.7, 1.5  # a step over the instrument's own, beyond which it is another grid
_IRS_GRID = np.concatenate(
    [
        grid[IRS.pieces(grid) == piece]
        for piece, order in enumerate(MAIN_SEGMENTS)
        for step in [order.wavelength[1] - order.wavelength[0]]
        for grid in [order.start + step * np.arange(-4, order.pixels + 5)]
    ]
)


def without_made_up(spectrum: Spectrum) -> tuple[Spectrum, list[str]]:
    """A finite spectrum with only what was measured, and flagged so; and notes on what was not."""
    notes: dict[str, list[str]] = {flag: [] for flag in MADE_UP_FLAGS}
    if len(spectrum.flux) < 4 * SHORTEST_RUN:
        return spectrum, []
    if (fills := _fill_values(spectrum)).any():
        spectrum = spectrum.take(~fills)
        notes["gaps_filled"].append(
            f"{fills.sum()} of its pixels hold a fill value and are not used"
        )
    order = np.lexsort([a for a in (spectrum.wavelength, spectrum.segment) if a is not None])
    in_rows = spectrum.segment is None and np.mean(np.diff(spectrum.wavelength) > 0) > 0.95
    ranked = spectrum if in_rows else spectrum.take(order)
    if (np.diff(ranked.wavelength) > 0).all() and (coarse := _at_own_step(ranked)) is not None:
        spectrum = ranked = coarse
        notes["resampled"].append(
            "its pixels were interpolated from the instrument's own, and are taken back to those"
        )
    if sparse := _sparse_range(ranked):
        notes["resampled"].append(
            f"from {sparse} µm its pixels are coarser than the IRS's own, so lines may be masked"
            " and the redshift is less sure"
        )
    if (filled := _filled(ranked.wavelength, ranked.flux)).any():
        spectrum, ends = ranked.take(~filled), ranked.wavelength[filled]
        notes["gaps_filled"].append(
            f"{filled.sum()} pixels between {ends.min():.2f} and {ends.max():.2f} µm are constant"
            " or interpolated, and are taken for a gap"
        )
    raised = [flag for flag in notes if notes[flag]]
    flagged = replace(spectrum, flags=(*spectrum.flags, *raised)) if raised else spectrum
    return flagged, [note for flag in raised for note in notes[flag]]


def _fill_values(spectrum: Spectrum) -> NDArray[np.bool_]:
    size = np.abs(spectrum.flux)
    if not len(sizes := np.sort(size[size > 0])):
        return size > 0
    fills = size > ABSURD * sizes[len(sizes) // 10]
    if sizes[-1] > 100 * sizes[len(sizes) // 2]:
        fills |= np.isin(size.round(2), NINES) & (size > 100 * sizes[len(sizes) // 2])
    if spectrum.error is not None:
        fills |= spectrum.error > ABSURD * np.sort(spectrum.error)[len(size) // 10]
    return fills


def _own_steps(spectrum: Spectrum) -> Floats:
    """(N,) the instrument's step in µm; for another than the IRS, the finest that it may be."""
    wavelength, instrument = spectrum.wavelength, spectrum.instrument
    return wavelength * np.abs(instrument.line_width(wavelength)) / (2 if instrument == IRS else 4)


def _at_own_step(spectrum: Spectrum) -> Spectrum | None:
    """A rising spectrum at the instrument's step, if it is finer and yet holds no finer detail."""
    wavelength, own = spectrum.wavelength, _own_steps(spectrum)
    fine = np.gradient(wavelength) < FINER * own
    if 3 * fine.sum() < len(fine) or not has_no_detail(
        wavelength[fine], spectrum.flux[fine], own[fine]
    ):
        return None
    if spectrum.instrument == IRS:
        grid = _IRS_GRID
    else:
        count = np.concatenate([[0], np.cumsum(np.diff(wavelength) / own[1:])])
        grid = np.interp(np.arange(count[-1]), count, wavelength)
    grid = grid[(grid >= wavelength[0]) & (grid <= wavelength[-1])]
    after = wavelength.searchsorted(grid).clip(1)
    grid = np.union1d(grid[fine[after] & fine[after - 1]], wavelength[~fine])
    flux = np.interp(grid, wavelength, spectrum.flux)
    error = None if spectrum.error is None else np.interp(grid, wavelength, spectrum.error)
    if not _is_noise(second_differences(grid, flux), spectrum.flux):
        return None  # A model has no noise to pass for more than it is.
    return replace(spectrum, wavelength=grid, flux=flux, error=error, segment=None, stitched=True)


def _sparse_range(spectrum: Spectrum) -> str | None:
    """Where an IRS spectrum has steadily coarser pixels than the IRS."""
    if spectrum.instrument != IRS or len(spectrum.flux) < 2:
        return None
    coarse = np.diff(spectrum.wavelength) > COARSER * _own_steps(spectrum)[1:]
    steady = np.flatnonzero(np.convolve(coarse, np.ones(10), "valid") == 10)
    if not len(steady):
        return None
    return f"{spectrum.wavelength[steady[0]]:.1f} to {spectrum.wavelength[steady[-1] + 10]:.1f}"


def _filled(wavelength: Floats, flux: Floats) -> NDArray[np.bool_]:
    """(N,) the stretches that have no noise, in a spectrum that has."""
    filled = np.zeros(len(flux), bool)
    if len(flux) < 4 * SHORTEST_RUN:
        return filled
    bends = second_differences(wavelength, flux)
    # A constant, a line or a power law has no bend to speak of; a spline's changes steadily.
    for roughness, reach, shortest in (
        (bends, 1, SHORTEST_RUN),
        (np.diff(bends, 2), 2, 2 * SHORTEST_RUN),
    ):
        size = np.abs(roughness)
        flat = size <= FLATTEST * np.sort(size)[9 * len(size) // 10]
        edges = np.flatnonzero(np.diff(flat, prepend=False, append=False)).reshape(-1, 2)
        for first, end in edges[edges[:, 1] - edges[:, 0] >= shortest]:
            beside = np.r_[roughness[:first][-NEIGHBOURS:], roughness[end:][:NEIGHBOURS]]
            if _is_noise(beside, flux) and median(size[first:end]) <= FLATTEST * median(
                np.abs(beside)
            ):
                # An interpolation ends on two real pixels, and a constant does not.
                real = int(flux[first] != flux[first + 1] and first > 0 and end < len(size))
                filled[first + real : end + 2 * reach - real] = True
    return filled


def _is_noise(bends: Floats, flux: Floats) -> bool:
    """Whether these change sign as noise does, and by far more than the fluxes were rounded to."""
    if len(bends) < NEIGHBOURS // 2 or np.mean(bends[1:] * bends[:-1] < 0) < 0.35:
        return False
    rounding = np.diff(np.unique(flux)).min(initial=np.inf)
    return median(np.abs(bends)) > max(10 * rounding, 1e-5 * median(np.abs(flux)))

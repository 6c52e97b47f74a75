"""Known steps put into real spectra. With ``-s`` this prints the table in docs/stitching.md."""

from dataclasses import replace

import numpy as np
import pytest

from ideos.pipeline.core.orders import with_orders
from ideos.pipeline.inputs.listing import list_inputs, read_input
from ideos.pipeline.stitch.levelling import stitch
from support.spectrum_files import smooth_orders

pytestmark = pytest.mark.slow

GRID = smooth_orders()


@pytest.fixture(scope="module")
def samples(shared_data):
    """Spectra whose orders others have levelled, so that the true steps are near zero."""
    everything = list(map(read_input, list_inputs(shared_data / "reference/sources.csv").files))
    galaxies = [found for found in everything if found.header.sample == "galaxy"]
    quasars = [found.spectrum for found in everything if found.header.id.startswith("PG")]
    random = np.random.default_rng(0)
    return {
        "quasars": quasars,
        "quasars with a teardrop": [with_teardrop(spectrum) for spectrum in quasars],
        "nearby galaxies": [with_orders(found.spectrum) for found in galaxies],
        "galaxies at z 0.07-0.3": [shifted(g, random.uniform(0.07, 0.3), random) for g in galaxies],
    }


def with_teardrop(spectrum):
    excess = 0.125 * (spectrum.segment == 2) * np.clip((spectrum.wavelength - 13.2) / 0.6, 0, 1)
    return replace(spectrum, flux=spectrum.flux * (1 + excess))


def shifted(galaxy, z, random):
    """At these redshifts the 11.3 and 12.7 µm bands cross the SL1/LL2 gap."""
    wavelength = galaxy.spectrum.wavelength * (1 + z) / (1 + galaxy.header.z)
    flux = np.interp(GRID.wavelength, wavelength, galaxy.spectrum.flux)
    error = np.full(len(flux), np.median(flux) / 40)
    moved = replace(GRID, flux=flux + error * random.normal(size=len(flux)), error=error)
    return moved.take(GRID.wavelength > wavelength[0])


def recovery(spectra, part, step):
    """For each spectrum, the fraction of the step that is left, and the miss in units of σ."""
    left, pulls = [], []
    for spectrum in spectra:
        level = np.median(spectrum.flux[np.abs(spectrum.wavelength - 20.5) < 1])
        if part == "LL1":
            spoiled = replace(spectrum, flux=spectrum.flux - step * level * (spectrum.segment == 5))
            truth, neutral, unit = step * level, 0, level
        else:
            gain = np.where(spectrum.segment <= (2 if part == "SL" else 0), 1 / (1 + step), 1)
            error = None if spectrum.error is None else spectrum.error * gain
            spoiled = replace(spectrum, flux=spectrum.flux * gain, error=error)
            truth, neutral, unit = 1 + step, 1, 1 + step
        for found in stitch(spoiled).corrections:
            if found.segment == part:
                left.append(abs((found.value if found.applied else neutral) - truth) / unit)
                pulls.append(abs(found.value - truth) / found.error if found.error else np.inf)
    return np.array(left), np.array(pulls)


@pytest.mark.parametrize(
    ("sample", "part", "most_left"),
    [
        ("quasars", "SL", 0.04),
        ("quasars", "SL2", 0.04),
        ("quasars", "LL1", 0.04),
        ("quasars with a teardrop", "SL", 0.12),
        ("nearby galaxies", "SL", 0.12),
        ("galaxies at z 0.07-0.3", "SL", 0.2),
    ],
)
def test_injected_steps_are_recovered_within_their_errors(samples, sample, part, most_left):
    invented, _ = recovery(samples[sample], part, 0.0)
    left, pulls = recovery(samples[sample], part, 0.4)
    print(
        f"\n| {sample} ({len(left)}) | {part} | {np.mean(invented > 0.1):.0%} "
        f"| {np.median(left):.1%} | {np.mean(pulls < 1):.0%} | {np.mean(pulls < 2):.0%} |"
    )
    assert np.mean(invented > 0.1) < 0.2
    assert np.median(left) < most_left
    assert np.mean(pulls < 2) > 0.8

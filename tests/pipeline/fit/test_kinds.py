"""Galactic models against the galaxies' templates. No real spectrum here was trained on."""

from dataclasses import replace

import numpy as np
import pytest

import ideos
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.library import _parse, load_library
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.library.training import degrade
from ideos.pipeline.library.validation.screening import assess_alone
from ideos.pipeline.simulate.foreground import FOREGROUND_KINDS, draw_foreground
from ideos.pipeline.simulate.observe import observe
from ideos.pipeline.stitch.levelling import stitch
from support.commands import catalog_of
from support.simulated import simulated_spectrum


def simulated(kind, seed, snr=60):
    random = np.random.default_rng(seed)
    return stitch(observe(draw_foreground(random, kind), random, z=0, snr=snr)).spectrum


@pytest.mark.parametrize("kind", FOREGROUND_KINDS)
def test_simulated_objects_are_named_and_never_reliable(kind):
    found = [measure(simulated(kind, seed), load_library()) for seed in range(10)]
    if kind == "nebula":  # It has no model of its own: it is known only by its redshift of zero.
        assert all("near_zero" in redshift.flags for redshift in found)
        assert {redshift.kind for redshift in found} == {"nebula", "galaxy"}
    else:
        assert sum(redshift.kind == kind for redshift in found) >= 6
    assert max(assess_alone(redshift).verdict.qf for redshift in found) == 1


@pytest.mark.parametrize("kind", ["starburst", "obscured", "seyfert", "quasar", "dwarf"])
@pytest.mark.parametrize("z", [0.01, 0.08, 0.6, 2.0])
def test_simulated_galaxies_are_galaxies(kind, z):
    redshift = measure(simulated_spectrum(kind=kind, z=z, snr=30), load_library())
    assert (redshift.kind, "near_zero" in redshift.flags) == ("galaxy", False)


def test_the_kind_does_not_depend_on_the_flux_unit():
    spectrum = simulated("disc", 1, snr=8)
    scaled = replace(spectrum, flux=spectrum.flux * 1e-26, error=spectrum.error * 1e-26)
    one, other = (measure(s, load_library()).p_galactic for s in (spectrum, scaled))
    assert one == pytest.approx(other, rel=1e-3)


def test_a_library_of_galaxies_alone_borrows_the_built_in_models():
    built_in = load_library()
    own = _parse(replace(built_in, galactic=None).to_bytes(), "own")
    assert own.galactic is None
    assert measure(simulated("brown_dwarf", 0), own).kind == "brown_dwarf"
    again = _parse(built_in.to_bytes(), "again").galactic
    assert again.calibration == built_in.galactic.calibration
    np.testing.assert_array_equal(again.brown_dwarfs, built_in.galactic.brown_dwarfs)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_no_early_type_or_distant_stack_is_set_aside(shared_data):
    random, spectra = np.random.default_rng(0), []
    for path in sorted((shared_data / "early_type").iterdir()):
        spectrum = ideos.read_spectrum(path)
        spectra += [spectrum, *(degrade.one_module(spectrum, module) for module in ("SL", "LL"))]
    for path in sorted((shared_data / "stacks").iterdir()):
        rest = Spectrum(
            *np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1)).T, instrument="IRS"
        )
        for z in np.linspace(0.05, 3, 8):
            spectra += [
                degrade.add_noise(degrade.shift(rest, 0, z), snr, random) for snr in (3, 30)
            ]
    assert len(spectra) == 12 + 176
    assert not any(assess_alone(measure(s, load_library())).is_set_aside for s in spectra)


@pytest.mark.slow
def test_every_native_galactic_file_is_set_aside_by_itself(shared_data):
    files = sorted((shared_data / "galactic/native").iterdir())
    assert [len(catalog_of(file).set_aside) for file in files] == [1] * 7

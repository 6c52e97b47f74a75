import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS, general
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.library.training.degrade import CASSIS_GRID, add_noise
from ideos.pipeline.observables.classify import mir_class
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.observables.record import Estimate
from ideos.pipeline.observables.tables import FILTERS
from support.observable_checks import profile
from support.simulated import simulated_spectrum

PUT_IN = {"pah_6_2": 4e-16, "pah_7_7": 1.5e-15, "pah_11_3": 3e-16, "ne2": 5e-17, "h2_s3": 2e-17}


def known_galaxy(wavelength, instrument, z):
    """A power law of 10 mJy at rest 10 µm, with the bands and lines of ``PUT_IN``."""
    bare = Spectrum(wavelength, 0.01 * (wavelength / (1 + z) / 10) ** 1.5, instrument=instrument)
    # The bands' widths are those seen at a resolving power of 100.
    blur = np.sqrt(np.maximum(instrument.line_width(wavelength) ** 2 - 0.01**2, 0)) / 2.355
    nodes, weights = np.polynomial.hermite_e.hermegauss(9)
    flux = bare.flux.copy()
    for name, power in PUT_IN.items():
        for node, weight in zip(nodes, weights / weights.sum(), strict=True):
            moved = replace(bare, wavelength=wavelength * (1 + node * blur * ("pah" in name)))
            flux += weight * power * profile(name, moved, z)
    error = 0.01 * flux
    return replace(bare, flux=np.random.default_rng(0).normal(flux, error), error=error)


def measured(found):
    return {name[:-4] for name, value in found.values.items() if name.endswith("_err") and value}


@pytest.mark.parametrize(
    ("wavelength", "instrument", "z"),
    [
        (CASSIS_GRID, IRS, 0.0),
        (CASSIS_GRID, IRS, 1.2),
        (np.geomspace(5, 14, 400), MIRI_LRS, 0.03),
        (np.geomspace(2.6, 30, 3000), general(150), 0.0),
        (np.geomspace(4.9, 27.9, 12000), MIRI_MRS, 0.1),
    ],
)
def test_fluxes_and_widths_are_those_put_in(wavelength, instrument, z):
    found = measure(known_galaxy(wavelength, instrument, z), z)
    for name, power in PUT_IN.items():
        assert found.values[name] == pytest.approx(power, rel=0.06, abs=0), name
    per_micron = 0.01e-26 * 0.622**1.5 * 2.998e14 / (6.22 * (1 + z)) ** 2
    assert found.pah_6_2_ew == pytest.approx(4e-16 / per_micron / (1 + z), rel=0.12)
    assert abs(found.s4) < 3 * found.s4_err
    assert set(found.flags) <= {"no_red_anchor", "class_uncertain"}


@pytest.mark.parametrize(("speed", "sigma"), [(0, 0), (250, 150), (-1200, 90), (100, 350)])
def test_resolved_lines_may_be_shifted_and_broad(speed, sigma):
    wavelength, random = np.geomspace(4.9, 27.9, 12000), np.random.default_rng(1)
    flux = np.ones(len(wavelength))
    for centre in (6.9853, 12.8135, 15.5551, 25.8903, 25.9883):
        width = np.hypot(sigma / 3e5, MIRI_MRS.line_width(np.array([centre]))[0] / 2.355)
        shape = np.exp(-0.5 * ((np.log(wavelength / centre) - speed / 3e5) / width) ** 2)
        flux += 1e-16 * shape / -np.trapezoid(shape, 2.998e-12 / wavelength)
    spectrum = Spectrum(wavelength, random.normal(flux, 0.003), 0 * flux + 0.003)
    found = measure(replace(spectrum, instrument=MIRI_MRS), 0)
    lines = [found.ar2, found.ne2, found.ne3, found.o4 / 2]
    assert lines == pytest.approx([1e-16] * 4, rel=0.1, abs=0)
    assert abs(found.ne5_14) < 3 * found.ne5_14_err


def test_a_flat_spectrum_has_its_level_in_every_filter_that_it_covers():
    found = measure(Spectrum(CASSIS_GRID, np.full(len(CASSIS_GRID), 0.3)), None)
    assert measured(found) == FILTERS.keys() - {"f560w"}
    assert [found.values[name] for name in measured(found)] == pytest.approx([0.3] * 12)
    assert (found.flags, found.decomposition) == (("no_redshift", "noise_from_scatter"), None)


def test_errors_of_the_photometry_match_its_scatter():
    random, flat = np.random.default_rng(0), Spectrum(CASSIS_GRID, np.ones(len(CASSIS_GRID)))
    runs = [measure(add_noise(flat, 10, random), None) for _ in range(150)]
    assert np.std([(run.wise3 - 1) / run.wise3_err for run in runs]) == pytest.approx(1, abs=0.2)


def test_what_lies_in_a_gap_or_beyond_the_ends_is_masked():
    spectrum = simulated_spectrum(z=0.0)
    found = measure(spectrum.take((spectrum.wavelength < 14) | (spectrum.wavelength > 20.5)), 0.0)
    assert {"pah_11_3", "ne2", "o4", "cont_24", "irac4"} <= measured(found)
    assert not {"pah_3_3", "pah_17", "ne3", "cont_15", "wise3", "f1800w"} & measured(found)
    far = measure(simulated_spectrum(z=2.5, snr=40), 2.5)
    assert {"pah_3_3", "pah_6_2", "ew_6_2_local"} <= measured(far)
    assert (far.s_9_7, far.mir_class, far.ne2) == (None, None, None)


def test_an_unknown_unit_leaves_the_same_ratios_and_no_flux():
    spectrum = simulated_spectrum()
    known = measure(spectrum, 0.1)
    scaled = replace(spectrum, flux=spectrum.flux * 1e9, error=spectrum.error * 1e9)
    found = measure(replace(scaled, flags=["flux_unit_unknown"]), 0.1)
    ratios = {name for name in measured(known) if name.endswith(("_ew", "_local", "_9_7"))}
    assert measured(found) == ratios
    assert [found.values[n] for n in ratios] == pytest.approx([known.values[n] for n in ratios])
    assert (found.mir_class, found.flags) == (known.mir_class, ("flux_unit_unknown", *known.flags))


def test_a_flux_too_faint_to_be_in_jansky_is_not_published():
    spectrum = simulated_spectrum()
    faint = replace(spectrum, flux=spectrum.flux * 1e-13, error=spectrum.error * 1e-13)
    found, unitless = (
        measure(faint, 0.1),
        measure(replace(spectrum, flags=["flux_unit_unknown"]), 0.1),
    )
    assert (measured(found), found.flags) == (measured(unitless), unitless.flags)


def test_a_rogue_pixel_is_ignored_and_a_narrow_line_is_not():
    spectrum = simulated_spectrum(z=0.0, snr=40)
    clean = measure(spectrum, 0.0)
    for at, flags, change in ((22.0, ("pixels_ignored",), 0), (15.555, (), 1)):
        flux = spectrum.flux.copy()
        flux[abs(spectrum.wavelength - at).argmin()] *= 3
        found = measure(replace(spectrum, flux=flux), 0.0)
        assert (found.flags, found.ne3 > 1.2 * clean.ne3) == ((*flags, *clean.flags), change)
        assert found.wise4 == pytest.approx(clean.wise4, rel=0.003)


def test_a_spectrum_that_is_no_galaxy_is_flagged():
    flux = 1 + 0.5 * np.sin(25 * np.log(CASSIS_GRID))
    assert "poor_fit" in measure(Spectrum(CASSIS_GRID, flux, 0.01 * flux), 0.0).flags


def test_the_record_is_small_repeatable_and_adds_up_to_the_spectrum():
    spectrum = simulated_spectrum(kind="obscured", snr=50)
    found = measure(spectrum, 0.1)
    parts, stored = found.decomposition, pickle.dumps(found)
    assert np.median(abs(parts.model / spectrum.flux - 1)) < 0.03
    assert 0 < parts.attenuation.min() < 0.4 < parts.attenuation.max() <= 1
    assert stored == pickle.dumps(measure(spectrum, 0.1))
    assert len(stored) < 11_000
    assert pickle.loads(stored).s_9_7 == found.values["s_9_7"]
    assert len(repr(found)) < 150
    assert not hasattr(found, "pah_9_9")


@pytest.mark.parametrize(
    ("width", "strength", "expected"),
    [
        ((0.5, 0.01), (0.2, 0.1), ("1C", False)),
        ((0.2, 0.01), (-1.5, 0.1), ("2B", False)),
        ((0.06, 0.02), (-3.0, 0.1), ("3A", True)),
        ((0.25, 0.25), (-1.5, 0.1), (None, False)),
        ((0.2, 0.01), (-1.5, 1.0), (None, False)),
        ((np.nan, 0.01), (-1.5, 0.1), (None, False)),
    ],
)
def test_the_class_and_its_doubt(width, strength, expected):
    assert mir_class(Estimate(*width), Estimate(*strength)) == expected


@pytest.mark.filterwarnings("error")
@given(
    pixels=st.slices(359),
    level=st.sampled_from([1, -1, 0, 1e-30, 1e25, np.nan]),
    noise=st.sampled_from([0, 0.1, 30]),
    error=st.sampled_from([None, 0, 1e-20, 1e20]),
    z=st.floats(-0.01, 20),
    instrument=st.sampled_from([IRS, MIRI_LRS, MIRI_MRS, general(5)]),
)
def test_poor_data_give_finite_or_masked_values(pixels, level, noise, error, z, instrument):
    wavelength = CASSIS_GRID[pixels]
    flux = level * np.random.default_rng(0).normal(wavelength / 10, noise)
    errors = None if error is None else np.full(len(flux), error)
    found = measure(Spectrum(wavelength, flux, errors, instrument=instrument), z)
    assert np.isfinite([v for v in found.values.values() if isinstance(v, float)]).all()
    assert (found.decomposition is None) == ("not_decomposed" in found.flags)

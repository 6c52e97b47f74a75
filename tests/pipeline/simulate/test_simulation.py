import io

import numpy as np
import pytest
from astropy.io import fits

from ideos.pipeline.core.irs import SEGMENT_INDEX, SEGMENTS
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.simulate.cassis_file import cassis_fits
from ideos.pipeline.simulate.galaxy import KINDS, LINE_WAVELENGTHS, Galaxy, draw_galaxy
from ideos.pipeline.simulate.observe import true_flux
from ideos.pipeline.simulate.survey import draw_target
from support.simulated import simulated_orders

PIXELS = simulated_orders()


@pytest.mark.parametrize(("z", "order"), [(0.0, "SL1"), (0.3, "LL2"), (1.2, "LL1")])
def test_a_line_has_its_redshift_and_the_orders_resolution(z, order):
    bands = 0 * draw_galaxy(np.random.default_rng(0), "starburst").bands
    galaxy = Galaxy(temperature=140, bands=bands, lines=1.0 * (LINE_WAVELENGTHS == 12.8135))
    inside = PIXELS.segment == SEGMENT_INDEX[order]
    wavelength, flux = PIXELS.wavelength[inside], true_flux(galaxy, z)[inside]
    centre = np.average(wavelength, weights=flux)
    fwhm = 2.3548 * np.sqrt(np.average((wavelength - centre) ** 2, weights=flux))
    assert centre == pytest.approx(12.8135 * (1 + z), rel=1e-5)
    assert fwhm == pytest.approx(SEGMENTS[SEGMENT_INDEX[order]].fwhm, rel=0.01)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("z", [0, 3])
def test_the_noise_is_what_the_errors_say(kind, z):
    clean = simulated_orders(kind=kind, z=z, snr=1e9)
    noisy = simulated_orders(kind=kind, z=z, snr=5)
    truth = clean.flux * 5 / 1e9
    assert truth.min() > 0
    assert np.median(truth / noisy.error) == pytest.approx(5, rel=1e-3)
    assert np.std((noisy.flux - truth) / noisy.error) == pytest.approx(1, abs=0.12)


def test_the_kinds_look_as_they_should():
    def at(kind, *rest):
        return draw_galaxy(np.random.default_rng(1), kind).resolved_flux(np.array(rest))

    assert np.divide(*at("starburst", 6.22, 5.5)) > 4
    assert np.divide(*at("obscured", 9.7, 7.0)) < 0.6
    assert np.divide(*at("early_type", 6.0, 15.0)) > 3
    assert np.divide(*at("quasar", 10.3, 8.0)) > 1.4


def test_order_offsets_are_as_asked():
    plain = simulated_orders(snr=1e9)
    skewed = simulated_orders(snr=1e9, sl_throughput=0.8, ll1_offset=0.1)
    sl, ll1 = plain.segment <= SEGMENT_INDEX["SL1"], plain.segment == SEGMENT_INDEX["LL1"]
    assert skewed.flux[sl] == pytest.approx(0.8 * plain.flux[sl])
    assert skewed.flux[ll1] == pytest.approx(plain.flux[ll1] + 0.1 * plain.flux[ll1][0])


def test_a_file_is_valid_fits_and_reads_back_as_simulated():
    header, orders = draw_target(0).observations()[0]
    content = cassis_fits(header, orders)
    with fits.open(io.BytesIO(content)) as file:
        file.verify("exception")
        assert file[0].data.shape == (len(orders.flux), 16)
    read = read_observation(content, header.file)
    assert read.header.simulated
    assert (read.header.id, read.header.name, read.header.z) == (header.id, header.name, header.z)
    assert np.sort(read.spectrum.flux) == pytest.approx(np.sort(orders.flux), rel=1e-6)


def test_the_survey_is_seeded_and_has_every_case():
    targets = [draw_target(number) for number in range(200)]
    assert cassis_fits(*targets[7].observations()[0]) == cassis_fits(
        *draw_target(7).observations()[0]
    )
    z, snr = np.array([(target.z, target.snr) for target in targets]).T
    assert 0 < z.min() < 0.01 and 2.8 < z.max() <= 3
    assert 2 <= snr.min() < 2.5 and 45 < snr.max() <= 50
    assert {target.kind for target in targets} == set(KINDS)
    assert len({target.visits for target in targets}) == 4
    assert len({target.literature for target in targets}) == 5
    for target in targets:
        errors = [abs(m.z - target.z) / (1 + target.z) for m in target.measurements()]
        if target.literature != "photometric":
            assert all((error > 0.02) == (target.literature == "wrong") for error in errors)

"""The targets of docs/observables.md, on fewer trials than the benchmark's."""

import numpy as np
import pytest

import ideos
from ideos.pipeline.core.instrument import MIRI_LRS
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.measure import measure
from support import observable_checks as checks

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cases(shared_data):
    return checks.real_cases(shared_data)


@pytest.mark.parametrize("check", checks.PUBLISHED, ids=lambda check: check[1])
def test_published_values(cases, shared_data, check):
    table, column, least_sigma = check
    found = checks.distances(cases, shared_data / "published" / table, column, least_sigma)
    assert len(found) > 50
    assert np.median(found) <= checks.PUBLISHED[check]


def test_known_features_are_recovered_within_their_errors(cases):
    runs = [checks.injection_pulls(cases, snr, 110) for snr in (3, 10, 30)]
    for name in checks.EMISSIONS.keys() - {"pah_3_3"}:  # which few of the spectra cover
        pulls = np.concatenate([run[name] for run in runs])
        assert abs(pulls.mean()) < 0.4, name
        assert 0.7 < pulls.std() < 1.25, name


@pytest.mark.parametrize("kind", ["quasar", "buried nucleus"])
def test_a_bare_continuum_shows_no_band_or_line(kind):
    ratios = checks.pooled(checks.false_detections(kind, 100))
    assert len(ratios) > 1500
    assert np.mean(ratios > 3) <= 0.01


def test_every_kind_of_galaxy_is_fitted(cases):
    found = checks.residuals(cases)
    assert found.keys() == {"starburst", "quasar", "buried nucleus", "early type"}
    assert max(np.median(residuals) for residuals in found.values()) <= 0.03
    assert all(case.found.decomposition for case in cases.values())


def test_redshift_changes_neither_the_widths_nor_the_class(cases):
    pulls, classes = checks.shifted(cases, every=2)
    sizes = abs(checks.pooled(pulls))
    assert np.mean(sizes < 1) > 0.68
    assert np.mean(sizes < 3) > 0.97
    assert classes["changed"] == 0
    assert classes["same"] > 100


@pytest.mark.parametrize(
    ("name", "mir_class", "strength"),
    [
        ("ideos/00000003_0.ideos.mrt", "3A", -3.7),
        ("UGC_05101", "2B", -1.6),
        ("PG1351+640", "1A", 0.7),
        ("NGC_6090", "1C", -0.2),
    ],
)
def test_well_known_galaxies_have_their_class(cases, name, mir_class, strength):
    found = cases[name].found
    assert (found.mir_class, found.s_9_7) == (mir_class, pytest.approx(strength, abs=0.25))


def test_the_flanks_of_a_real_silicate_trough_are_not_bands(cases):
    found = cases["ideos/00000003_0.ideos.mrt"].found.values
    bands = [name for name in checks.EMISSIONS if name.startswith("pah") and found[name]]
    assert len(bands) == 6
    assert all(found[name] < 3 * found[f"{name}_err"] for name in bands)


def test_akari_shows_the_3_micron_band(shared_data):
    found = ideos.measure_observables(next((shared_data / "akari_irs").iterdir()), 0)
    assert found.pah_3_3 > 5 * found.pah_3_3_err
    assert 0.05 < found.pah_3_3 / found.pah_6_2 < 0.2
    assert found.mir_class == "1C"


def test_mrs_gives_the_flux_above_a_line_s_own_baseline_and_agrees_with_lrs(shared_data):
    mrs, z = ideos.read_spectrum(shared_data / "jwst/vv114"), 0.0202
    found = measure(mrs, z)
    for name in ("ar2", "ne2", "ne3", "s3_18", "h2_s3"):
        speed = np.log(mrs.wavelength / (1 + z) / checks.EMISSIONS[name].wavelength) * 3e5
        sides, core = (abs(speed) > 900) & (abs(speed) < 1600), abs(speed) < 900
        baseline = np.polyval(np.polyfit(speed[sides], mrs.flux[sides], 1), speed[core])
        summed = -np.trapezoid(mrs.flux[core] - baseline, 2.998e-12 / mrs.wavelength[core])
        assert found.values[name] == pytest.approx(summed, rel=0.07, abs=0), name
    assert len(found.decomposition.wavelength) == 400

    grid = np.geomspace(5, 14, 300)
    sigma = MIRI_LRS.line_width(grid)[:, None] / 2.355
    x = np.log(mrs.wavelength)
    kernel = np.exp(-0.5 * ((x - np.log(grid)[:, None]) / sigma) ** 2) * np.gradient(x)
    lrs = measure(Spectrum(grid, kernel @ mrs.flux / kernel.sum(1), instrument=MIRI_LRS), z)
    assert lrs.mir_class == found.mir_class == "2B"
    for name in ("pah_6_2", "pah_11_3", "ne2", "f770w"):
        assert lrs.values[name] == pytest.approx(found.values[name], rel=0.25, abs=0), name

import sys

import astropy.units as u
import numpy as np
import pytest
import specutils
from astropy.nddata import InverseVariance, VarianceUncertainty
from astropy.table import QTable, Table
from matplotlib import pyplot

import ideos
from support.commands import add_spectrum
from support.simulated import simulated_spectrum

CLEAN = simulated_spectrum(z=0.2, snr=30)
WAVE, FLUX, ERROR = CLEAN.wavelength * u.um, CLEAN.flux * u.Jy, CLEAN.error * u.Jy


def test_residuals_stay_aligned_for_shuffled_gappy_input_without_errors():
    order = np.random.default_rng(0).permutation(len(FLUX))
    flux = CLEAN.flux.copy()
    flux[::40], flux[201] = np.nan, 3 * flux[201]
    best = ideos.measure_redshift(ideos.Spectrum(CLEAN.wavelength[order], flux[order])).models[0]
    assert len(best.wavelength) == len(best.flux) < len(flux)
    assert best.wavelength[best.normalised_residuals.argmax()] == CLEAN.wavelength[201]
    assert best.residuals.max() > CLEAN.flux[201]


@pytest.mark.parametrize(
    "other",
    [
        Table({"wavelength": WAVE, "flux": FLUX.to("mJy"), "error": ERROR.to("mJy")}),
        QTable({"Lambda": WAVE.to("AA"), "Fnu": FLUX, "flux_err": ERROR}, meta={"odd": object()}),
        specutils.Spectrum(FLUX, WAVE, uncertainty=VarianceUncertainty(ERROR**2)),
        specutils.Spectrum(
            FLUX.to("mJy"), WAVE.to("GHz", u.spectral()), uncertainty=InverseVariance(ERROR**-2)
        ),
    ],
)
def test_tables_and_specutils_go_in_wherever_a_spectrum_does(other):
    expected, read = (
        ideos.read_spectrum(ideos.Spectrum(WAVE, FLUX, ERROR)),
        ideos.read_spectrum(other),
    )
    assert read.flux == pytest.approx(expected.flux, rel=1e-4)
    assert read.error == pytest.approx(expected.error, rel=1e-4)
    assert ideos.measure_redshift(other).z_post == pytest.approx(0.2, abs=0.002)
    pah = ideos.measure_observables(expected, 0.2).pah_6_2
    assert ideos.measure_observables(other, 0.2).pah_6_2 == pytest.approx(pah, rel=1e-3, abs=0)


def test_specutils_comes_out_and_its_mask_is_obeyed():
    mine = ideos.Spectrum(WAVE[::-1], FLUX[::-1], ERROR[::-1], instrument="R=80", stitched=True)
    theirs = mine.to_specutils()
    assert (theirs.flux == FLUX).all() and (theirs.uncertainty.quantity == ERROR).all()
    theirs.mask[:10] = True
    back = ideos.read_spectrum(theirs)
    assert (back.instrument.name, list(back.flux)) == ("R=80", list(CLEAN.flux[10:]))


def test_what_cannot_be_converted_is_said(monkeypatch):
    with pytest.raises(ideos.IdeosError, match="expected one spectrum"):
        ideos.measure_redshift(specutils.Spectrum(np.stack([FLUX, FLUX]), WAVE))
    with pytest.raises(ideos.IdeosError, match="the table: "):
        ideos.measure_redshift(Table({"a": [1, 2]}))
    monkeypatch.setitem(sys.modules, "specutils", None)
    with pytest.raises(ideos.IdeosError, match="needs specutils"):
        CLEAN.to_specutils()


def test_everything_plots_and_prints_briefly():
    redshift, found = ideos.measure_redshift(CLEAN), ideos.measure_observables(CLEAN, 0.2)
    for thing, last in (
        (CLEAN, CLEAN.flux),
        (redshift, redshift.models[0].flux),
        (redshift.curves, redshift.curves.posterior / redshift.curves.posterior.max()),
        (found, found.decomposition.model),
    ):
        assert thing.plot().lines[-1].get_ydata() == pytest.approx(last)
        assert len(repr(thing)) < 160
    assert repr(redshift).startswith("<Redshift: z_post=0.")
    pyplot.close("all")


def test_a_catalog_from_a_list_of_files_names_no_local_path(tmp_path):
    files = [add_spectrum(tmp_path / folder, number) for number, folder in enumerate("aab")]
    with pytest.warns(UserWarning, match="no authors"):
        catalog = ideos.build_catalog(files[1:], out=tmp_path / "site", release="1")
    assert (
        list(catalog["id"])
        == list(ideos.build_catalog(map(str, files[1:]))["id"])
        == ["1001_0", "1002_0"]
    )
    listed = Table.read(tmp_path / "site/releases/1/observations.ecsv")["file"]
    assert list(listed) == ["a/1001_0.fits", "b/1002_0.fits"]
    with pytest.raises(ideos.IdeosError, match="an empty list"):
        ideos.build_catalog([])

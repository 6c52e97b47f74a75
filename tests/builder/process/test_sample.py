"""From a user's files to sources: which files are joined, and what the user is told."""

import numpy as np
import pytest

from ideos.builder.process.inventory import take_inventory
from ideos.builder.process.measuring import measure_redshifts
from ideos.builder.process.sample import make_sample
from ideos.builder.project.project import load_project
from ideos.builder.runtime.cache import Runner
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import MIRI_LRS, MIRI_MRS
from support.simulated import simulated_header, write_cassis_file
from support.spectrum_files import (
    FORMATS,
    LRS_GRID,
    continuum,
    mrs_band,
    saved_as,
    smooth_orders,
)

MAIN_ORDERS = ("SL2", "SL1", "LL2", "LL1")


def sample_of(path):
    project = load_project(path)
    return make_sample(take_inventory([project]), project.settings, Runner(1))


def write(path, spectrum, kind="csv", **keywords):
    path.parent.mkdir(exist_ok=True)
    columns = {"wavelength": spectrum.wavelength, "flux_jy": spectrum.flux}
    path.write_bytes(saved_as(kind, columns, keywords=keywords))


def write_x1d(path, wavelength, mode="MIR_MRS", *, name="Galaxy A", column="FLUX", **meta):
    from stdatamodels.jwst import datamodels

    is_mrs = mode == "MIR_MRS"
    model = datamodels.MRSMultiSpecModel() if is_mrs else datamodels.MultiSpecModel()
    spec = datamodels.MRSSpecModel() if is_mrs else datamodels.SpecModel()
    table = np.zeros(len(wavelength), dtype=spec.get_dtype("spec_table"))
    table["WAVELENGTH"], table[column] = wavelength, continuum(wavelength)
    table["FLUX_ERROR"] = table["SB_ERROR"] = continuum(wavelength) / 50
    table["DQ"][[100, 101]] = 1, 4
    spec.spec_table = table
    model.spec.append(spec)
    model.meta.telescope, model.meta.instrument.name = "JWST", "MIRI"
    model.meta.exposure.type = mode
    target, observation = model.meta.target, model.meta.observation
    target.proposer_name, target.ra, target.dec = name, meta.get("ra", 150.0), 2.0
    observation.program_number, observation.observation_number = "01328", meta.get("number", "006")
    observation.bkgdtarg = meta.get("background", False)
    model.save(path)


@pytest.mark.slow
def test_x1d_files_are_joined_by_target_and_instrument(tmp_path):
    for index, band in enumerate(("3A", "3B", "3C")):
        write_x1d(tmp_path / f"{index}_x1d.fits", mrs_band(band).wavelength)
    write_x1d(tmp_path / "sky_x1d.fits", mrs_band("3A").wavelength, background=True)
    write_x1d(tmp_path / "lrs_x1d.fits", LRS_GRID[::-1], "MIR_LRS-FIXEDSLIT", number="007")
    write_x1d(tmp_path / "b.fits", mrs_band("1A").wavelength, name="B", ra=9, column="SURF_BRIGHT")
    sample = sample_of(tmp_path)
    other, mrs, lrs = sample.sources
    assert (mrs.id, mrs.name, mrs.ra, mrs.dec) == ("jw01328-o006", "Galaxy A", 150, 2)
    assert (mrs.segments, mrs.flags) == (("3A", "3B", "3C"), ())
    assert mrs.spectrum.instrument == mrs.orders.instrument == MIRI_MRS
    assert mrs.spectrum.segment is None
    np.testing.assert_allclose(mrs.spectrum.flux, continuum(mrs.spectrum.wavelength), rtol=1e-5)
    assert (lrs.spectrum.instrument, lrs.segments) == (MIRI_LRS, ())
    assert lrs.spectrum.wavelength.tolist() == np.delete(LRS_GRID, -101).tolist()
    assert (other.name, other.flags) == ("B", ("flux_unit_unknown",))
    assert "background" in sample.exclusions[0].detail
    assert "different instruments stay separate" in sample.warnings[0]


def test_bands_are_joined_by_their_file_names(tmp_path):
    for galaxy in ("ngc1", "ngc1a"):
        write(tmp_path / f"{galaxy}_ch3-short.csv", mrs_band("3A"))
        write(tmp_path / f"{galaxy}_ch3-medium.csv", mrs_band("3B"))
    sources = sample_of(tmp_path).sources
    assert [(s.id, s.segments) for s in sources] == [(n, ("3A", "3B")) for n in ("ngc1", "ngc1a")]


@pytest.mark.parametrize(
    "table",
    [
        "id,file\nmine,bands\n",
        "id,file\nmine,bands/*.csv\n",
        "name,file\nmine,bands/x.csv\nmine,bands/y.csv\n",
    ],
)
def test_nameless_bands_can_be_declared_one_source(table, tmp_path):
    write(tmp_path / "bands/x.csv", mrs_band("3A"))
    write(tmp_path / "bands/y.csv", mrs_band("3B"))
    apart = sample_of(tmp_path / "bands")
    assert len(apart.sources) == 2 and "'id,file' and 'my_galaxy,FOLDER'" in apart.warnings[0]
    (tmp_path / "list.csv").write_text(table)
    sample = sample_of(tmp_path / "list.csv")
    assert [(s.id, s.segments) for s in sample.sources] == [("mine", ("3A", "3B"))]
    assert (sample.exclusions, sample.warnings) == ((), ())


def test_numbered_galaxies_are_not_taken_for_channels(tmp_path):
    for name in ("galaxy_1_short", "galaxy_2_short", "galaxy_3a", "galaxy_3b"):
        write(tmp_path / f"{name}.csv", mrs_band("1A"))
    assert len(sample_of(tmp_path).sources) == 4


def test_untrimmed_orders_are_joined_by_their_file_names(tmp_path):
    for order in MAIN_ORDERS:
        write(tmp_path / f"m82.{order}.txt", smooth_orders([order], trimmed=False))
    assert [(s.id, s.segments) for s in sample_of(tmp_path).sources] == [("m82", MAIN_ORDERS)]


def test_a_band_can_be_excluded(tmp_path):
    write(tmp_path / "spectra/a_3a.csv", mrs_band("3A"))
    write(tmp_path / "spectra/a_3b.csv", mrs_band("3B"))
    (tmp_path / "ideos.toml").write_text('[selection]\nexclude = ["a:3b", "a:SL"]\n')
    assert sample_of(tmp_path).sources[0].segments == ("3A",)


def test_the_row_goes_before_the_header_and_that_before_the_project(tmp_path):
    write_cassis_file(tmp_path, simulated_header())
    write(tmp_path / "plain.csv", smooth_orders(MAIN_ORDERS))
    write(tmp_path / "said.csv", smooth_orders(["SL1"]), INSTRUME="MIRI", EXP_TYPE="MIR_LRS")
    (tmp_path / "list.csv").write_text(
        "id,file,instrument\na,1000_0.fits,\nb,plain.csv,\nc,said.csv,\nd,said.csv,R=80\n"
    )
    (tmp_path / "ideos.toml").write_text('[inputs]\nspectra = "list.csv"\ninstrument = "R=60"\n')
    sources = sample_of(tmp_path).sources
    assert [s.spectrum.instrument.name for s in sources] == ["IRS", "R=60", "MIRI-LRS", "R=80"]
    (tmp_path / "ideos.toml").write_text('[inputs]\nspectra = "list.csv"\n')
    assert sample_of(tmp_path).sources[1].spectrum.instrument.name == "IRS"
    (tmp_path / "ideos.toml").write_text('[inputs]\ninstrument = "MIRI"\n')
    with pytest.raises(InputError, match=r"\[inputs\] instrument: expected IRS"):
        load_project(tmp_path)


def test_an_unknown_instrument_does_not_pass_for_the_irs(tmp_path):
    write(tmp_path / "a.csv", mrs_band("2B").take(np.arange(0, 1100, 15)), INSTRUME="CanariCam")
    sample = sample_of(tmp_path)
    assert sample.sources[0].spectrum.instrument.name == "R=240"
    assert "taken for a spectrograph of resolving power 240" in sample.warnings[0]


def test_the_orders_of_a_heritage_observation_are_one_source(tmp_path):
    for target, ra in (("A", 10.0), ("B", 10.001), ("A", 11.0)):
        for index, order in enumerate(MAIN_ORDERS):
            keywords = {"OBJECT": target, "AORKEY": "77", "RA_FOV": ra + 0.01 * (index == 1)}
            path = tmp_path / f"{target}{ra}_{index}_tune.tbl"
            write(path, smooth_orders([order], trimmed=False), "ipac", DEC_FOV=0.5, **keywords)
    (tmp_path / "ideos.toml").write_text('[inputs]\nspectra = "."\n[selection]\nmerge_radius = 0')
    sources = sample_of(tmp_path).sources
    assert [(s.name, s.segments) for s in sources] == [(name, MAIN_ORDERS) for name in "AAB"]
    assert sources[0].id == "77"


@pytest.mark.parametrize("kind", FORMATS)
def test_a_source_table_without_ids(kind, tmp_path):
    for name in "abcd":
        write(tmp_path / f"{name}.csv", smooth_orders(["SL1"]))
    columns = {
        "Galaxy": ["NGC 1", "N/A", "twin", "twin"],
        "z_opt": [0.1, 0.2, 0.3, 0.4],
        "where": ["here"] * 4,
        "spectrum": [f"{name}.csv" for name in "abcd"],
    }
    (tmp_path / "list").write_bytes(saved_as(kind, columns))
    sample = sample_of(tmp_path / "list")
    found = [(source.id, source.observations[0].z) for source in sample.sources]
    assert found == [("NGC 1", 0.1), ("b", 0.2), ("c", 0.3), ("d", 0.4)]
    assert "no position, and these columns are ignored: 'where'." in sample.warnings[0]


def test_negative_fluxes_are_flagged(tmp_path):
    write(tmp_path / "a.csv", smooth_orders(MAIN_ORDERS, scales={"": -1}))
    assert "negative_flux" in sample_of(tmp_path).sources[0].flags


def test_the_spitzer_archive(shared_data):
    eros, star, m31 = sample_of(shared_data / "spitzer_archive").sources
    assert (eros.id, eros.name, eros.ra, len(eros.observations)) == ("4872960", "433 Eros", None, 8)
    assert (star.name, star.ra, star.dec) == ("LkCa 1", 63.30914, 28.31957)
    assert star.segments == m31.segments == MAIN_ORDERS[:3]
    assert (m31.ra, m31.dec) == pytest.approx((10.6847, 41.2690), abs=1e-3)


@pytest.mark.slow
def test_vv_114_is_one_source(shared_data):
    path = shared_data / "jwst/vv114"
    (source,) = sample_of(path).sources
    assert source.segments == MIRI_MRS.bands and len(source.spectrum.flux) > 8000
    (redshift,) = measure_redshifts([source], None, load_project(path).fit_options, Runner(1))
    assert redshift.z_post == pytest.approx(0.020, abs=0.001)


@pytest.mark.parametrize(("position", "kept"), [(",", ["b"]), ("150,2", ["a", "b"])])
def test_a_row_does_not_average_different_galaxies(position, kept, tmp_path):
    write_cassis_file(tmp_path / "all", simulated_header("1_0"))
    write_cassis_file(tmp_path / "all", simulated_header("2_0", ra=151.0), seed=1)
    (tmp_path / "list.csv").write_text(f"id,file,ra,dec\na,all,{position}\nb,all/2_0.fits,,\n")
    sample = sample_of(tmp_path / "list.csv")
    assert [(s.id, len(s.observations)) for s in sample.sources] == [(id, 1) for id in kept]
    assert {exclusion.reason for exclusion in sample.exclusions} == {"other_target"}

import numpy as np
import pytest

from ideos.pipeline.fit.library import load_library
from support.commands import ideos
from support.simulated import simulated_header, write_cassis_file
from support.training import write_training_table

pytestmark = pytest.mark.slow


def test_own_library_is_reproducible_and_measures_other_galaxies(tmp_path):
    table = write_training_table(tmp_path / "in", 20)
    rows = table.read_text().splitlines()
    name, file, *_ = rows[1].split(",")
    rows[1] = f"{name},{file},0.9,SPEC"
    table.write_text("\n".join(rows))
    result = ideos("train", table, "--out", tmp_path / "a" / "mine.npz", "--jobs", 1)
    assert "20 simulated galaxies" in result.stdout
    assert "the spectrum of =g0 contradicts its redshift" in result.stderr

    table.write_text("\n".join([rows[0], *reversed(rows[1:])]))
    ideos("train", table, "--out", tmp_path / "mine.npz", "--jobs", 2)
    assert (tmp_path / "mine.npz").read_bytes() == (tmp_path / "a" / "mine.npz").read_bytes()
    assert load_library(tmp_path / "mine.npz").calibration != load_library().calibration

    other = write_cassis_file(tmp_path / "other", z=1.3, seed=77)
    header, row = ideos("redshift", other, "--library", tmp_path / "mine.npz").stdout.splitlines()
    assert float(row.split()[header.split().index("z_post")]) == pytest.approx(1.3, abs=0.003)


@pytest.mark.parametrize("command", ["train", "validate"])
@pytest.mark.parametrize("ztype", ["PHOT", "IRS", "SPEC?"])
def test_untrusted_redshifts_are_not_used(tmp_path, command, ztype):
    table = write_training_table(tmp_path / "in", 2, ztype)
    result = ideos(command, table, "--out", tmp_path / "out", status=1)
    assert "2 sources without a spectroscopic redshift" in result.stderr
    assert "got 0" in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["train", "validate"])
def test_other_instruments_are_left_out_with_a_note(tmp_path, command):
    table = write_training_table(tmp_path / "in", 2)
    wavelength = np.geomspace(5, 27, 9000)
    pixels = np.column_stack([wavelength, np.random.default_rng(0).normal(wavelength)])
    np.savetxt(
        table.parent / "mrs.csv", pixels, delimiter=",", header="wavelength,flux", comments=""
    )
    table.write_text(table.read_text() + "\nmrs,mrs.csv,0.1,SPEC")
    result = ideos(command, table, "--out", tmp_path / "out", status=1)
    assert "1 source from another instrument" in result.stderr
    assert "too few pixels" not in result.stderr
    assert "got 2" in result.stderr


def test_a_header_redshift_that_may_be_a_neighbours_is_not_used(tmp_path):
    for n, name in enumerate(["NGC 1", "NGC 2 (multiple)"], 1):
        header = simulated_header(f"{n}_0", ra=10.0 + n, name=name, z=0.1)
        write_cassis_file(tmp_path / "in", header, seed=n)
    result = ideos("train", tmp_path / "in", "--out", tmp_path / "out", status=1)
    assert "1 source without a spectroscopic redshift" in result.stderr
    assert "got 1" in result.stderr


def test_control_sample_needs_two_agreeing_redshifts(tmp_path):
    write_training_table(tmp_path, 3).write_text(
        "id,file\n" + "".join(f"g{n},{n}_0.fits\n" for n in (1, 2, 3))
    )
    (tmp_path / "lit.csv").write_text(
        "id,z,type,reference\ng1,0.1,SPEC,a\ng1,0.1001,SPEC,b\ng2,0.1,SPEC,a\ng2,0.2,SPEC,b\n"
    )
    (tmp_path / "ideos.toml").write_text(
        '[inputs]\nspectra = "sources.csv"\nliterature = ["lit.csv"]'
    )
    result = ideos("train", tmp_path, "--control", "--out", tmp_path / "out.npz", status=1)
    assert "2 sources outside the control sample" in result.stderr
    assert "got 1" in result.stderr


def test_other_files_are_not_replaced(tmp_path):
    table = write_training_table(tmp_path, 30)
    before = table.read_bytes()
    assert "not a library" in ideos("train", table, "--out", table, status=1).stderr
    assert "no validation report" in ideos("validate", table, "--out", tmp_path, status=1).stderr
    assert table.read_bytes() == before

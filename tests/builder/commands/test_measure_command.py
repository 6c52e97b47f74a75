import numpy as np
import pytest
from astropy.table import Table

import ideos as api
from support.commands import add_spectrum, ideos


def printed(*arguments):
    text = ideos("measure", *arguments).stdout
    return Table.read(text, format="ascii.basic", guess=False, fill_values=("--", "0"))


def write_plain(path, flux, heading="wavelength (um),flux (Jy)"):
    rows = np.c_[np.geomspace(5.3, 37, len(flux)), flux]
    np.savetxt(path, rows, delimiter=",", header=heading, comments="")
    return path


def test_the_redshift_is_given_or_else_measured_and_reliable(tmp_path):
    add_spectrum(tmp_path, 0, z=0.0501)
    add_spectrum(tmp_path, 1)
    write_plain(tmp_path / "noise.csv", np.random.default_rng(0).normal(1, 0.2, 350))
    assert "1 given, 1 measured, 1 neither" in ideos("measure", tmp_path).stderr
    given, measured, neither = printed(tmp_path)
    assert (given["z_used"], given["z_from"], given["mir_class"][0]) == (0.0501, "given", "1")
    assert (measured["z_used"], measured["z_from"]) == (pytest.approx(0.1, abs=0.003), "measured")
    assert neither["pah_6_2"] is neither["z_from"] is np.ma.masked
    assert "no_redshift" in neither["flags"]
    assert neither["wise3"] == pytest.approx(1, abs=0.06)


def test_a_table_s_redshift_wins_and_a_photometric_one_is_flagged(tmp_path):
    file = add_spectrum(tmp_path, 0, z=0.05)
    (tmp_path / "sources.csv").write_text(f"id,z,ztype,file\na,0.06,PHOT,{file.name}\n")
    (row,) = printed(tmp_path / "sources.csv")
    assert row["z_used"] == 0.06
    assert "uncertain_redshift" in row["flags"]


def test_a_redshift_that_may_be_a_neighbour_s_is_not_taken(tmp_path):
    (row,) = printed(add_spectrum(tmp_path, 0, z=0.7, name="NGC 1 (multiple)"))
    assert (row["z_used"], row["z_from"]) == (pytest.approx(0.05, abs=0.003), "measured")


@pytest.mark.parametrize("suffix", ["ecsv", "fits", "vot", "csv"])
def test_the_table_holds_what_the_function_returns(tmp_path, suffix):
    file, output = add_spectrum(tmp_path, 0, z=0.3), tmp_path / f"out.{suffix}"
    for _ in range(2):  # its own table is neither an input nor in the way
        ideos("measure", tmp_path, "--z", 0.05, "--output", output, "--strict")
    (row,) = Table.read(output)
    for spectrum in (file, api.read_spectrum(file)):
        found = api.measure_observables(spectrum, 0.05)
        assert row["ne2"] == pytest.approx(found.ne2, rel=1e-4, abs=0)
    assert (row["z_from"], row["simulated"]) == ("given", "SIMULATED")


def test_a_file_without_a_unit_gives_no_flux(tmp_path):
    file = write_plain(tmp_path / "bare.csv", np.geomspace(1, 9, 350), "wavelength,flux")
    (row,) = printed(file, "--z", 0)
    assert (row["wise3"] is np.ma.masked, row["mir_class"]) == (True, "1A")
    assert api.measure_observables(file, 0).wise3 is None


def test_wrong_calls_are_refused_and_inputs_kept(tmp_path):
    file = write_plain(tmp_path / "a.csv", np.geomspace(1, 9, 350))
    add_spectrum(tmp_path, 0)
    before = file.read_bytes()
    assert "one of the inputs" in ideos("measure", file, "--output", file, status=2).stderr
    assert "--z is for one source" in ideos("measure", tmp_path, "--z", 1, status=2).stderr
    assert "--z: expected" in ideos("measure", file, "--z", "nan", status=2).stderr
    assert file.read_bytes() == before

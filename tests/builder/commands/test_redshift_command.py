import pytest
from astropy.table import Table

from ideos.builder.process import sample
from support.commands import add_spectrum, ideos, small_project
from support.simulated import simulated_header, simulated_spectrum, write_cassis_file


def printed(*arguments):
    return Table.read(ideos("redshift", *arguments).stdout, format="ascii.basic", guess=False)


@pytest.mark.parametrize("suffix", ["ecsv", "fits", "vot", "csv"])
def test_a_row_for_each_source_of_several_inputs(tmp_path, suffix):
    single = add_spectrum(tmp_path / "a", 0)
    add_spectrum(tmp_path / "b", 1)
    output = tmp_path / "b" / f"z.{suffix}"
    for _ in range(2):  # its own table is neither an input nor in the way
        ideos("redshift", single, tmp_path / "b", "--output", output, "--strict")
    table = Table.read(output, **{"csv": {"converters": {"id": str}}}.get(suffix, {}))
    assert list(table["id"]) == ["1000_0", "1001_0"]
    assert list(table["z_post"]) == pytest.approx([0.05, 0.1], abs=0.003)
    assert list(table["simulated"]) == ["SIMULATED"] * 2
    assert "z_ned" not in table.colnames


def test_a_known_redshift_is_gone_before_anything_is_measured(tmp_path, monkeypatch):
    seen, select = [], sample.select.select

    def spy(observations, rules):
        seen.extend(observation.header.z for observation in observations)
        return select(observations, rules)

    monkeypatch.setattr(sample.select, "select", spy)
    outputs = {ideos("redshift", add_spectrum(tmp_path, 0, z=z)).stdout for z in (None, 0.05, 2.0)}
    assert len(outputs) == 1
    assert seen == [None] * 3


def test_split_observations_named_one_by_one_are_merged(tmp_path):
    files = [
        write_cassis_file(tmp_path, simulated_header(f"{n}_0"), z=0.3, modules=(module,))
        for n, module in enumerate(("SL", "LL"), 1)
    ]
    assert list(printed(*files)["z_post"]) == pytest.approx([0.3], abs=0.003)


def test_the_search_follows_the_project_unless_the_option_is_given(tmp_path):
    write_cassis_file(tmp_path / "spectra", z=2.5, snr=40)
    (tmp_path / "ideos.toml").write_text("[method]\nz_max = 1")
    assert printed(tmp_path)["z_post"][0] < 1.01
    assert printed(tmp_path, "--z-max", 3)["z_post"][0] == pytest.approx(2.5, abs=0.01)


def test_a_bad_file_is_reported_and_fails_only_strict(tmp_path):
    small_project(tmp_path, 1)
    (tmp_path / "spectra" / "empty.fits").touch()
    for options, status in (([], 0), (["--strict"], 1)):
        result = ideos("redshift", tmp_path, *options, status=status)
        assert "empty.fits: the file is empty" in result.stderr
        assert "1000_0" in result.stdout


def test_the_output_never_replaces_an_input(tmp_path):
    file = add_spectrum(tmp_path, 0)
    before = file.read_bytes()
    (tmp_path / "sources.csv").write_text(f"id,file\nA,{file.name}\n")
    for given in (file, tmp_path, tmp_path / "sources.csv"):
        ideos("redshift", given, "--output", file, status=2)
    assert file.read_bytes() == before


def test_a_file_given_twice_is_read_once_and_namesakes_are_told_apart(tmp_path):
    file = add_spectrum(tmp_path / "a", 0)
    (tmp_path / "b").mkdir()
    (tmp_path / "b" / file.name).touch()
    result = ideos("redshift", file, tmp_path / "a", tmp_path / "b")
    assert result.stderr == f"Left out: {tmp_path}/b/{file.name}: the file is empty\n"


def test_doubts_about_the_spectrum_itself_are_among_the_flags(tmp_path):
    spectrum = simulated_spectrum(z=0.1, snr=30)
    rows = "".join(f"{w},{f}\n" for w, f in zip(spectrum.wavelength, spectrum.flux, strict=True))
    (tmp_path / "bare.csv").write_text(f"wavelength,flux\n{rows}")
    assert "flux_unit_unknown" in printed(tmp_path / "bare.csv")["flags"][0]

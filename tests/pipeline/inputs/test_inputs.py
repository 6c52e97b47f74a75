import pickle

import numpy as np
import pytest

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.inputs.listing import list_inputs, read_input
from ideos.pipeline.inputs.records import Exclusion
from ideos.pipeline.sample.merge import group, make_source, read_source
from ideos.pipeline.sample.select import SelectionRules, select
from support.simulated import simulated_header, write_cassis_file


def load(path):
    """The sources and exclusions of an input, having checked that they account for every file."""
    listing = list_inputs(path)
    results = [pickle.loads(pickle.dumps(read_input(file))) for file in listing.files]
    unread = [result for result in results if isinstance(result, Exclusion)]
    kept, deselected = select([r for r in results if r not in unread], SelectionRules())
    groups, repeats = group(kept, SelectionRules())
    sources, exclusions = list(map(make_source, groups)), [*unread, *deselected, *repeats]
    used = [header.file for source in sources for header in source.observations]
    left_out = [exclusion.file for exclusion in exclusions if not exclusion.segments]
    assert sorted(used + left_out) == sorted(file.name for file in listing.files)
    return sources, exclusions


def test_the_cassis_folder_is_three_quasars(shared_data):
    sources, exclusions = load(shared_data / "cassis")
    assert [source.name for source in sources] == ["MRK 1298", "PG 1011-040", "[HB89] 2308+098"]
    reasons = sorted(exclusion.reason for exclusion in exclusions)
    assert reasons == ["duplicate"] * 3 + ["high_resolution"] * 2 + ["other_extraction"]
    joined = sources[0]
    assert [header.id for header in joined.observations] == ["10450944_0", "14193920_0"]
    assert joined.spectrum.wavelength[[0, -1]] == pytest.approx([5.25, 37.36], abs=0.01)
    # SL lost half of the light; the reference atlas has the same data, stitched by others.
    other = read_source(shared_data / "reference/spectra/PG1126-041.csv").spectrum
    in_sl1 = (other.wavelength > 9) & (other.wavelength < 14)
    assert np.median((joined.spectrum.flux / other.flux)[in_sl1]) == pytest.approx(1, abs=0.06)


def test_every_reference_spectrum_is_a_source(shared_data):
    sources, exclusions = load(shared_data / "reference/sources.csv")
    assert (len(sources), exclusions) == (307, [])
    for source in sources:
        assert np.isfinite(source.spectrum.flux).all()
        assert (np.diff(source.spectrum.wavelength) > 0).all()


def test_a_folder_is_searched_without_the_projects_own_files(tmp_path):
    for name in (
        "b/deep/x.fits",
        "a.txt",
        ".hidden",
        "ideos.toml",
        "z.csv",
        "cache/y",
        "site/releases/index.json",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("notes")
    (tmp_path / "b/loop").symlink_to(tmp_path)
    listing = list_inputs(tmp_path, ignore=[tmp_path / "z.csv", tmp_path / "cache"])
    assert [file.name for file in listing.files] == ["a.txt", "b/deep/x.fits"]


def test_a_bad_file_costs_only_itself(tmp_path):
    write_cassis_file(tmp_path)
    (tmp_path / "README").write_text("Downloaded in May.\n")
    (tmp_path / "gone.fits").symlink_to(tmp_path / "nowhere")
    sources, exclusions = load(tmp_path)
    assert [source.id for source in sources] == ["1000_0"]
    assert [exclusion.reason for exclusion in exclusions] == ["not_spectrum", "unreadable"]


def test_a_source_table_overrides_the_header(tmp_path):
    path = write_cassis_file(tmp_path / "spectra", simulated_header(name="Old", z=0.3))
    (tmp_path / "list.csv").write_text(
        "ID;File;RA;Dec;z;ztype;Distance (kpc)\n"
        "007;spectra\\1000_0.fits;01:00:00;-00:30:00;0,25;phot?;5000\n"
        f"b;{path};;;-1;;\nc;lost.fits\nd;\n",
        encoding="utf-16",
    )
    listing = list_inputs(tmp_path / "list.csv")
    first, second, third = map(read_input, listing.files)
    header = first.header
    assert (header.id, header.name, header.file) == ("007", "Old", "spectra/1000_0.fits")
    assert (header.ra, header.dec, header.distance_mpc) == (15, -0.5, 5)
    assert (header.z, header.z_type) == (0.25, "PHOT?")
    assert (second.header.file, second.header.z, second.header.ra) == ("1000_0.fits", 0.3, 150)
    assert (third.id, third.detail) == ("c", "no such file")
    assert [exclusion.id for exclusion in listing.exclusions] == ["d"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,file\na,1\na,2\n", "line 3: the id 'a' repeats that of line 2"),
        ("id,file\nNGC1,1\nngc1,2\n", "differs only in letter case"),
        ("id,file\n,1\n", "the id is empty"),
        ("id,file\n1.23E+11,1\n", "a spreadsheet has rounded"),
        ("id,file,z\na,1,8200\n", "got 8200"),
        ("id,file,z,ztype\na,1,0.1,guess\n", "got 'guess'"),
        ("id,file,z\na,1,0,1\n", "4 cells for 3 columns"),
        ("id,z\na,0.1\n", "no 'file' column"),
        ("id,file\n", "no rows"),
    ],
)
def test_mistakes_in_a_source_table(text, cause, tmp_path):
    (tmp_path / "list.csv").write_text(text)
    with pytest.raises(InputError, match=r"list\.csv") as caught:
        list_inputs(tmp_path / "list.csv")
    assert cause in caught.value.cause


@pytest.mark.parametrize("function", [list_inputs, read_source])
def test_a_missing_path_is_named(function, tmp_path):
    with pytest.raises(InputError, match=r"absent\.fits: no such file"):
        function(tmp_path / "absent.fits")


def test_a_source_table_may_have_a_column_for_each_type_of_redshift(tmp_path):
    path = tmp_path / "sources.csv"
    path.write_text("id,file,z_spec,z_phot\na,1,0.1,0.2\nb,2,-1,0.3\nc,3,99,\n")
    found = [(file.row.z, file.row.z_type) for file in list_inputs(path).files]
    assert found == [(0.1, "SPEC"), (0.3, "PHOT"), (None, None)]


def test_a_readme_among_the_spectra_is_called_text(tmp_path):
    (tmp_path / "README.md").write_text(
        "# Data\nEach file holds the wavelength and flux of one galaxy.\nAsk if in doubt.\n"
    )
    (tmp_path / "cut.txt").write_text("A spectrum of some galaxy or other\nwave flux\n5.2 1\n5.3")
    readme, cut = map(read_input, list_inputs(tmp_path).files)
    assert (readme.reason, readme.detail[:5]) == ("not_spectrum", "text,")
    assert cut.reason == "unreadable" and "truncated" in cut.detail


@pytest.mark.parametrize(("cells", "several"), [(",", True), ("Mine,", True), ("Mine,0.1", False)])
def test_several_matches_in_cassis_stand_until_a_row_names_the_object(cells, several, tmp_path):
    write_cassis_file(tmp_path, simulated_header(name="4C 09.72 (multiple)", z=0.4))
    (tmp_path / "list.csv").write_text(f"id,file,name,z\na,1000_0.fits,{cells}\n")
    (source,), _ = load(tmp_path / "list.csv")
    assert source.name == (cells.partition(",")[0] or "4C 09.72")
    assert source.observations[0].several_matches is several

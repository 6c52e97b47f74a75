"""Programs written against a released commit keep working: later versions only add."""

import csv
import json
import re
import shutil

import pytest
from astropy.table import Table

import ideos
from support import surface
from support.commands import ideos as run
from support.released import COMMITS, FOLDER, unpack_released

PINNED = {commit: json.loads((FOLDER / f"surface-{commit}.json").read_text()) for commit in COMMITS}
TABLES = ("catalog", "literature", "peaks", "observations", "exclusions")
URL_KEYS = "q list radius zmin zmax snr qf status z_source with without sort columns page"


def pinned(part):
    return [
        pytest.param(name, was, id=f"{commit}-{name}")
        for commit, found in PINNED.items()
        for name, was in found[part].items()
    ]


@pytest.fixture(scope="module", params=COMMITS)
def built(request, tmp_path_factory):
    """The old site, and one that today's code builds from the same project."""
    folder = tmp_path_factory.mktemp("released")
    project, old = unpack_released(folder, request.param)
    if (archive := folder / "release-1.0.tar.gz").exists():
        shutil.unpack_archive(archive, folder / "archive", filter="data")
        (whole,) = (folder / "archive").glob("*/releases/1.0")
        shutil.copytree(whole, old / "releases/1.0", dirs_exist_ok=True)
        (old / "releases/1.0/ARCHIVED.txt").unlink()
    settings = (project / "ideos.toml").read_text()
    for version in ("0.1", "1.0", "2.0"):
        (project / "ideos.toml").write_text(settings.replace("simulated.2", f"simulated.{version}"))
        run("build", project, "--out", folder / "new", "--release", version, "--jobs", 1)
    run("release", "amend", folder / "new", "2.0", "--note", "A simulated erratum.")
    run("release", "archive", folder / "new", "0.1", "--to", folder / "0.1.tar.gz")
    return project, old, folder / "new"


@pytest.mark.parametrize(("name", "was"), pinned("commands"))
def test_commands_keep_their_options_and_arguments(name, was):
    now = surface.commands()[name]
    assert now["arguments"] == was["arguments"]
    assert {flag: now["options"].get(flag) for flag in was["options"]} == was["options"]
    assert not any(now["options"][f]["required"] for f in now["options"].keys() - was["options"])


@pytest.mark.parametrize(("name", "was"), pinned("signatures"))
def test_python_calls_keep_their_parameters(name, was):
    now = surface.signatures()[name]
    positional = [parameter for parameter in was if parameter[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [parameter for parameter in was if parameter not in now] == []
    assert all(parameter[2] is not None for parameter in now if parameter not in was)


@pytest.mark.filterwarnings("ignore:Erratum")
def test_results_keep_their_attributes(built):
    spectrum = ideos.read_spectrum(built[0] / "spectra" / "1000_0.fits")
    redshift = ideos.measure_redshift(spectrum, z_max=0.5)
    observed = ideos.measure_observables(spectrum, redshift.z_post)
    for result, names in (
        (spectrum, "wavelength flux error segment stitched take instrument plot to_specutils"),
        (redshift, "plot"),
        (observed, "values flags decomposition plot pah_6_2 pah_6_2_err s_9_7 mir_class"),
        (observed.decomposition, "wavelength continuum bands lines model attenuation"),
        (ideos.open_release(built[2]), "catalog observables spectrum version location"),
        (redshift.peaks[0], "z share"),
        (redshift.alternatives[0], "z share"),
        (redshift.curves, "z q posterior start step plot"),
        (redshift.models[0], "z template flux spectrum wavelength residuals normalised_residuals"),
        (redshift.models[0], "plot"),
    ):
        assert [name for name in names.split() if not hasattr(result, name)] == []
    assert issubclass(ideos.IdeosError, Exception)


def headings(path):
    with path.open(encoding="utf-8", newline="") as file:
        return next(csv.reader(file))


def test_tables_keep_their_columns_in_order(built):
    tables = {path.stem for path in built[1].glob("releases/2.0/*.csv")}
    assert tables >= set(TABLES)
    for table in tables:
        was, now = (headings(site / f"releases/2.0/{table}.csv") for site in built[1:])
        assert was[-1] == now[-1] == "simulated"
        assert now[: len(was) - 1] == was[:-1]


@pytest.mark.parametrize("file", ["spectra", "qz", "spectra/1000_0", "qz/1000_0"])
def test_arrays_keep_their_columns_and_keywords(built, file):

    was, now = (Table.read(site / f"releases/2.0/{file}.fits") for site in built[1:])
    assert now.colnames[: len(was.colnames)] == was.colnames
    assert was.meta.keys() <= now.meta.keys()
    assert all(now[name].unit == was[name].unit for name in was.colnames)


def test_the_redshift_table_keeps_its_columns(built, tmp_path):
    run("redshift", built[0], "--output", tmp_path / "z.csv", "--jobs", 1)
    was = "id z_irs z_irs_err gamma r_ratio a_param p_005 p_05 z_post z_post_err p_post_outlier"
    assert headings(tmp_path / "z.csv")[:13] == [*was.split(), "snr", "flags"]


@pytest.mark.parametrize("built", ["875f106"], indirect=True)
def test_the_measured_table_keeps_its_columns(built, tmp_path):
    run("measure", built[0], "--output", tmp_path / "m.csv", "--jobs", 1)
    was = headings(built[1] / "releases/2.0/observables.csv")[:-1]
    was.insert(was.index("z_used") + 1, "z_from")
    assert headings(tmp_path / "m.csv")[: len(was)] == was


def test_every_address_still_exists(built):
    _, old, new = built
    paths = (path.relative_to(old) for path in old.rglob("*") if path.is_file())
    # Assets are named for their content, and a numbered release replaces the draft.
    kept = [p for p in paths if p.parts[0] != "assets" and "draft" not in p.parts]
    assert len(kept) > 150
    assert [str(path) for path in kept if not (new / path).is_file()] == []


def key_paths(value, prefix=""):
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if not isinstance(value, dict):
        return set()
    # These are keyed by data, not by names of ours.
    nested = {
        k: v for k, v in value.items() if k not in ("inputs", "status", "changes", "z_source")
    }
    inner = (key_paths(item, f"{prefix}{key}.") for key, item in nested.items())
    return {prefix + key for key in value}.union(*inner)


@pytest.mark.parametrize(
    "file", ["index.json", "2.0/manifest.json", "2.0/catalog.json", "2.0/sources/1000_0.json"]
)
def test_json_keeps_its_keys(built, file):
    was, now = (json.loads((site / "releases" / file).read_text()) for site in built[1:])
    assert key_paths(was) - key_paths(now) == set()


def address_keys(page):
    fields = r'<(?:input|textarea|select)[^>]* name="(\w+)"'
    return set(re.findall(fields, page.read_text(encoding="utf-8")))


def test_pages_keep_their_address_keys(built):
    old, new = (site / "releases/2.0" for site in built[1:])
    assert set(URL_KEYS.split()) <= address_keys(new / "catalog.html")
    for page in old.glob("*.html"):
        assert address_keys(page) <= address_keys(new / page.name)

import dataclasses
import json
import re
from pathlib import Path

import pytest

from ideos import IdeosError
from ideos.builder.project.project import load_project
from ideos.builder.project.settings import Settings
from ideos.builder.project.settings_file import read_settings
from ideos.pipeline.stitch.levelling import StitchOverride
from support.commands import add_spectrum, ideos

FULL = """
title = "Catálogo"
authors = "The Survey Team"
licence = ""
[inputs]
literature = "mine.csv"
[method]
z_max = 6
[selection]
exclude = ["1000_0:LL"]
[stitching."1000_0"]
scales = { SL = 1.2 }
joints = { LL2-LL1 = 20.4 }
"""


def settings_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "ideos.toml").write_bytes(text.encode(encoding))
    return read_settings(tmp_path / "ideos.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it(tmp_path, encoding):
    settings = settings_of(tmp_path, FULL.replace("\n", "\r\n"), encoding)
    assert (settings.title, settings.authors) == ("Catálogo", ("The Survey Team",))
    assert settings.licence is None
    assert settings.inputs.literature == ("mine.csv",)
    assert repr(settings.method.z_max) == "6.0"
    assert settings.stitching == {
        "1000_0": StitchOverride(scales={"SL": 1.2}, joints={"LL2-LL1": 20.4})
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("titel = 'x'", "titel: unknown key; did you mean 'title'?"),
        ("license = 'x'", "did you mean 'licence'?"),
        ("[methods]", "did you mean 'method'?"),
        ("[method]\nzmax = 3", "[method] zmax: unknown key; did you mean 'z_max'?"),
        ("z_max = 3", "it belongs under [method]"),
        ("zmax = 3", "did you mean 'z_max', under [method]?"),
        ("url = 'x'", "it belongs under [ned] or under [simbad] or under [site]"),
        ("[site]\ntitle = 'x'", "it belongs above the first [section]"),
        ("[site]\nqq = 1", "expected one of url, logo, templates"),
        ("[stitching.a]\nscale = {SL = 2}", "[stitching.a] scale: unknown key; did you mean"),
        ("[stitching.a]\nscales = {LL9 = 2}", "[stitching.a] scales: expected one of"),
        ("[method]\ncalibration = 'papr'", "got 'papr'; did you mean 'paper'?"),
        ("[method]\nz_max = 40", "z_max: expected a value from 0.1 to 7.0, got 40"),
        ("[method]\nz_max = '4'", '[method] z_max: expected a number, got "4"'),
        ("[method]\nz_max = true", "expected a number, got true"),
        ("[method]\nz_max = nan", "z_max: expected a finite number"),
        ("[selection]\nexclude = [4978688_0]", "[selection] exclude: expected text in quotes"),
        ("[selection]\nmerge_radius = -1", "[selection] merge_radius: expected zero or more"),
        ("[verification]\nposterior = 'no'", "expected true or false"),
        ("[site]\nurl = 'javascript:alert(1)'", "[site] url: expected an address"),
        ("[inputs]\ndecisions = ''", "[inputs] decisions: expected a path"),
        ("doi = 'soon'", "doi: expected one such as"),
        ("title = ''", "title: expected some text"),
        ("inputs = 'spectra'", "inputs: expected a [section]"),
        ("format = 2\nnovelty = 1", "expected format 1, got 2; upgrade"),
        ("title = My catalog", "put text in quotes"),
        ("title = \u201cMine\u201d", "use straight quotes"),
        ("[method]\nz_max = 3,5", "decimal point"),
        ('[inputs]\nspectra = "C:\\Users\\x"', "write paths with /"),
    ],
)
def test_mistakes_are_named(tmp_path, text, message):
    with pytest.raises(IdeosError, match=rf"(?s)ideos\.toml: .*{re.escape(message)}"):
        settings_of(tmp_path, text)


def test_every_mistake_is_named_at_once(tmp_path):
    with pytest.raises(IdeosError, match=r"(?s)(?=.*titel)(?=.*zmax)"):
        settings_of(tmp_path, "titel = 'x'\n[method]\nzmax = 3")


def test_a_missing_path_is_named_with_the_nearest(tmp_path):
    (tmp_path / "spectra").mkdir()
    (tmp_path / "literature.csv").touch()
    (tmp_path / "ideos.toml").write_text("[inputs]\nliterature = ['literture.csv']")
    with pytest.raises(IdeosError, match=r"\[inputs\] literature: .* mean 'literature\.csv'"):
        load_project(tmp_path)


def test_a_read_only_input_keeps_its_files_in_the_working_folder(tmp_path, monkeypatch):
    assert load_project(tmp_path).snapshots == tmp_path / "ned-snapshots"
    monkeypatch.setattr("os.access", lambda *_: False)
    assert load_project(tmp_path).snapshots == Path(f"{tmp_path.name}-project/ned-snapshots")


def test_the_manual_gives_every_key_with_its_default():
    page = (Path(__file__).parents[3] / "docs/settings.md").read_text()
    documented = {
        heading.strip("`[]").partition(".")[0]: dict(
            re.findall(r"^\| `(\w+)` \| (.*?) \|", body, re.M)
        )
        for heading, body in re.findall(r"^## (Top level|`.*`)\n((?:(?!## ).*\n)*)", page, re.M)
    }
    values = dataclasses.asdict(Settings()) | {"stitching": dataclasses.asdict(StitchOverride())}
    sections = {name: value for name, value in values.items() if isinstance(value, dict)}
    sections["Top level"] = {name: values[name] for name in values.keys() - sections.keys()}
    assert documented == {
        name: {k: "none" if v is None else f"`{json.dumps(v)}`" for k, v in section.items()}
        for name, section in sections.items()
    }


def test_init_writes_the_defaults_and_never_overwrites(tmp_path):
    ideos("init", tmp_path / "new")
    file = tmp_path / "new" / "ideos.toml"
    assert load_project(file).settings == Settings()
    file.write_text("title = 'Mine'")
    assert "exists already" in ideos("init", tmp_path / "new", status=1).stderr
    assert file.read_text() == "title = 'Mine'"


def test_init_finds_or_is_told_of_spectra(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    downloads = Path('my "down" loads')
    add_spectrum(downloads, 0)
    ideos("init", "atlas", "--spectra", downloads)
    ideos("init", downloads)
    for project in ("atlas", downloads):
        assert load_project(Path(project)).input.samefile(downloads)

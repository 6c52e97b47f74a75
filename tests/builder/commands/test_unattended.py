"""The options that let a build run by itself, and what keeps a site true over the years."""

import errno
import gzip
import json
import shutil
import sys
import tarfile
import zipfile

import pytest

import ideos as api
from ideos.builder.release.store import journal
from ideos.builder.release.store.versions import next_version
from support.commands import add_spectrum, ideos, small_project, tree

pytestmark = pytest.mark.slow
DOI = "10.5072/example.1"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = small_project(tmp_path_factory.mktemp("unattended"), 4)
    (project / "decisions").mkdir()
    (project / "decisions/a.csv").write_text("id,reviewer,z\n1000_0,A,0.05\n")
    ideos("build", project, "--out", project / "site", "--next")
    return project


@pytest.fixture
def project(published, tmp_path):
    return shutil.copytree(published, tmp_path / "project")


@pytest.fixture
def site(project):
    return project / "site"


def build(project, *options, status=0):
    return ideos("build", project, "--out", project / "site", *options, status=status)


def outcome(project, *options):
    return json.loads(build(project, "--json", *options).stdout)


def listed(site):
    return {
        one["version"]: one
        for one in json.loads((site / "releases/index.json").read_text())["releases"]
    }


@pytest.mark.parametrize(
    ("earlier", "expected"),
    [
        ([], "1.0"),
        (["1.9"], "1.10"),
        (["DR2"], "DR3"),
        (["1.1", "1.0"], "1.2"),
        (["09b"], "10b"),
        (["a"], "a.1"),
    ],
)
def test_the_next_version(earlier, expected):
    assert next_version(earlier) == expected


def test_next_publishes_only_what_has_changed(project, site):
    before = tree(site)
    (project / "ideos.toml").write_text("[ned]\n")
    assert (outcome(project, "--next")["outcome"], tree(site)) == ("unchanged", before)
    add_spectrum(project / "spectra", 7)
    done = build(project, "--next", "--json")
    assert "Changes since 1.0: sources added: 1." in done.stderr
    assert (json.loads(done.stdout)["version"], json.loads(done.stdout)["changes"]) == (
        "1.1",
        {"added": 1},
    )
    for other, status in (("1.1", 0), ("1.0", 1), ("9.9", 2)):
        ideos("diff", other, "latest", "--site", site, "--exit-code", status=status)
    ideos("release", "withdraw", site, "1.1", "--reason", "Wrong.")
    assert outcome(project, "--next")["outcome"] == "unchanged"
    build(project, "--next", "--release", "2", status=2)


def test_a_site_that_is_gone_is_refused(project, site):
    build(project, "--require-site")
    shutil.rmtree(site)
    assert "holds no release" in build(project, "--next", "--require-site", status=1).stderr
    assert not site.exists()


@pytest.mark.parametrize(
    ("lose", "words"),
    [
        ("spectra/*1001*", "1 of the 4 sources (25%)"),
        ("decisions/*", "1 of the 1 applied reviews (100%)"),
    ],
)
def test_losses_are_warned_of_or_refused_whatever_is_gained(project, site, lose, words):
    next(project.glob(lose)).unlink()
    add_spectrum(project / "spectra", 7)
    build(project)
    before = tree(site)
    for options in ([], ["--next"]):
        assert words in build(project, *options, "--max-loss", "24%", status=1).stderr
    assert tree(site) == before
    assert words in build(project, "--next", "--max-loss", 100).stderr


def test_fail_on_passes_duplicates_and_stops_at_damage(project):
    first = next((project / "spectra").iterdir())
    shutil.copy(first, first.with_name("copy.fits"))
    options = ("--fail-on", "unreadable", "--fail-on", "unmatched-decision", "--dry-run")
    build(project, *options)
    first.with_name("cut.fits").write_bytes(first.read_bytes()[:4000])
    assert "cut.fits" in build(project, *options, status=1).stderr


def test_a_draft_keeps_its_date_until_it_changes(project, site, monkeypatch, tmp_path):
    build(project)
    before = tree(site)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "4102444800")
    monkeypatch.setenv("IDEOS_CACHE_DIR", str(tmp_path / "empty"))
    assert (outcome(project)["outcome"], tree(site)) == ("unchanged", before)
    add_spectrum(project / "spectra", 7)
    build(project)
    assert listed(site)["draft"]["date"] == "2100-01-01"


def test_a_stopped_command_is_not_sound_and_is_not_replayed_over_a_colleague(
    site, tmp_path, monkeypatch
):
    theirs = shutil.copytree(site, tmp_path / "theirs")
    with monkeypatch.context() as patch:
        patch.setattr(journal, "_finish", lambda *_: sys.exit(9))
        ideos("release", "amend", site, "1.0", "--note", "Mine.", status=9)
    assert "sound" not in ideos("check", site, status=1).output
    assert ".ideos-work*" in (site / ".gitignore").read_text()
    ideos("release", "withdraw", theirs, "1.0", "--reason", "Theirs.")
    shutil.rmtree(site / "releases")
    shutil.copytree(theirs, site, dirs_exist_ok=True)
    assert "was dropped" in ideos("render", site).stderr
    assert listed(site)["1.0"]["withdrawn"]["text"] == "Theirs."
    ideos("check", site)


@pytest.mark.skipif(sys.platform == "win32", reason="needs fcntl")
def test_a_file_system_without_locks_will_do(site, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.lockf", refuse)
    ideos("render", site)
    (site / ".ideos-work.lock").mkdir()
    assert "another command" in ideos("render", site, status=1).stderr


@pytest.mark.parametrize("again", ["release.tar.gz", "other.zip"])
def test_the_deposit_is_remembered(site, tmp_path, again):
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "release.tar.gz")
    deposit = listed(site)["1.0"]["archive"]
    assert api.open_release(site).observables["ne2"].unit == "W / m2"
    ideos("release", "restore", site, tmp_path / "release.tar.gz")
    ideos("release", "amend", site, "1.0", "--doi", DOI)
    ideos("release", "archive", site, "1.0", "--to", tmp_path / again)
    assert listed(site)["1.0"]["archive"] == deposit | {"outdated": True}
    assert deposit["sha256"] in (site / "index.html").read_text()
    assert zipfile.is_zipfile(tmp_path / again) == again.endswith(".zip")
    ideos("release", "restore", site, tmp_path / again)
    assert DOI in (site / "releases/1.0/sources/1000_0.html").read_text()
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "new.zip", "--new-deposit")
    assert listed(site)["1.0"]["archive"]["file"] == "new.zip"
    ideos("check", site)


def test_a_huge_header_is_damage(site, tmp_path):
    header = tarfile.TarInfo("name")
    header.type, header.size = tarfile.GNUTYPE_LONGNAME, 4_000_000_000
    (tmp_path / "a.tar.gz").write_bytes(
        gzip.compress(header.tobuf(tarfile.GNU_FORMAT) + b"a" * 3_000_000)
    )
    assert (
        "far too long" in ideos("release", "restore", site, tmp_path / "a.tar.gz", status=1).stderr
    )


def restyle(project, title, colour):
    (project / "templates").mkdir(exist_ok=True)
    (project / "templates/custom.css").write_text(f"h1 {{ color: {colour} }}")
    (project / "ideos.toml").write_text(f'title = "{title}"\n[site]\ntemplates = "templates"')


def styles(page):
    (link,) = (line for line in page.read_text().splitlines() if "site.css" in line)
    return (page.parent / link.split('href="')[1].split('"')[0]).read_text()


def test_restoring_keeps_the_title_and_the_templates(project, site, tmp_path):
    restyle(project, "First", "salmon")
    ideos("render", site, "--project", project)
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "a.tar.gz")
    for folder in (site, tmp_path / "new"):
        ideos("release", "restore", folder, tmp_path / "a.tar.gz")
    ideos("render", tmp_path / "new")
    assert "salmon" in styles(tmp_path / "new/index.html")
    restyle(project, "Second", "teal")
    ideos("render", site, "--project", project)
    ideos("release", "restore", site, tmp_path / "a.tar.gz")
    assert "Second" in (site / "releases/1.0/index.html").read_text()
    ideos("check", site)


def test_what_a_draft_tries_stays_in_it_and_goes_with_it(project, site):
    for colour in ("salmon", "teal"):
        restyle(project, "Trial", colour)
        build(project)
    assert "teal" in styles(site / "releases/draft/index.html")
    assert len(list(site.glob("assets/*/site.css"))) == 2
    ideos("release", "amend", site, "1.0", "--note", "A note.")
    assert not any("teal" in styles(site / page) for page in ("index.html", "releases/index.html"))
    ideos("check", site)


def test_a_doi_never_passes_to_other_data(project, site):
    (project / "ideos.toml").write_text(f'doi = "{DOI}"')
    add_spectrum(project / "spectra", 7)
    for _ in range(2):  # the same data may have it again
        build(project, "--release", "2.0")
        assert listed(site)["2.0"]["doi"] == DOI
        shutil.rmtree(site / "releases/2.0")
    add_spectrum(project / "spectra", 8)
    assert "before it was deleted" in build(project, "--release", "2.0").stderr
    assert listed(site)["2.0"]["doi"] is None
    ideos("release", "amend", site, "2.0", "--doi", DOI, status=1)
    for doi in ("10.5072/a", "10.5072/b", "10.5072/a"):
        ideos("release", "amend", site, "1.0", "--doi", doi)
    ideos("release", "amend", site, "2.0", "--doi", "10.5072/B", status=1)


def test_a_withdrawal_leaves_no_latest_and_can_be_lifted(project, site):
    build(project)
    ideos("release", "withdraw", site, "1.0", "--reason", "A mistake.")
    assert "all are withdrawn" in ideos("diff", "latest", "draft", "--site", site, status=1).stderr
    with pytest.raises(api.IdeosError, match="every one is withdrawn"):
        api.open_release(site)
    ideos("release", "reinstate", site, "1.0", "--reason", "It was sound.")
    assert api.open_release(site).version == "1.0"
    assert "Withdrawn" not in (site / "index.html").read_text()
    assert all(
        text in (site / "releases/index.html").read_text()
        for text in ("A mistake.", "It was sound.")
    )
    ideos("check", site)


def test_other_instruments_keep_a_general_title_and_an_author_stays_one(tmp_path):
    (tmp_path / "spectra").mkdir()
    rows = "".join(f"{5 + i / 20},{1 + i % 3}\n" for i in range(100))
    (tmp_path / "spectra/a.csv").write_text(f"# Instrument: R=80\nwavelength,flux_jy\n{rows}")
    (tmp_path / "ideos.toml").write_text('authors = ["Stars and Dust, The Team"]')
    build(tmp_path, "--release", "1")
    ideos("render", tmp_path / "site", "--project", tmp_path)
    assert "<title>Mid-infrared" in (tmp_path / "site/index.html").read_text()
    assert "{Stars {and} Dust, The Team}" in (tmp_path / "site/releases/1/citation.bib").read_text()

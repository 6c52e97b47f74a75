import shutil
import subprocess

import numpy as np
import pytest
from click.testing import CliRunner

from ideos.builder.cli import main
from ideos.builder.release.store.checksums import SUMS, read_sums, sums_bytes
from ideos.builder.release.store.staging import hashes_of
from support.releases import made_up_entry, publish, small_catalog

pytestmark = pytest.mark.slow


def check(path):
    return CliRunner().invoke(main, ["check", str(path)])


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    site = tmp_path_factory.mktemp("check") / "site"
    publish(site, "1.0")
    publish(site, "2.0", small_catalog(3))
    return site


@pytest.fixture
def site(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "site")


def substituted(path, old, new):
    content = path.read_bytes()
    assert old in content
    return content.replace(old, new, 1)


def substitute(path, old, new):
    path.write_bytes(substituted(path, old, new))


@pytest.mark.parametrize("part", [".", "releases/1.0", "releases/latest"])
def test_a_sound_site_or_release_passes(site, part):
    (site / "releases/1.0/.DS_Store").write_text("left by a file manager")
    result = check(site / part)
    assert (result.exit_code, "is sound" in result.output) == (0, True)


DAMAGE = {
    "1.0/catalog.csv: does not match its checksum": lambda r: substitute(
        r / "1.0/catalog.csv", b"0.225", b"0.226"
    ),
    "1.0/qz/1000_0.fits: is missing": lambda r: (r / "1.0/qz/1000_0.fits").unlink(),
    "1.0/extra.txt: is not listed": lambda r: (r / "1.0/extra.txt").touch(),
    "1.0/SHA256SUMS: is missing": lambda r: (r / "1.0/SHA256SUMS").unlink(),
    "1.0/SHA256SUMS: line 1: expected a hash": lambda r: (r / "1.0/SHA256SUMS").write_text("x"),
    "1.0/manifest.json: is missing": lambda r: (r / "1.0/manifest.json").unlink(),
    "1.0/manifest.json: is damaged": lambda r: (r / "1.0/manifest.json").write_text("{"),
    "1.0/catalog.fits: cannot be read": lambda r: (r / "1.0/catalog.fits").write_text("<html>"),
    "1.0/spectra.fits: cannot be read": lambda r: (r / "1.0/spectra.fits").write_text(""),
    "lists release 1.0, which is not in the site": lambda r: shutil.rmtree(r / "1.0"),
    "index.json: does not list release 1.1": lambda r: (r / "1.0").rename(r / "1.1"),
    "index.json: cannot be read": lambda r: (r / "index.json").unlink(),
    "latest/catalog.vot: is not that of release 2.0": lambda r: shutil.copytree(
        r / "1.0", r / "latest", dirs_exist_ok=True
    ),
    "site/index.html: is missing": lambda r: (r.parent / "index.html").unlink(),
    "links to assets/site.css, which is not in the site": lambda r: shutil.rmtree(
        r.parent / "assets"
    ),
    "site.css: links to assets/font.woff2": lambda r: (r.parent / "assets/site.css").write_text(
        "a { src: url('font.woff2?v=1'), url(data:,) }"
    ),
}


@pytest.mark.parametrize("message", DAMAGE)
def test_damage_is_named(site, message):
    DAMAGE[message](site / "releases")
    result = check(site)
    assert result.exit_code == 1
    assert message in result.output


FLUX = np.array(made_up_entry().source.spectrum.flux[5], ">f4").tobytes()
GAMMA = np.array(0.8765, ">f8").tobytes()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("catalog.csv", b"0.225,", b"0.226,", "z_final in row 2 is '0.226', but 0.225 in"),
        ("catalog.csv", b",3,", b",,", "qf in row 1 is missing, but 3"),
        ("catalog.csv", b"z_final,", b"z,", "its columns differ"),
        ("catalog.vot", b"<TD>SIM 1<", b"<TD>SIM 7<", "name in row 2 is 'SIM 7'"),
        ("catalog.fits", GAMMA, bytes(8), "gamma in row 1 is 0.0, but 0.8765"),
        ("catalog.dat", b"0.8765", b"0.8766", "gamma in row 1 is 0.8766"),
        ("peaks.csv", b'"1000_0","q",2,1.5,0.071,"SIMULATED"\n', b"", "has 5 rows, but peaks.ecsv"),
        ("spectra.fits", FLUX, bytes(4), "differs from spectra/1000_0.fits"),
    ],
)
def test_formats_that_disagree_are_found_under_valid_checksums(tmp_path, name, old, new, message):
    def tamper(transaction):
        release = transaction.release
        stamps = release.write({name: substituted(release.path / name, old, new)})
        release.write({SUMS: sums_bytes(read_sums(release.path) | hashes_of(stamps))})

    publish(tmp_path, None, before_commit=tamper)
    result = check(tmp_path)
    assert result.exit_code == 1
    assert f"{name}: {message}" in result.output
    assert "does not match its checksum" not in result.output


def test_rewritten_checksums_do_not_hide_a_change(site, tmp_path):
    publish(tmp_path / "other", "1.0", small_catalog(1))
    shutil.rmtree(site / "releases/1.0")
    shutil.copytree(tmp_path / "other/releases/1.0", site / "releases/1.0")
    publish(site, None)
    assert "1.0/SHA256SUMS: is not the one published" in check(site).output


@pytest.mark.parametrize(
    ("link", "works"),
    [
        ("catalog%2Ecsv?download#top", True),
        ("../../", True),
        ("https://example.org/missing", True),
        ("#top", True),
        ("Catalog.csv", False),
        ("/index.html", False),
        ("spectra/", False),
        ("../../../outside.html", False),
    ],
)
def test_links_must_work_on_any_host_and_path(tmp_path, link, works):
    (tmp_path / "outside.html").touch()
    publish(tmp_path / "site", None, page=f'<a href="{link}">x</a>')
    result = check(tmp_path / "site")
    assert (result.exit_code, "links to" in result.output) == (int(not works), not works)


def test_a_folder_that_is_no_site(tmp_path):
    result = check(tmp_path)
    assert (result.exit_code, "expected a site" in result.output) == (1, True)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("protected", [True, False])
def test_a_clone_that_converts_line_endings(site, tmp_path, protected):
    if not protected:
        (site / ".gitattributes").unlink()
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-C", site]
    for words in (["init"], ["add", "--all"], ["commit", "--message", "Publish"]):
        subprocess.run([*git, *words], check=True, capture_output=True)
    clone = [*git, "-c", "core.autocrlf=true", "clone", "--quiet", ".", tmp_path / "clone"]
    subprocess.run(clone, check=True)
    result = check(tmp_path / "clone")
    assert result.exit_code == int(not protected)
    assert ("catalog.csv: its line endings were changed" in result.output) == (not protected)
    assert "does not match its checksum" not in result.output


def test_a_curators_own_attributes_are_kept(tmp_path):
    (tmp_path / ".gitattributes").write_text("*.pdf binary")
    publish(tmp_path, "1.0")
    publish(tmp_path, None)
    assert (tmp_path / ".gitattributes").read_text() == "*.pdf binary\n* -text\n"

"""The archives' own validators accept a release, and reject a broken file."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from support.releases import made_up_entry, publish, small_catalog

pytestmark = pytest.mark.slow


def run(tool, *arguments):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    return subprocess.run([tool, *map(str, arguments)], capture_output=True, text=True)


def fitsverify(*paths):
    result = run("fitsverify", "-q", *paths)
    return result.stdout if result.returncode else ""


def votlint(path):
    """It exits with 0 whatever it finds, so the verdict is its output."""
    result = run("stilts", "votlint", path)
    return re.findall(r"(?im)^.*(?:error|warning).*$", result.stdout + result.stderr)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    site = tmp_path_factory.mktemp("validators")
    odd = made_up_entry("é/..", name="#Pérez \u2212 😀 <&> 'x' " + "long " * 20)
    catalog = replace(small_catalog(), entries=(odd, *small_catalog().entries), exclusions=())
    publish(site, "1.0", catalog, title="It's " * 40, authors=("Müller, A",), licence="CC0-1.0")
    return site / "releases/1.0"


def test_fitsverify_accepts_every_file(release):
    paths = sorted(release.rglob("*.fits"))
    assert len(paths) == 14
    assert fitsverify(*paths) == ""


def test_fitsverify_rejects_a_broken_file(release, tmp_path):
    content = (release / "catalog.fits").read_bytes()
    (tmp_path / "broken.fits").write_bytes(content.replace(b"TFORM3  = '1D", b"TFORM3  = '1E"))
    assert "FAILED" in fitsverify(tmp_path / "broken.fits")


@pytest.mark.parametrize("name", ["catalog", "literature", "peaks", "observations", "exclusions"])
def test_votlint_accepts(release, name):
    assert votlint(release / f"{name}.vot") == []


def test_votlint_rejects_a_broken_file(release, tmp_path):
    content = (release / "catalog.vot").read_bytes()
    (tmp_path / "broken.vot").write_bytes(content.replace(b"<TD>3</TD>", b"<TD>three</TD>"))
    assert any("three" in line for line in votlint(tmp_path / "broken.vot"))

"""The promises of a release, kept by real ``ideos build`` processes."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest

from ideos.builder.release.audit.check import check
from ideos.builder.release.store.records import read_releases
from support.releases import contents
from support.simulated import simulated_header, write_cassis_file

pytestmark = pytest.mark.slow

LONG_AGO = {"SOURCE_DATE_EPOCH": "1000000000"}


def start(inputs, site, version, *, limit=None, **environment):
    def restrict():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    inherited = {name: value for name, value in os.environ.items() if name not in LONG_AGO}
    return subprocess.Popen(
        [sys.executable, "-m", "ideos", "build", inputs, "--out", site, "--release", version],
        env=inherited | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=restrict if limit else None,
    )


def finish(process, *, status=0):
    output = process.communicate(timeout=300)[0]
    assert process.returncode == status, output
    assert "Traceback" not in output
    return output


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Two versions of a simulated input, and a site with the first as release 1.0."""
    home = tmp_path_factory.mktemp("builds")
    for folder, versions in (("old", "77"), ("new", "778")):
        for n, version in enumerate(versions):
            header = simulated_header(f"100{n}_0", ra=10.0 * n, cassis_version=version)
            write_cassis_file(home / folder, header, seed=n)
    finish(start(home / "old", home / "site", "1.0", **LONG_AGO))
    return home


@pytest.fixture
def site(home, tmp_path):
    return shutil.copytree(home / "site", tmp_path / "site")


def test_no_file_names_a_local_path(home):
    places = [os.fsencode(place) for place in (home, os.environ["IDEOS_CACHE_DIR"], sys.prefix)]
    files = [path for path in (home / "site/releases").rglob("*") if path.is_file()]
    assert files
    assert [path for path in files if any(place in path.read_bytes() for place in places)] == []


def test_an_old_release_is_reproduced_elsewhere_and_never_changed(home, site, tmp_path):
    first = contents(site / "releases/1.0", times=True)
    assert "several CASSIS versions: 7 (2 sources), 8" in finish(start(home / "new", site, "2.0"))
    assert contents(site / "releases/1.0", times=True) == first
    before = contents(site, times=True)
    moved = shutil.copytree(home / "old", tmp_path / "old")
    finish(start(moved, site, "1.0", IDEOS_CACHE_DIR=str(tmp_path / "empty-cache")))
    assert "Give --release a new version" in finish(start(home / "new", site, "1.0"), status=1)
    assert contents(site, times=True) == before


def test_a_killed_build_and_one_that_cannot_write_leave_the_site_to_the_next(home, site):
    before = contents(site, times=True)
    assert "is intact" in finish(start(home / "new", site, "2.0", limit=30_000), status=1)
    assert contents(site, times=True) == before

    doomed = start(home / "new", site, "2.0")
    while doomed.poll() is None and not any(site.glob(".ideos-work-*/site/releases/2.0/*")):
        time.sleep(0.002)
    doomed.kill()
    finish(doomed, status=-signal.SIGKILL)
    assert check(site).problems == ()

    rivals = [start(home / "new", site, version) for version in ("2.0", "3.0")]
    for rival in rivals:
        finish(rival)
    releases = read_releases(site)
    assert [r.previous for r in releases] == [None, "1.0", releases[1].info.version]
    assert check(site).problems == ()
    assert list(site.glob(".ideos-work-*")) == []

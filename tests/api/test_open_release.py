import shutil

import pytest

import ideos
from ideos.builder.runtime.cache import Cache
from support.browser import serve
from support.commands import ideos as run
from support.released import unpack_released
from support.website import HOSTILE, catalogs, publish_site

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    site = tmp_path_factory.mktemp("open") / "site"
    for version, catalog in zip(("1.0", "2.0"), catalogs(), strict=True):
        publish_site(site, version, catalog, cache=Cache())
    return site


@pytest.fixture(params=["folder", "web"])
def place(request, published, tmp_path, monkeypatch):
    """A site's folder, and what to call it."""
    site = shutil.copytree(published, tmp_path / "site")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serve(site) as address:
        yield site, address if request.param == "web" else f"{site}/"


def test_the_tables_and_any_spectrum(place):
    for path, version in (
        ("", "2.0"),
        ("releases/latest", "2.0"),
        ("releases/1.0/index.html", "1.0"),
    ):
        assert ideos.open_release(place[1] + path).version == version
    release, entries = ideos.open_release(place[1]), catalogs()[1].entries
    assert repr(release) == "<Release 2.0: 7 simulated sources>"
    assert (
        list(release.catalog["id"])
        == list(release.observables["id"])
        == [e.source.id for e in entries]
    )
    for name, entry in (("ngc720", entries[0]), (HOSTILE, entries[3]), ("2000000_0", entries[4])):
        read, built = release.spectrum(name), entry.source.spectrum
        assert read.flux == pytest.approx(built.flux, rel=1e-6)
        assert (read.error is None, read.segment is None) == (
            built.error is None,
            built.segment is None,
        )
    with pytest.raises(ideos.IdeosError, match="none has 'NGC 1'"):
        release.spectrum("NGC 1")
    with pytest.raises(ideos.IdeosError, match=r"has no release '9'; it has 1\.0, 2\.0"):
        ideos.open_release(f"{place[1]}releases/9")


@pytest.mark.parametrize("file", ["catalog.ecsv", "spectra/1000100_0.fits", "SHA256SUMS"])
def test_a_changed_file_is_refused(place, file):
    with (place[0] / "releases/2.0" / file).open("ab") as stream:
        stream.write(b"\n")
    with pytest.raises(ideos.IdeosError, match=f"{file}: (does not match|is not the one)"):
        ideos.open_release(place[1]).spectrum("1000100_0")


def test_a_withdrawn_and_archived_release_says_so(place, tmp_path):
    run("release", "withdraw", place[0], "1.0", "--reason", "Bad")
    run("release", "archive", place[0], "1.0", "--to", tmp_path / "a.tar.gz")
    with pytest.warns(UserWarning, match="withdrawn on .*: Bad"):
        release = ideos.open_release(f"{place[1]}releases/1.0")
    with pytest.raises(ideos.IdeosError, match=r"is archived, in a\.tar\.gz"):
        release.spectrum("1000100_0")
    shutil.unpack_archive(tmp_path / "a.tar.gz", tmp_path, filter="data")
    assert len(ideos.open_release(tmp_path / "release-1.0").spectrum("1000100_0").flux) > 300


def test_format_1_opens(tmp_path):
    release = ideos.open_release(unpack_released(tmp_path)[1])
    assert (release.version, release.observables) == ("2.0", None)
    assert release.spectrum("1003_0").instrument.name == "IRS"

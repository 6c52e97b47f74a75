import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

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


def test_the_address_of_any_page_will_do(place):
    for path, version in {
        "releases/1.0/sources/1000100_0.html#top": "1.0",
        "releases/1.0/list/1.html": "1.0",
        "releases/latest/sources/1000100_0.html": "2.0",
        "sources/1000100_0.html": "2.0",
        "releases/index.html": "2.0",
        "manual/api.html": "2.0",
    }.items():
        assert ideos.open_release(place[1] + path).version == version


def test_a_site_may_lie_in_a_folder_named_releases(published, tmp_path):
    site = shutil.copytree(published, tmp_path / "releases" / "atlas")
    assert ideos.open_release(site).version == "2.0"
    assert ideos.open_release(site / "releases/1.0").version == "1.0"


def test_one_connection_outlasts_a_busy_server_and_a_refusal_is_named(published, monkeypatch):
    clients, statuses = set(), {"catalog.ecsv": [503, 503], "observables.ecsv": [403]}

    class Handler(SimpleHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self):
            clients.add(self.client_address)
            if not (due := statuses.get(self.path.rpartition("/")[2])):
                return super().do_GET()
            self.send_response(due.pop())
            self.send_header("Content-Length", "0")
            return self.end_headers()

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("ideos.reading.BACKOFF", 0)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=published)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        release = ideos.open_release(f"http://127.0.0.1:{server.server_port}/")
        assert (len(release.catalog), len(clients)) == (7, 1)
        with pytest.raises(ideos.IdeosError, match=r"observables.ecsv: .*refuses access.*403"):
            _ = release.observables
        server.shutdown()

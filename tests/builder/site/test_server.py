import http.client
import threading

import pytest

from ideos import IdeosError
from ideos.builder.site.server import preview_server


@pytest.fixture
def server(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "index.html").write_text("home")
    (tmp_path / "private.txt").write_text("private")
    with preview_server(tmp_path / "site", 0) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def get(server, path, **headers):
    connection = http.client.HTTPConnection(*server.server_address, timeout=30)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as reply:
        return reply.status, reply.read()


def test_it_serves_only_the_site_and_only_on_loopback(server):
    assert server.server_address[0] == "127.0.0.1"
    assert get(server, "/") == (200, b"home")
    assert get(server, "/../private.txt")[0] == 404
    assert get(server, "/", Host="elsewhere.example")[0] == 403


def test_a_taken_port_is_an_error_only_if_it_was_asked_for(server, tmp_path, monkeypatch):
    with pytest.raises(IdeosError, match="choose another with --port"):
        preview_server(tmp_path / "site", server.server_port)
    monkeypatch.setattr("ideos.builder.site.server.USUAL_PORT", server.server_port)
    with preview_server(tmp_path / "site") as second:
        assert second.server_port != server.server_port


def test_a_folder_that_is_no_site_is_refused(tmp_path):
    with pytest.raises(IdeosError, match="not a site"):
        preview_server(tmp_path)

"""A stand-in for NED on loopback. It replays replies, and fails, stalls and truncates on cue."""

import contextlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

import pytest

CONE_FIELDS = ("prefname", "ra", "dec", "z", "zflag", "ptype", "n_zdf")
REDSHIFT_FIELDS = ("z", "z_technique", "z_method", "quality_flag", "reference", "fiducial")


def votable(fields, rows, available=None):
    """A made-up reply in the layout of today's service."""
    cells = "".join(
        "<TR>" + "".join(f"<TD>{escape(str(cell))}</TD>" for cell in row) + "</TR>" for row in rows
    )
    columns = "".join(f'<FIELD ID="{field}" name="{field}"/>' for field in fields)
    return (
        '<VOTABLE xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE><TABLE><GROUP>'
        '<PARAM name="QUERY_STATUS" value="OK"/>'
        f'<PARAM name="RECORDS_AVAILABLE" value="{available or len(rows)}"/>'
        f'<PARAM name="RECORDS_RETURNED" value="{len(rows)}"/></GROUP>{columns}'
        f"<DATA><TABLEDATA>{cells}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    ).encode()


def simulated_sky(service, query):
    """One galaxy at z = 0.1, with two agreeing redshifts, wherever one looks."""
    if service == "RedshiftsOfObject":
        rows = [(0.1, "S", "UN", "", "ref 1", 1), (0.1001, "S", "LS", "", "ref 2", "")]
        return votable(REDSHIFT_FIELDS, rows)
    ra, dec = 15 * float(query["LON"].rstrip("h")), float(query["LAT"].rstrip("d"))
    return votable(CONE_FIELDS, [(f"SIM {ra:.2f}{dec:+.2f}", ra, dec, 0.1, "SUN", "G", 2)])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        service, query = address.path.rpartition("/")[2], dict(parse_qsl(address.query))
        server.queries.append((service, query))
        server.times.append(time.monotonic())
        cue = server.cues.pop(0) if server.cues else None
        reply = cue or server.answer(service, query)
        with contextlib.suppress(ConnectionError):
            if isinstance(reply, int):
                self._send(b"<html>Unavailable</html>", status=reply)
            elif isinstance(reply, bytes):
                self._send(reply)
            else:
                self._misbehave(reply, simulated_sky(service, query))

    def _misbehave(self, how, body):
        if how == "stall":
            self.server.closing.wait()
        elif how == "cut":
            self._send(body[: len(body) // 2], length=len(body))
        elif how == "trickle":
            self._send(b"", length=10**6)
            while not self.server.closing.wait(0.02):
                self.wfile.write(b" ")

    def _send(self, body, *, status=200, length=None):
        self.send_response(status)
        self.send_header("Content-Length", length or len(body))
        if status == 429:
            self.send_header("Retry-After", 30)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture
def ned(monkeypatch):
    """The server. ``answer(service, query)`` gives the replies; ``cues`` override the next ones.

    A reply is a body, an HTTP status, or one of "stall", "cut", "trickle" and "hang up".
    """
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/NED::API/"
        server.answer, server.cues, server.queries, server.times = simulated_sky, [], [], []
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()

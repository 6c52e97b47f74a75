"""A stand-in for SIMBAD's TAP service on loopback, with made-up objects."""

import io
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.sax.saxutils import escape

import pytest
from astropy.table import Table

from ideos.pipeline.core.sky import separation

FIELDS = {
    "number": "int", "main_id": "char", "ra": "double", "dec": "double", "otype": "char",
    "path": "char", "rvz_redshift": "double", "plx_value": "double", "plx_err": "float",
    "ids": "char",
}  # fmt: skip
CAPABILITIES = b"""<vosi:capabilities xmlns:vosi="http://www.ivoa.net/xml/VOSICapabilities/v1.0"
xmlns:tr="http://www.ivoa.net/xml/TAPRegExt/v1.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<capability standardID="ivo://ivoa.net/std/TAP" xsi:type="tr:TableAccess">
<language><name>ADQL</name><version>2.0</version></language>
<outputFormat><mime>text/xml</mime></outputFormat>
<outputLimit><default unit="row">50</default><hard unit="row">50</hard></outputLimit>
</capability></vosi:capabilities>"""


def votable(rows, status="OK", after=""):
    columns = "".join(
        f'<FIELD name="{name}" datatype="{kind}"' + ' arraysize="*"' * (kind == "char") + "/>"
        for name, kind in FIELDS.items()
    )
    cells = "".join(
        "<TR>" + "".join(f"<TD>{escape(str(row.get(k, '')))}</TD>" for k in FIELDS) + "</TR>"
        for row in rows
    )
    return (
        '<VOTABLE version="1.3" xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE '
        f'type="results"><INFO name="QUERY_STATUS" value="{status}">made up</INFO><TABLE>{columns}'
        f"<DATA><TABLEDATA>{cells}</TABLEDATA></DATA></TABLE>{after}</RESOURCE></VOTABLE>"
    ).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._send(CAPABILITIES)

    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        upload = re.search(rb"<VOTABLE.*</VOTABLE>", body, re.DOTALL)[0]
        fields = Table.read(io.BytesIO(upload), format="votable")
        server.uploads.append(fields)
        rows = []
        for number, ra, dec in fields.iterrows():
            near = [o for o in server.objects if separation(ra, dec, o["ra"], o["dec"]) < 10]
            rows += [one | {"number": number} for one in near or [{}]]
        cue, whole = server.cues.pop(0) if server.cues else None, votable(rows)
        if cue == "stall":
            server.closing.wait()
        elif cue == 503:
            self._send(b"<html>Unavailable</html>", status=503)
        else:
            replies = {
                None: whole,
                "html": b"<html>Maintenance</html>",
                "error": votable([], "ERROR"),
                "no rows": votable([]),
                "cut": whole[: len(whole) // 2],
                "short": votable(rows[:-1]),
                "overflow": votable(rows, after='<INFO name="QUERY_STATUS" value="OVERFLOW"/>'),
            }
            self._send(replies[cue])

    def _send(self, body, status=200):
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Length", len(body))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture
def simbad(monkeypatch):
    """The server. It knows ``objects``, and spoils its next replies as ``cues`` say."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/simbad/sim-tap"
        server.objects, server.cues, server.uploads = [], [], []
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()

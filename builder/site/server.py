"""A loopback web server for looking at a site before it is published."""

import contextlib
import functools
import sys
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from ideos.pipeline.core.errors import IdeosError, InputError

USUAL_PORT = 8000
_LOOPBACK_NAMES = ("127.0.0.1", "localhost")


class _Handler(SimpleHTTPRequestHandler):
    def send_head(self) -> Any:
        # Another site's page can reach loopback under its own name, by DNS rebinding.
        if self.headers.get("Host", "localhost").partition(":")[0].lower() not in _LOOPBACK_NAMES:
            self.send_error(HTTPStatus.FORBIDDEN, "This preview answers only as localhost")
            return None
        return super().send_head()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")  # a draft changes under the same address
        super().end_headers()

    def log_message(self, format: str, *args: Any) -> None:
        """A page makes dozens of requests, which are not worth a line each."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # a browser opens more connections at once than the default of 5

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # browsers hang up freely
            print(f"A request failed: {sys.exception()}", file=sys.stderr)


def preview_server(site: Path, port: int | None = None) -> ThreadingHTTPServer:
    """A server bound to 127.0.0.1 that has not yet begun to serve."""
    if not (site / "index.html").is_file():
        raise InputError(site, "not a site, as it has no index.html; make one with `ideos build`")
    handler = functools.partial(_Handler, directory=str(site.absolute()))
    if port is None:
        with contextlib.suppress(OSError):
            return _Server(("127.0.0.1", USUAL_PORT), handler)
    try:
        return _Server(("127.0.0.1", port or 0), handler)
    except OSError as error:
        raise IdeosError(f"port {port}: {error.strerror}; choose another with --port") from error

"""The files of a site, in a folder or on the web."""

import os
import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from ideos.arguments import PathLike, as_path
from ideos.pipeline.core.errors import InputError

if TYPE_CHECKING:
    import requests

TIMEOUT = 60  # seconds
RETRIES, BACKOFF = 4, 0.4  # the waits are 0, 0.8, 1.6 and 3.2 seconds


class RefusedError(InputError):
    """HTTP 403, which some hosts also say of a file that they lack."""


def is_web(place: str) -> bool:
    """Whether a place is an address."""
    return place.lower().startswith(("http://", "https://"))


def folder_of(given: PathLike) -> str:
    """The folder, with forward slashes, of a path or an address that may be that of a page."""
    text = os.fspath(given)
    if is_web(text):
        text = urlsplit(text)._replace(query="", fragment="").geturl()
    else:
        local = url2pathname(urlsplit(text).path) if text.startswith("file:") else text
        text = as_path(re.sub(r"(?<=\.html)[?#].*", "", local)).resolve().as_posix()
    return re.sub(r"/[^/]+\.html$", "", text).rstrip("/")


class Reader:
    """Reads files, over one connection if they are on the web."""

    def place(self, folder: str, name: str) -> str:
        """The path or address of a file."""
        return f"{folder}/{quote(name) if is_web(folder) else name}"

    def read(self, folder: str, name: str) -> bytes | None:
        """A file's bytes; None if there is no such file."""
        place = self.place(folder, name)
        if not is_web(place):
            return Path(place).read_bytes() if Path(place).is_file() else None
        import requests

        try:
            reply = self._session.get(place, timeout=TIMEOUT)
            if reply.status_code == 403:
                raise RefusedError(place, "the server refuses access to it (HTTP 403)")
            if reply.status_code in (404, 410):
                return None
            reply.raise_for_status()
        except requests.RequestException as error:
            raise InputError(place, f"cannot be fetched ({error})") from error
        return reply.content

    @cached_property
    def _session(self) -> "requests.Session":
        import requests
        from urllib3.util import Retry

        busy = (408, 429, 500, 502, 503, 504)
        retry = Retry(
            RETRIES, connect=1, backoff_factor=BACKOFF, status_forcelist=busy, raise_on_status=False
        )
        session = requests.Session()
        for scheme in ("http://", "https://"):
            session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
        return session

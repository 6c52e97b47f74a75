"""Asking NED through astroquery: one query at a time, one a second, and never for ever."""

import re
from collections.abc import Callable
from decimal import Decimal
from time import monotonic, sleep
from typing import Any, TypeVar

import requests
import urllib3
from astropy import units
from astropy.coordinates import SkyCoord
from astroquery.ipac.ned import NedClass

from ideos.pipeline.counterparts.ned.options import NedOptions
from ideos.pipeline.counterparts.ned.reply import (
    NedError,
    TruncatedError,
    parse_cone,
    parse_redshifts,
)
from ideos.pipeline.counterparts.ned.snapshot import Cone, NedRedshift

T = TypeVar("T")

# Seconds from the end of one query to the start of the next, as NED asks.
INTERVAL = 1.0
LONGEST_PAUSE = 120.0
LARGEST_REPLY = 50_000_000

_EXPONENTIAL = re.compile(r"[\d.]+e[+-]\d+")


class _RefusedError(NedError):
    """An HTTP error. ``pause`` is the seconds of its ``Retry-After`` header, or 0."""

    def __init__(self, response: requests.Response | None) -> None:
        assert response is not None
        response.close()
        super().__init__(f"HTTP {response.status_code} {response.reason}")
        seconds = response.headers.get("Retry-After", "")
        self.pause = float(seconds) if seconds.isdecimal() else 0.0


class _Service(NedClass):
    """astroquery without its cache, which would replay an outage, and with the body left unread.

    Small angles are written out, where astroquery would send ``5e-05d``.
    """

    def _request(self, *args: Any, params: dict[str, Any], **options: Any) -> requests.Response:
        for key in params.keys() & {self.DBR_LON, self.DBR_LAT, self.DBR_RADIUS}:
            params[key] = _EXPONENTIAL.sub(lambda m: f"{Decimal(m[0]):f}", str(params[key]))
        return super()._request(*args, params=params, **options, cache=False, stream=True)


class NedClient:
    """The two queries that a snapshot needs. Each raises `NedError` once its retries are spent."""

    def __init__(self, options: NedOptions, *, sleep: Callable[[float], None] = sleep) -> None:
        self.options = options
        self._sleep = sleep
        self._ready_at = 0.0
        self._service = _Service()
        self._service.DBR_BASE_URL = options.url.rstrip("/") + "/"
        self._service.TIMEOUT = options.timeout

    def cone(self, ra: float, dec: float, radius: float) -> Cone:
        """The objects within ``radius`` arcsec of a position in degrees."""
        centre, angle = SkyCoord(ra, dec, unit="deg", frame="fk5"), radius * units.arcsec

        def send(rows: int | None) -> requests.Response:
            return self._service.query_region_async(centre, radius=angle, maxrec=rows)

        def parse(data: bytes) -> Cone:
            cone = Cone(ra, dec, radius, parse_cone(data))
            if cone.misplaced:
                raise NedError("the reply lists objects elsewhere on the sky")
            return cone

        return self._ask(send, parse)

    def redshifts(self, name: str) -> tuple[NedRedshift, ...]:
        """Every redshift that NED lists for the object."""

        def send(rows: int | None) -> requests.Response:
            return self._service.get_table_async(name, table="redshifts", maxrec=rows)

        return self._ask(send, parse_redshifts)

    def _ask(
        self, send: Callable[[int | None], requests.Response], parse: Callable[[bytes], T]
    ) -> T:
        """Send until the reply is whole, pausing longer each time, or as the server requests."""
        rows, failures = None, 0
        while True:
            self._sleep(max(self._ready_at - monotonic(), 0))
            pause = INTERVAL
            try:
                return parse(self._download(send, rows))
            except NedError as error:
                if isinstance(error, TruncatedError) and rows is None:
                    rows = error.available
                    continue
                failures += 1
                requested = error.pause if isinstance(error, _RefusedError) else 0.0
                pause = min(max(INTERVAL * 2**failures, requested), LONGEST_PAUSE)
                if failures > self.options.retries:
                    raise
            finally:
                self._ready_at = monotonic() + pause

    def _download(self, send: Callable[[int | None], requests.Response], rows: int | None) -> bytes:
        """The reply's body. The timeout covers all of it, so a trickle cannot hold us either."""
        timeout = self.options.timeout
        deadline = monotonic() + timeout
        body = bytearray()
        try:
            with send(rows) as response:
                while chunk := response.raw.read1(65_536, decode_content=True):
                    body += chunk
                    if monotonic() > deadline:
                        raise requests.Timeout
                    if len(body) > LARGEST_REPLY:
                        raise NedError(f"the reply is larger than {LARGEST_REPLY:,} bytes")
        except requests.HTTPError as error:
            raise _RefusedError(error.response) from error
        except (requests.Timeout, urllib3.exceptions.TimeoutError) as error:
            raise NedError(f"no whole reply within {timeout:g} s") from error
        except requests.exceptions.SSLError as error:
            raise NedError("the secure connection failed; check the certificates") from error
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise NedError("the connection failed or was cut") from error
        return bytes(body)

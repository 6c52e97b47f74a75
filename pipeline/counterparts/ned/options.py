"""Where NED is and how patiently to ask it."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from ideos.pipeline.core.errors import IdeosError

ACKNOWLEDGEMENT = (
    "This research has made use of the NASA/IPAC Extragalactic Database (NED), which is funded "
    "by the National Aeronautics and Space Administration and operated by the California "
    "Institute of Technology."
)


@dataclass(frozen=True, kw_only=True)
class NedOptions:
    """How NED is queried.

    Attributes:
        url: The service's address, up to the name of the query.
        timeout: Seconds allowed for one reply.
        retries: How often a failed query is repeated.
    """

    url: str = "https://ned.ipac.caltech.edu/NED::API/"
    timeout: float = 60.0
    retries: int = 3

    def __post_init__(self) -> None:
        check_service(self.url, self.timeout)
        if not 0 <= self.retries <= 10:
            raise IdeosError(f"retries: expected 0 to 10, got {self.retries}")


def check_service(url: str, timeout: float) -> None:
    """Refuse an address or a timeout that no service can have."""
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and bool(parts.hostname)
    except ValueError:
        valid = False
    if not valid:
        raise IdeosError(f"url: expected an http:// or https:// address, got {url!r}")
    if not 0 < timeout <= 3600:
        raise IdeosError(f"timeout: expected over 0 and up to 3600 s, got {timeout}")


def public_address(url: str) -> str:
    """The address without any user name and password."""
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()

"""Where SIMBAD is and how patiently to ask it."""

from dataclasses import dataclass

from ideos.pipeline.counterparts.ned.options import check_service


@dataclass(frozen=True, kw_only=True)
class SimbadOptions:
    """How SIMBAD is queried.

    Attributes:
        url: The address of its TAP service.
        timeout: Seconds for which it may stay silent.
    """

    url: str = "https://simbad.cds.unistra.fr/simbad/sim-tap"
    timeout: float = 600.0

    def __post_init__(self) -> None:
        check_service(self.url, self.timeout)

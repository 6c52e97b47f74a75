"""One galaxy, made of its observations."""

from dataclasses import dataclass

from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.stitch.records import Correction, Joint


@dataclass(frozen=True, kw_only=True)
class Source:
    """One galaxy, with one clean spectrum.

    Attributes:
        id: The id of one of its observations, kept from release to release.
        observations: The files that were used.
        orders: The merged orders before stitching.
        spectrum: The stitched spectrum: finite, with strictly rising wavelengths.
        fingerprint: Short hash of the stitched spectrum's values.
    """

    id: str
    name: str | None
    ra: float | None
    dec: float | None
    observations: tuple[Header, ...]
    orders: Spectrum
    spectrum: Spectrum
    segments: tuple[str, ...]
    fingerprint: str
    corrections: tuple[Correction, ...] = ()
    joints: tuple[Joint, ...] = ()
    flags: tuple[str, ...] = ()

    @property
    def simulated(self) -> bool:
        """Whether any of its spectra is."""
        return any(header.simulated for header in self.observations)

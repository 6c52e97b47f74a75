"""The redshift at which a source's observables are measured."""

from dataclasses import dataclass

from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import published_redshift
from ideos.pipeline.core.redshifts import parse_type
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify.codes import QF


@dataclass(frozen=True)
class AdoptedRedshift:
    """A redshift and how far to trust it; ``z`` is None for photometry only."""

    z: float | None
    uncertain: bool = False
    from_spectrum: bool = False

    @property
    def origin(self) -> str | None:
        """``given`` or ``measured``."""
        return None if self.z is None else "measured" if self.from_spectrum else "given"


def final_redshift(entry: Entry) -> AdoptedRedshift:
    """The entry's ``z_final``, to the digits that the catalog gives."""
    z, verdict = published_redshift(entry), entry.verdict
    if z is None:
        return AdoptedRedshift(None)
    return AdoptedRedshift(z, verdict.qf <= QF["UNCERTAIN"], verdict.z_origin == "spectrum")


def given_or_reliable(entry: Entry) -> AdoptedRedshift:
    """The redshift that came with the spectrum, or else its own if that is reliable."""
    final = final_redshift(entry)
    return _given(entry.source) or (AdoptedRedshift(None) if final.uncertain else final)


def _given(source: Source) -> AdoptedRedshift | None:
    """A source table's redshift, or else a header's, unless that may be a neighbour's."""
    for header in sorted(source.observations, key=lambda header: "z" not in header.from_table):
        if header.z is not None and ("z" in header.from_table or not header.several_matches):
            kind, doubtful = parse_type(header.z_type or "")
            return AdoptedRedshift(header.z, uncertain=doubtful or kind == "PHOT")
    return None

"""The redshift at which a source's observables are measured, and how far it can be trusted."""

from dataclasses import dataclass, replace

from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.rows import published_redshift
from ideos.pipeline.core.redshifts import Measurement, agree, parse_type
from ideos.pipeline.counterparts.records import Literature
from ideos.pipeline.fit.result import Redshift
from ideos.pipeline.sample.source import Source
from ideos.pipeline.verify import QF, verify

AT_REST = 0.003  # the largest z_post of a spectrum in the rest frame
AT_REST_ODDS = 0.2  # and the largest outlier probability, unless it contradicts the redshift anyway


@dataclass(frozen=True)
class AdoptedRedshift:
    """A redshift and how far to trust it; ``z`` is None for photometry only.

    Attributes:
        warning: How the spectrum contradicts it.
    """

    z: float | None
    uncertain: bool = False
    from_spectrum: bool = False
    rest_frame: bool = False
    warning: str | None = None

    @property
    def origin(self) -> str | None:
        """``given`` or ``measured``."""
        return None if self.z is None else "measured" if self.from_spectrum else "given"

    @property
    def flags(self) -> tuple[str, ...]:
        """What the observables at it are flagged with."""
        return ("uncertain_redshift",) * self.uncertain + ("rest_frame",) * self.rest_frame


def final_redshift(entry: Entry) -> AdoptedRedshift:
    """The entry's ``z_final``, to the digits that the catalog gives."""
    z, verdict = published_redshift(entry), entry.verdict
    if z is None:
        return AdoptedRedshift(None)
    uncertain = verdict.qf <= QF["UNCERTAIN"]
    at_rest = uncertain and _seems_at_rest(entry.redshift, z, "redshift_conflict" in verdict.flags)
    return AdoptedRedshift(z, uncertain, verdict.z_origin == "spectrum", at_rest)


def given_or_reliable(entry: Entry) -> AdoptedRedshift:
    """The redshift that came with the spectrum, or else its own if that is reliable."""
    if given := _given(entry.source):
        z, doubtful = given
        adopted = checked(z, entry.redshift)
        return replace(adopted, uncertain=adopted.uncertain or doubtful)
    final = final_redshift(entry)
    return AdoptedRedshift(None) if final.uncertain else final


def checked(z: float, fit: Redshift) -> AdoptedRedshift:
    """A user's redshift, kept as it is but held against the spectrum's own as a build would."""
    conflict = (
        "redshift_conflict" in verify(fit, Literature(default=Measurement(z=z, type="SPEC"))).flags
    )
    if _seems_at_rest(fit, z, conflict):
        warning = (
            f"the spectrum seems to be in the rest frame, since its features lie at z = 0 and not"
            f" {z:g}; if it is, multiply its wavelengths by 1 + z, or head the file with the lines"
            f" '# Frame: rest' and '# Redshift: {z:g}'"
        )
        return AdoptedRedshift(z, uncertain=True, rest_frame=True, warning=warning)
    if conflict:
        warning = f"the spectrum contradicts the given redshift {z:g}; it suggests {fit.z_post:.4f}"
        return AdoptedRedshift(z, uncertain=True, warning=warning)
    return AdoptedRedshift(z)


def _seems_at_rest(fit: Redshift, z: float, conflict: bool) -> bool:
    if fit.z_post is None or abs(fit.z_post) > AT_REST or agree(fit.z_post, z):
        return False
    return conflict or (fit.p_post_outlier or 0) < AT_REST_ODDS


def _given(source: Source) -> tuple[float, bool] | None:
    """A source table's redshift or else a header's, unless a neighbour's; and if it is doubtful."""
    for header in sorted(source.observations, key=lambda header: "z" not in header.from_table):
        if header.z is not None and ("z" in header.from_table or not header.several_matches):
            kind, doubtful = parse_type(header.z_type or "")
            return header.z, doubtful or kind == "PHOT"
    return None

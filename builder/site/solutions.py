"""The redshifts that a reader can try on a source's spectrum."""

from dataclasses import dataclass

from ideos.builder.release.schema import StoredEntry
from ideos.builder.site.formatting import percent
from ideos.pipeline.core.redshifts import agree

_PEAKS, _ALTERNATIVES, _LITERATURE = 6, 3, 4


@dataclass(frozen=True, slots=True)
class TrialRedshift:
    """A redshift to try: ``note`` stands beside it in the list, ``label`` names it in the plot."""

    z: float
    kind: str
    note: str
    label: str
    rank: int | None = None


def solutions(entry: StoredEntry) -> dict[str, list[TrialRedshift]]:
    """The choices by heading, without empty groups. The very first is shown at the start."""
    verdict, redshift = entry.verdict, entry.redshift
    adopted = [] if verdict.z_final is None else [verdict.z_final]
    literature: list[TrialRedshift] = []
    for known in entry.literature.measurements:
        if len(literature) < _LITERATURE and not any(agree(known.z, s.z) for s in literature):
            literature.append(TrialRedshift(known.z, "literature", known.label, "Literature"))
    groups = {
        "Adopted": [
            TrialRedshift(z, "adopted", verdict.z_origin or "", "Adopted") for z in adopted
        ],
        "Peaks of Q(z), by share": [
            TrialRedshift(peak.z, "peak", percent(peak.share), f"Peak {rank} of Q(z)", rank)
            for rank, peak in enumerate(redshift.peaks, start=1)
            if rank <= _PEAKS or rank == verdict.alt_rank
        ],
        "Posterior, by share": [
            TrialRedshift(peak.z, "posterior", percent(peak.share), f"Posterior solution {rank}")
            for rank, peak in enumerate(redshift.alternatives[:_ALTERNATIVES], start=1)
        ],
        "Literature": literature,
    }
    return {heading: group for heading, group in groups.items() if group}

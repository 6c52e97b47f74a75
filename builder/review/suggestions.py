"""The redshifts that a reviewer steps through."""

from collections.abc import Iterator
from dataclasses import dataclass

from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.redshifts import TOLERANCE, delta
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.verify.case import percent

# Redshifts this close look the same on a spectrum, and share a row.
SAME = 0.002
MOST_ALTERNATES = 4
MOST_SOLUTIONS = 3
MOST_PEAKS = 8


@dataclass
class Suggestion:
    """A redshift and who proposes it, as (kind, words); the kind sets the colour."""

    z: float
    labels: list[tuple[str, str]]


def suggestions(entry: Entry) -> list[Suggestion]:
    """Every redshift worth trying, the likeliest first."""
    rows: list[Suggestion] = []
    for z, kind, words in _proposals(entry):
        row = next((row for row in rows if delta(z, row.z) < SAME), None)
        if row is None:
            rows.append(Suggestion(round(z, 5), [(kind, words)]))
        elif (kind, words) not in row.labels:
            row.labels.append((kind, words))
    return rows


def _proposals(entry: Entry) -> Iterator[tuple[float, str, str]]:
    fit, default = entry.redshift, entry.literature.default
    for z, p_outlier, kind in (
        (fit.z_post, fit.p_post_outlier, "post"),
        (fit.z_irs, fit.p_005, "irs"),
    ):
        if z is not None:
            risk = "" if p_outlier is None else f", outlier {percent(p_outlier)}"
            yield z, kind, f"z_{kind}{risk}"
    if default:
        yield default.z, "literature", f"literature {default.label}"
    for decision in entry.decisions:
        if decision.z is not None:
            yield decision.z, "eye", decision.reviewer
    shown = [default.z] if default else []
    for alternate in entry.literature.alternates:
        if len(shown) <= MOST_ALTERNATES and all(delta(alternate.z, z) > TOLERANCE for z in shown):
            shown.append(alternate.z)
            yield alternate.z, "literature", f"alternate {alternate.label}"
    for candidate in entry.identification.candidates:
        theirs = summarise(candidate.measurements).default
        if theirs and candidate != entry.identification.counterpart:
            yield theirs.z, "literature", candidate.name
    for rank, solution in enumerate(fit.alternatives[1:MOST_SOLUTIONS], start=2):
        yield solution.z, "post", f"posterior {rank}"
    for rank, peak in enumerate(fit.peaks[1:], start=2):
        if rank <= MOST_PEAKS or rank == entry.verdict.alt_rank:
            yield peak.z, "irs", f"Q peak {rank}"

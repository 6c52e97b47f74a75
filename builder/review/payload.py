"""The data that the review page holds. Arrays travel as base64, decoded when they are shown."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ideos.builder.release.data.packing import packed, packed_curves
from ideos.builder.review.suggestions import suggestions
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.spectrum import Floats, Spectrum
from ideos.pipeline.counterparts.candidates import observers_names
from ideos.pipeline.counterparts.literature import summarise
from ideos.pipeline.counterparts.records import Candidate
from ideos.pipeline.fit.result import FIT_FLAGS
from ideos.pipeline.foreground.screen import programmes
from ideos.pipeline.verify.decisions import programme_id

MOST_PIXELS = 1500
CURVE_BINS = 900

# Why a source is in the queue, in two or three words; the first that applies is shown.
_REASONS = {
    "review_conflict": "Reviewers disagree",
    "redshift_conflict": "Redshifts conflict",
    "review_unmatched": "Counterpart is gone",
    "maybe_galactic": "A galaxy?",
    "review_stale": "Spectrum changed",
    "ambiguous_counterpart": "Which counterpart?",
    "literature_rejected": "Literature overruled",
}
_ORIGINS = {
    "NED": "from NED",
    "table": "from the project's table",
    "header": "from the file's header",
    "spectrum": "measured here",
    "reviewer": "by eye",
}


def source_payload(entry: Entry) -> dict[str, Any]:
    """One source of the queue."""
    source, fit, verdict, found = entry.source, entry.redshift, entry.verdict, entry.identification
    return {
        "id": source.id,
        "name": entry.name,
        "fingerprint": source.fingerprint,
        "reason": _reason(entry),
        "inDoubt": entry.screening.outcome != "galaxy",
        "programmes": [[number, programme_id(number)] for number in programmes(source)],
        "status": None if entry.is_set_aside else verdict.status,
        "zFinal": None if entry.is_set_aside else verdict.z_final,
        "zOrigin": _ORIGINS.get(verdict.z_origin or ""),
        "zMax": fit.z_max,
        "snr": fit.snr,
        "segments": [source.spectrum.instrument.name, *source.segments],
        "position": None if source.ra is None else [source.ra, source.dec],
        "targets": list(dict.fromkeys(observers_names(source))),
        "reasoning": [f"It is set aside: {entry.screening.evidence}."]
        if entry.is_set_aside
        else verdict.reasoning,
        "notes": [FIT_FLAGS[flag] for flag in fit.flags],
        "suggestions": [asdict(row) for row in suggestions(entry)],
        "models": [[model.z, model.template] for model in fit.models],
        "counterpart": found.counterpart.name if found.counterpart else None,
        "ambiguous": found.ambiguous,
        "errorRadius": found.error_radius,
        "candidates": [_candidate(candidate) for candidate in found.candidates],
        "decisions": [asdict(decision) for decision in entry.decisions],
        "spectrum": _spectrum(source.spectrum),
        "curves": packed_curves(fit.curves, most=CURVE_BINS) if fit.curves else None,
    }


def _reason(entry: Entry) -> str:
    verdict = entry.verdict
    if entry.is_set_aside:
        return "Set aside"
    if not verdict.needs_review:
        return "Needs no review"
    fallback = "Not confirmed" if entry.literature.default else "No literature"
    return next((words for flag, words in _REASONS.items() if flag in verdict.flags), fallback)


def _candidate(candidate: Candidate) -> dict[str, Any]:
    default = summarise(candidate.measurements).default
    return {
        "name": candidate.name,
        "position": None if candidate.ra is None else [candidate.ra, candidate.dec],
        "separation": candidate.separation,
        "kind": candidate.kind,
        "z": default.z if default else None,
        "zType": default.label if default else None,
    }


def _spectrum(spectrum: Spectrum) -> dict[str, str | None]:
    """Wavelength, flux and error; a spectrum sampled finer than a screen is averaged down."""
    size = len(spectrum.wavelength)
    starts = np.arange(0, size, -(-size // MOST_PIXELS))
    counts = np.diff(starts, append=size)

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(values, starts) / counts

    error = spectrum.error
    return {
        "wavelength": packed(mean(spectrum.wavelength)),
        "flux": packed(mean(spectrum.flux)),
        "error": None if error is None else packed(np.sqrt(mean(error**2) / counts)),
    }

"""What the home page shows of the galaxies themselves: one spectrum, and what was measured."""

import heapq
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from ideos.builder.release.schema import StoredEntry
from ideos.builder.site.nature import detected_features
from ideos.builder.site.observables import upper_limit
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.names import file_stem

CANDIDATES = 200


class Showcase(NamedTuple):
    """A source, and what its plot needs."""

    entry: StoredEntry
    data: dict[str, Any]


def showcase(entries: Sequence[StoredEntry]) -> Showcase | None:
    """Of the reliable sources with the highest S/N, the one with the most detections."""
    clearest = heapq.nlargest(
        CANDIDATES, entries, key=lambda entry: (entry.verdict.qf >= 2, entry.redshift.snr or 0)
    )
    best = max(
        clearest,
        key=lambda entry: (entry.verdict.qf >= 2, len(detected_features(entry.observables))),
        default=None,
    )
    if best is None:
        return None
    features = detected_features(best.observables) if best.verdict.qf >= 2 else []
    stem = file_stem(best.source.id)
    return Showcase(best, {"stem": stem, "z": best.verdict.z_final, "features": features})


def take_measurements(observed: Rows | None) -> dict[str, int]:
    """How many sources have a class, and each of two features over 3σ at a reliable redshift."""
    if observed is None:
        return {}
    values = observed.values
    counts = {"mir_class": sum(map(bool, values["mir_class"]))}
    for name in ("pah_6_2", "ne5_14"):
        rows = zip(values[name], values[f"{name}_err"], values["flags"], strict=True)
        counts[name] = sum(
            bool(value and upper_limit(value, error) is None)
            for value, error, flags in rows
            if "uncertain_redshift" not in (flags or "")
        )
    return counts


def is_mixed(values: Sequence[str | None]) -> bool:
    """Whether a chart by these values would show anything: over 2% are not of the commonest."""
    counts = sorted(Counter(filter(None, values)).values())
    return sum(counts[:-1]) > 0.02 * sum(counts)

"""A catalog's headline counts, and how its measurements compare with the literature."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ideos.builder.release.schema import StoredEntry
from ideos.pipeline.core.redshifts import TOLERANCE, agree

# A scatter of fewer values than this says little.
_FEWEST_FOR_SCATTER = 5


@dataclass(frozen=True, kw_only=True)
class Census:
    """The counts of the paper's abstract.

    Attributes:
        z_min, z_max, z_mean, z_median: Of ``z_final``; None if no source has one.
        reliable: Sources with ``qf`` of 2 or 3.
        confirmed: Default literature redshifts that agree with a ``z_final`` of ``qf`` 3.
        corrected: Default literature redshifts that disagree with a reliable ``z_final``.
        from_irs: Redshifts from the spectrum, of sources with no spectroscopic one.
        first: Those of ``from_irs`` that have no literature redshift at all.
        in_training: Sources that the template library was trained on.
    """

    sources: int
    with_redshift: int
    z_min: float | None
    z_max: float | None
    z_mean: float | None
    z_median: float | None
    reliable: int
    confirmed: int
    corrected: int
    from_irs: int
    first: int
    in_training: int


@dataclass(frozen=True)
class Agreement:
    """One estimator against the literature. ``scatter`` is σ of Δz/(1+z) without the outliers."""

    compared: int
    outliers: int
    scatter: float | None


def take_census(entries: Sequence[StoredEntry]) -> Census:
    """Count a catalog."""
    z = [entry.verdict.z_final for entry in entries if entry.verdict.z_final is not None]
    checked = [
        (entry.verdict.qf, agree(entry.verdict.z_final, entry.literature.default.z))
        for entry in entries
        if entry.literature.default
    ]
    from_irs = [
        entry
        for entry in entries
        if (entry.verdict.z_source or "").startswith("zIRS")
        and not any(known.type == "SPEC" for known in entry.literature.measurements)
    ]
    return Census(
        sources=len(entries),
        with_redshift=len(z),
        z_min=min(z, default=None),
        z_max=max(z, default=None),
        z_mean=float(np.mean(z)) if z else None,
        z_median=float(np.median(z)) if z else None,
        reliable=sum(entry.verdict.qf >= 2 for entry in entries),
        confirmed=sum(qf == 3 and agrees for qf, agrees in checked),
        corrected=sum(qf >= 2 and not agrees for qf, agrees in checked),
        from_irs=len(from_irs),
        first=sum(not entry.literature.measurements for entry in from_irs),
        in_training=sum(entry.in_training for entry in entries),
    )


def samples(entries: Sequence[StoredEntry]) -> dict[str, list[int]]:
    """The places of the entries whose literature redshift can test a measurement.

    The samples are ``all`` of them; the paper's ``control`` sample; and, if the library was
    trained on some, those ``unseen`` by it.
    """
    usable = [
        place
        for place, entry in enumerate(entries)
        if (known := entry.literature.default) and known.is_benchmark
    ]
    unseen = [place for place in usable if not entries[place].in_training]
    return {
        "all": usable,
        "control": [place for place in usable if entries[place].literature.control],
        "unseen": unseen if len(unseen) < len(usable) else [],
    }


def agreements(entries: Sequence[StoredEntry]) -> dict[str, dict[str, Agreement]]:
    """For each of the ``samples`` that has sources, the agreement of ``z_irs`` and ``z_post``."""
    return {
        name: {key: _agreement([entries[i] for i in places], key) for key in ("z_irs", "z_post")}
        for name, places in samples(entries).items()
        if places
    }


def _agreement(entries: Sequence[StoredEntry], estimator: str) -> Agreement:
    offsets = np.array(
        [
            (z - known.z) / (1 + known.z)
            for entry in entries
            if (known := entry.literature.default)
            and (z := getattr(entry.redshift, estimator)) is not None
        ]
    )
    close = offsets[np.abs(offsets) < TOLERANCE]
    scatter = float(close.std()) if len(close) >= _FEWEST_FOR_SCATTER else None
    return Agreement(len(offsets), len(offsets) - len(close), scatter)

"""Counts a release."""

from collections import Counter
from collections.abc import Iterable

from ideos.builder.release.data.info import Counts, Provenance
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.inputs.records import Header
from ideos.pipeline.verify import STATUSES, Z_ORIGINS, Z_SOURCES


def count(catalog: Catalog, provenance: Provenance) -> Counts:
    """The size of a catalog, and what went into it."""
    entries = catalog.entries
    verdicts, sources = [e.verdict for e in entries], [e.source for e in entries]
    versions = [v for s in sources for v in {h.cassis_version for h in s.observations} if v]
    instruments = Counter(source.spectrum.instrument.label for source in sources)
    asked = [e for e in entries if e.source.ra is not None and "not_in_snapshot" not in e.flags]
    return Counts(
        sources=len(entries),
        with_redshift=sum(verdict.z_final is not None for verdict in verdicts),
        reliable=sum(verdict.qf >= 2 for verdict in verdicts),
        exclusions=len(catalog.exclusions),
        status=_tally((verdict.status for verdict in verdicts), STATUSES),
        z_source=_tally((verdict.z_source for verdict in verdicts), Z_SOURCES),
        cassis_version=_tally(versions, sorted(set(versions))),
        z_origin=_tally((verdict.z_origin for verdict in verdicts), Z_ORIGINS),
        instrument=dict(instruments.most_common()),
        from_cassis=sum(any(map(_is_cassis, source.observations)) for source in sources),
        in_ned=len(asked) if "ned_snapshot" in provenance.evidence else 0,
        uses_simbad="simbad" in provenance.evidence,
    )


def _is_cassis(header: Header) -> bool:
    return header.format.startswith("cassis") or header.cassis_version is not None


def _tally(values: Iterable[str | None], order: Iterable[str]) -> dict[str, int]:
    found = Counter(values)
    return {value: found[value] for value in order if found[value]}

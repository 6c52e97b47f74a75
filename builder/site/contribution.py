"""All that a build needs of a source while it writes the rest of the release."""

from dataclasses import dataclass, replace

import numpy as np

from ideos.builder.release.data.shares import Share, share_of
from ideos.builder.runtime.cache import cache_key
from ideos.builder.site.records import Record, record_line, record_of
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.record import Observables
from ideos.pipeline.sample.source import Source

_NOTHING = np.empty(0)


@dataclass(frozen=True, kw_only=True)
class Contribution:
    """Small, so that thousands are quick to load and cheap to hold.

    Attributes:
        record: Its entry is ``abridged``.
        line: The unabridged record, as ``record_line`` gives it.
        digest: Changes with anything in the source's own files or on its page.
    """

    record: Record
    share: Share
    line: bytes
    digest: str


def contribution_of(entry: Entry) -> Contribution:
    """That of an entry with its arrays."""
    record, share = record_of(entry), share_of(entry)
    line = record_line(record)
    return Contribution(
        record=replace(record, entry=abridged(entry)),
        share=share,
        line=line,
        digest=cache_key(entry),
    )


def abridged(entry: Entry) -> Entry:
    """Without arrays, peaks, stitching or any observable but the class."""
    observed = entry.observables and Observables(values={"mir_class": entry.observables.mir_class})
    return replace(
        entry,
        source=without_pixels(entry.source),
        redshift=replace(entry.redshift, peaks=(), alternatives=(), models=(), curves=None),
        observables=observed,
        adopted_model=None,
    )


def without_pixels(source: Source) -> Source:
    """With an empty spectrum of the same instrument, and nothing of how it was stitched."""
    empty = Spectrum(_NOTHING, _NOTHING, instrument=source.spectrum.instrument)
    return replace(source, orders=empty, spectrum=empty, corrections=(), joints=())

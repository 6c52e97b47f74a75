"""``records.jsonl.gz``: all that a release's pages say of each source, so that they can be redrawn.

After a line with the format version, each line is a ``Record`` without its arrays. Releases keep
these for ever: a field may be added, with a default, but never renamed or removed.
"""

import gzip
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.store.records import json_bytes
from ideos.builder.site.packing import compact_json
from ideos.builder.site.plot_data import plot_parts
from ideos.builder.site.previews import preview
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.similar import rest_shape
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.instrument import Instrument
from ideos.pipeline.core.spectrum import Spectrum

RECORDS = "records.jsonl.gz"

_ARRAYS: Any = {
    "source": {"orders": True, "spectrum": True},
    "redshift": {"models": True, "curves": True},
    "observables": {"decomposition": True},
    "adopted_model": True,
}


@dataclass(frozen=True, kw_only=True)
class Record:
    """One source. Pages must not use the entry's arrays, which are empty when it is read back.

    Attributes:
        preview: The spectrum in miniature.
        shape: Its ``similar.rest_shape``, in hexadecimal; empty without a reliable redshift.
        plots: What its file of plot data holds.
    """

    entry: Entry
    instrument: Instrument
    preview: str
    plots: tuple[str, ...]
    shape: str = ""


def record_of(entry: Entry) -> Record:
    """The record of a source that is being published."""
    spectrum, z = entry.source.spectrum, entry.verdict.z_final
    return Record(
        entry=entry,
        instrument=spectrum.instrument,
        preview=preview(spectrum),
        plots=plot_parts(entry),
        shape=rest_shape(spectrum, z).hex() if z is not None and entry.verdict.qf >= 2 else "",
    )


@cache
def _adapter() -> TypeAdapter[tuple[Record]]:
    # In a tuple, so that pydantic applies the configuration to plain dataclasses.
    return TypeAdapter(tuple[Record], config=ConfigDict(arbitrary_types_allowed=True))


def record_line(record: Record) -> bytes:
    """One line of the file."""
    (fields,) = _adapter().dump_python((record,), exclude={0: {"entry": _ARRAYS}}, warnings=False)
    return f"{compact_json(fields)}\n".encode()


def records_bytes(lines: Iterable[bytes], info: ReleaseInfo) -> bytes:
    """The file."""
    head = json_bytes({}, simulated=info.simulated, indent=None)
    return gzip.compress(head + b"".join(lines), 3, mtime=0)


def parse_records(content: bytes, file: Path) -> list[Record]:
    """The records in the file's content."""
    empty = Spectrum(np.empty(0), np.empty(0))
    records: list[Record] = []
    try:
        for line in gzip.decompress(content).splitlines()[1:]:
            fields = json.loads(line)
            fields["entry"]["source"] |= {"orders": empty, "spectrum": empty}
            records += _adapter().validate_python([fields])
    except ValueError as error:
        raise InputError(file, f"cannot be read: {error}") from error
    return records

"""Writing and reading ``records.jsonl.gz``, whose lines ``schema`` declares."""

import gzip
import json
from collections.abc import Iterable
from pathlib import Path

from pydantic import ValidationError

from ideos.builder.release.data.packing import compact_json
from ideos.builder.release.data.plot_data import plot_parts
from ideos.builder.release.data.thumbnails import thumbnail
from ideos.builder.release.schema import Record, StoredEntry, StoredInstrument
from ideos.builder.release.store.records import json_bytes
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.catalog.similar import rest_shape
from ideos.pipeline.core.errors import InputError


def record_of(entry: Entry) -> Record:
    """The record of a source that is being published."""
    spectrum, z = entry.source.spectrum, entry.verdict.z_final
    return Record(
        entry=StoredEntry.model_validate(entry),
        instrument=StoredInstrument.model_validate(spectrum.instrument),
        preview=thumbnail(spectrum),
        plots=plot_parts(entry),
        shape=rest_shape(spectrum, z).hex() if z is not None and entry.verdict.qf >= 2 else "",
    )


def record_line(record: Record) -> bytes:
    """A record as a line of the file."""
    return f"{compact_json(record.model_dump())}\n".encode()


def parse_record(line: bytes) -> Record:
    """The record in a line of the file."""
    try:
        return Record.model_validate_json(line)
    except ValidationError:  # pydantic's parser refuses the lone surrogates of an odd file name
        return Record.model_validate(json.loads(line))


def records_bytes(lines: Iterable[bytes], *, simulated: bool) -> bytes:
    """The file that holds these lines."""
    head = json_bytes({}, simulated=simulated, indent=None)
    return gzip.compress(head + b"".join(lines), 3, mtime=0)


def record_lines(content: bytes) -> list[bytes]:
    """The lines of the records in the file's content."""
    return gzip.decompress(content).splitlines()[1:]


def parse_records(lines: Iterable[bytes], file: Path) -> list[Record]:
    """The records in the file's lines."""
    try:
        return list(map(parse_record, lines))
    except ValueError as error:
        raise InputError(file, f"cannot be read: {error}") from error

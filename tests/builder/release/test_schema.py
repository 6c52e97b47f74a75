"""The stored schema against the pipeline's records, from which it is filled by name."""

from dataclasses import replace

from pydantic import BaseModel

from ideos.builder.release.records_file import parse_record, record_line, record_of
from ideos.pipeline.verify.records import Decision
from support.releases import made_up_entry


def parts(value):
    if isinstance(value, BaseModel):
        yield value
        for _, field in value:
            yield from parts(field)
    elif isinstance(value, tuple):
        for item in value:
            yield from parts(item)


def test_no_field_falls_back_on_its_default_and_a_line_reads_back():
    entry = replace(made_up_entry(), decisions=(Decision(id="a", reviewer="Reviewer A", z=0.1),))
    record = record_of(entry)
    found = list(parts(record))
    assert len({type(part) for part in found}) > 10
    assert [type(p) for p in found if p.model_fields_set != set(type(p).model_fields)] == []
    assert parse_record(record_line(record)) == record

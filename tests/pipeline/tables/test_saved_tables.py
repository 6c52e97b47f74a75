import csv
import gzip
import io

import numpy as np
import pytest
from astropy.table import Table
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables import POSITION_COLUMNS, parse_table

COLUMNS = {"id": (), "name": (), "z": ("redshift",), "keep": (), **POSITION_COLUMNS}
CLEAN = "id,name,z\n007,Müller 1,0.0273\n4978688_0,Arp 256,1.234\n"


def parse(content, encoding="utf-8"):
    data = content if isinstance(content, bytes) else content.encode(encoding)
    return parse_table(data, "t.csv", COLUMNS, required=("id",))


def assert_clean(table):
    assert table.text("id") == ["007", "4978688_0"]
    assert table.text("name") == ["Müller 1", "Arp 256"]
    assert table.numbers("z").tolist() == [0.0273, 1.234]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    table = parse(CLEAN, encoding)
    assert_clean(table)
    assert bool(table.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("0.0273", '"0,0273"').replace("1.234", '"1,234"'),
        CLEAN.replace("id,name,z", "ID,Name,Redshift"),
        CLEAN.replace("\n", ",,\n") + ",,,,\n\n",
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("ü", "u\u0308").replace(" ", "\xa0"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "My sources by id,,\n,,\n" + CLEAN,
        "# id and z are from NED\n" + CLEAN + "# the end\n",
        "# " + CLEAN,
        "```csv\n" + CLEAN + "```\n",
        'id name z\n007 "Müller 1" 0.0273\n4978688_0 "Arp 256" 1.234\n',
        "id         name      z\n007        Müller 1  0.0273\n4978688_0  Arp 256   1.234\n",
        "|id|name|z|\n|--|--|--|\n|007|Müller 1|0.0273|\n|4978688_0|Arp 256|1.234|\n",
    ],
)
def test_layouts(text):
    assert_clean(parse(text))


@pytest.mark.parametrize("kind", ["ascii.ecsv", "ascii.ipac", "ascii.mrt", "votable", "fits"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_astropy_formats(kind, pack, tmp_path):
    z = np.ma.array([0.5, 0.0], mask=[False, True])
    Table({"id": ["007", "b c"], "z": z}).write(tmp_path / "t", format=kind)
    table = parse(pack((tmp_path / "t").read_bytes()))
    assert table.text("id") == ["007", "b c"]
    assert table.optional_numbers("z") == [0.5, None]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,z\na,0.1\nb,about 2\n", "line 3: z 'about 2' is not a number"),
        ("id,z\na,1_0\n", "'1_0' is not a number"),
        ('id,z\na,"1,234"\n', "could be 1.234 or 1234"),
        ("id;z\na;0,5\nb;1.234\n", "could be 1.234 or 1234"),
        ("id;z;ra;dec\na;1.200;10,5;3,25\n", "could be 1.200 or 1200"),
        ("id,z\na,0,5\n", "line 2 has 3 cells for 2 columns"),
        ("id name z\na Arp 256 0.1\n", "quote text that has spaces"),
        ('id,name\na,"open\nb,c\n', "line 2: a quotation mark is not closed"),
        ("id,name,z\na,b,0.1\nc,d", "truncated"),
        ("id,z,Z\na,0.1,0.2\n", "columns 2 and 3 are both 'z'"),
        ("number,colour\n1,red\n", "no 'id' column; got 'number', 'colour'"),
        ("id,name\na,Галактика\n".encode("cp1251"), "save the file as UTF-8"),
        (CLEAN.encode("utf-16")[:-1], "UTF-16 text is cut"),
        (b"PK\x03\x04....", "save it as CSV"),
        ("<!DOCTYPE html><html>503</html>", "web page"),
        (" \n", "empty"),
    ],
)
def test_ambiguous_or_broken_tables_name_the_cause(content, cause):
    with pytest.raises(InputError, match=r"^t\.csv: ") as caught:
        table = parse(content)
        table.numbers("z")
        table.text("name")
    assert cause in caught.value.cause


def test_a_commented_out_row_is_reported():
    table = parse("id,z\na,1\n#b,2\n")
    assert len(table) == 1
    assert "line 3" in table.warnings[0]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("−0.5", -0.5),
        ("1.5D-3", 0.0015),
        ("1,5E-3", 0.0015),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("N/A", None),
        ("--", None),
    ],
)
def test_numbers(cell, value):
    assert parse(f"id;z\na;{cell}\n").optional_numbers("z") == [value]


def test_booleans_and_absent_columns():
    table = parse("id,keep\na,Yes\nb,FALSE\nc,\n")
    assert table.booleans("keep") == [True, False, None]
    assert table.text("name") == table.optional_numbers("z") == [None] * 3


@pytest.mark.parametrize(
    ("ra", "dec"),
    [
        ("187.625", "-0.51"),
        ("187,625", "−0,51"),
        ("12:30:30", "-00:30:36"),
        ("12 30 30.0", "-0 30 36,0"),
        ("12h30m30s", "−00°30′36″"),
        ("187d37m30s", "-00d30m36s"),
        ("12:30.5", "-0.51°"),
    ],
)
def test_positions(ra, dec):
    table = parse(f"id;RAJ2000;DEJ2000\na;{ra};{dec}\n")
    assert np.ravel(table.positions()) == pytest.approx([187.625, -0.51])


def test_right_ascension_in_hours():
    assert parse("id,RA (h),Dec (deg)\na,12.5,1\n").positions()[0][0] == 187.5


@pytest.mark.parametrize("position", ["25:00:00,0", "12:61:00,0", "10,91", "10,", "-3,4"])
def test_impossible_positions(position):
    with pytest.raises(InputError, match="line 2"):
        parse(f"id,ra,dec\na,{position}\n").positions()


@given(
    st.lists(
        st.tuples(st.text('ab ,;"\té|', min_size=1).map("x{}y".format), st.floats(-1e9, 1e9)),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_whatever_a_spreadsheet_writes_comes_back(rows, separator, encoding):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows([("id", "z"), *rows])
    table = parse(stream.getvalue(), encoding)
    assert list(zip(table.text("id"), table.numbers("z"), strict=True)) == rows

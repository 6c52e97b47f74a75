import csv
import datetime

import pandas as pd
import pytest
from astropy.io import fits, votable
from astropy.table import Table
from hypothesis import example, given
from hypothesis import strategies as st

from ideos.builder.release.data import cds
from ideos.builder.release.data.fits import to_ascii
from ideos.builder.release.data.formats import SUFFIXES, write_table
from ideos.builder.release.data.info import Counts, ReleaseInfo
from ideos.pipeline.catalog.columns import CATALOG, COLUMNS, EXCLUSIONS
from ideos.pipeline.catalog.rows import catalog_rows
from ideos.pipeline.catalog.table import Rows
from ideos.pipeline.core.errors import IdeosError
from support.releases import publish, small_catalog

INFO = ReleaseInfo(version="1", date=datetime.date(2020, 1, 2), title="Simulated")
COUNTS = Counts(
    sources=1, with_redshift=1, reliable=1, exclusions=0, status={}, z_source={}, cassis_version={}
)
ODD = [
    "#1",
    "007",
    "4978688_0",
    "1e5",
    "nan",
    "--",
    "-" * 80,
    "=1+1",
    "'=A1",
    "@x",
    "PG 1011\u2212040",
    "Pérez 星 😀",
    'a "b", c',
    "a\nb\tc\u2028d",
    "</TD>&amp;",
    "back\\slash\\",
    "bad\udce9byte",
    "\u0301",
    " ",
    "",
]
VALUES = {
    "str": st.sampled_from(ODD) | st.text(max_size=12),
    "int": st.sampled_from([0, 1, -1, 16959, 999999]),
    "float": st.sampled_from([0.158338994, 6.7e-5, 1e-300, 1e20, -0.0, float("nan")])
    | st.floats(-400, 400),
}
RECORDS = st.lists(
    st.fixed_dictionaries({}, optional={c.name: VALUES[c.type] for c in COLUMNS}),
    min_size=1,
    max_size=4,
)


def listed(column):
    """With None for what is masked."""
    masks = getattr(column, "mask", [False] * len(column))
    return [None if mask else value for value, mask in zip(column, masks, strict=True)]


def ascii_of(values):
    return [to_ascii(value) if isinstance(value, str) else value for value in values]


@given(RECORDS)
@example([{"name": name, "id": name, "z_ned": 6.7e-5} for name in ODD] + [{"z_ned": 0.158338994}])
@example([{"qf": 999999}])
@example([{"name": "#only", "id": "007"}])
def test_every_format_gives_back_the_same_values_and_masks(tmp_path_factory, records):
    folder = tmp_path_factory.mktemp("formats")
    rows = Rows.of(CATALOG, [{"rule": "no_redshift"} | record for record in records])
    for suffix in SUFFIXES:
        write_table(rows, folder / f"catalog{suffix}")
    for name, content in cds.cds_files([rows], INFO, COUNTS).items():
        (folder / name).write_bytes(content)

    ecsv, fit, vot = (Table.read(folder / f"catalog.{s}") for s in ("ecsv", "fits", "vot"))
    fixed = Table.read(folder / "catalog.dat", format="ascii.cds", readme=str(folder / cds.README))
    with (folder / "catalog.csv").open(encoding="utf-8", newline="") as file:
        plain = list(csv.DictReader(file))
    for column in COLUMNS:
        name, expected = column.name, rows.values[column.name]
        assert listed(ecsv[name]) == expected
        assert listed(fit[name]) == ascii_of(expected)
        assert listed(fixed[cds.LABELS.get(name, name)]) == ascii_of(expected)
        cells = [row[name] for row in plain]
        if column.type == "str":
            # VOTable's null for text is the empty cell.
            assert [value or None for value in vot[name]] == expected
            guarded = [cell.lstrip("'")[:1] in tuple("=+-@＝＋－＠") for cell in cells]  # noqa: RUF001
            assert [c[g:] or None for c, g in zip(cells, guarded, strict=True)] == expected
        else:
            assert listed(vot[name]) == expected
            assert [float(cell) if cell else None for cell in cells] == expected


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    names = ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=cmd|x", "NGC 1"]
    write_table(Rows.of(CATALOG, [{"name": n, "dec": -4.5} for n in names]), tmp_path / "t.csv")
    frame = pd.read_csv(tmp_path / "t.csv")
    assert list(frame["name"]) == ["'=1+1", "'+1", "'-2+3", "'@SUM(A1)", "'=cmd|x", "NGC 1"]
    assert list(frame["dec"]) == [-4.5] * 6


def test_fits_transliterates(tmp_path):
    names = ["PG 1011\u2212040", "Pérez α"]
    write_table(Rows.of(CATALOG, [{"name": name} for name in names]), tmp_path / "t.fits")
    assert list(Table.read(tmp_path / "t.fits")["name"]) == ["PG 1011-040", "Perez a"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_table_keeps_its_columns(tmp_path, suffix):
    write_table(Rows.of(EXCLUSIONS, []), tmp_path / f"t{suffix}")
    table = Table.read(tmp_path / f"t{suffix}")
    assert (len(table), table.colnames) == (0, [column.name for column in EXCLUSIONS.columns])


def test_headers_carry_units_descriptions_ucds_and_provenance(tmp_path):
    title = 'L\'atlas "été" <1> 😀: ' + "long " * 30 + "end"
    publish(tmp_path, "1.0", title=title, licence="CC0-1.0")
    stem = tmp_path / "releases/1.0/catalog"
    for suffix in (".ecsv", ".fits", ".vot"):
        table = Table.read(stem.with_suffix(suffix))
        for column in COLUMNS:
            found = table[column.name]
            assert (found.unit, found.meta["ucd"]) == (column.unit, column.ucd)
            assert " ".join(found.description.split()) == column.description
    expected = {"title": title, "release": "1.0", "licence": "CC0-1.0", "cassis_versions": "7"}
    assert expected.items() <= Table.read(stem.with_suffix(".ecsv")).meta.items()
    parameters = votable.parse_single_table(stem.with_suffix(".vot")).params
    assert expected.items() <= {p.name: p.value for p in parameters}.items()
    header = fits.getheader(stem.with_suffix(".fits"), 1)
    assert (header["TITLE"], header["LIBHASH"]) == (to_ascii(title), "ab" * 32)
    assert (header["TUCD3"], header["TCOMM3"]) == ("src.redshift;meta.main", "Adopted redshift")


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(IdeosError, match=r"t\.xlsx: expected a name that ends in \.ecsv"):
        write_table(catalog_rows(small_catalog().entries), tmp_path / "t.xlsx")

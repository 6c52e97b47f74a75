import datetime
import io

import pytest
from astropy.coordinates import SkyCoord
from astropy.table import Table

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.tables import POSITION_COLUMNS, parse_table, read_table
from ideos.pipeline.tables.redshifts import REDSHIFT_COLUMNS
from support.spectrum_files import FORMATS, saved_as, workbook_bytes

COLUMNS = {"name": (), **POSITION_COLUMNS, **REDSHIFT_COLUMNS}
# 3C 273, as catalogs give it in each equinox.
B1950, J2000 = (186.638525, 2.328692), pytest.approx((187.277915, 2.052388), abs=1e-4)


def position(content):
    content = content.encode() if isinstance(content, str) else content
    return tuple(angles[0] for angles in parse_table(content, "t", COLUMNS).positions())


@pytest.mark.parametrize(
    "top",
    [
        "RA (B1950),Dec (B1950)",
        "RAB1950,DEB1950",
        "ra_1950_deg,dec_1950_deg",
        "_RA.B1950,_DE.B1950",
        "RA (deg; 1950.0),Dec (deg; 1950.0)",
        "ra_fk4,dec_fk4",
        "RA50,DEC50",
        "RA1950,DE1950\ndeg,unheard of\n---,---",
        "ra,dec\nB1950,B1950",
        "# EQUINOX = B1950\nra,dec",
        "# RADESYS: FK4\nra,dec",
        "# Epoch: 1950\nra,dec",
        "# Coordinates are B1950.\nra,dec",
    ],
)
def test_b1950_is_converted(top):
    assert position(f"{top}\n{B1950[0]},{B1950[1]}\n") == J2000


@pytest.mark.parametrize(
    "text",
    [
        "RAB1950,DEB1950,RAJ2000,DEJ2000\n1,1,187.2779,2.0524\n",
        "# EQUINOX = 1950\nRA J2000 (deg),Dec J2000 (deg)\n187.2779,2.0524\n",
        "# Names are from B1950 positions\n# Epoch: 1991.25\nra,dec\n187.2779,2.0524\n",
        "ra,dec,equinox\n187.2779,2.0524,2000\n1,1,1950\n",
        "ra,dec,epoch\n187.2779,2.0524,1975.3\n",
        f"ra,dec,epoch\n{B1950[0]},{B1950[1]},1950\n",
        f"ra,dec,equinox\n{B1950[0]},{B1950[1]},B1950\n1,1,J2000\n",
    ],
)
def test_the_nearest_statement_of_the_equinox_counts(text):
    assert position(text) == J2000


def test_mixed_equinoxes_are_refused():
    with pytest.raises(InputError, match="different equinoxes"):
        position("RAB1950,DEJ2000\n1,1\n")


@pytest.mark.parametrize("kind", FORMATS)
def test_the_equinox_keyword_of_every_format(kind):
    columns = {"ra": B1950[:1], "dec": B1950[1:]}
    assert position(saved_as(kind, columns, keywords={"EQUINOX": 1950})) == J2000


def test_a_votable_coordinate_system():
    text = saved_as("votable", {"ra": B1950[:1], "dec": B1950[1:]}).decode()
    frames = '<COOSYS ID="a" system="ICRS"/><COOSYS ID="b" system="eq_FK4" equinox="B1950"/>'
    text = text.replace("<TABLE", f"{frames}<TABLE", 1).replace("<FIELD ", '<FIELD ref="b" ')
    assert position(text) == J2000


def test_a_saved_sky_coordinate():
    stream = io.StringIO()
    Table({"c": SkyCoord([B1950], unit="deg", frame="fk4")}).write(stream, format="ascii.ecsv")
    assert position(stream.getvalue()) == J2000


@pytest.mark.parametrize("kind", FORMATS)
def test_split_coordinates(kind):
    names = ("RAh", "RAm", "RAs", "DE_" if kind == "ipac" else "DE-", "DEd", "DEm", "DEs")
    columns = dict(zip(names, ([1], [30], [36.0], ["-"], [0], [30], [36]), strict=True))
    assert position(saved_as(kind, columns)) == pytest.approx((22.65, -0.51))


def test_split_coordinates_parted_by_spaces():
    text = "RAh RAm RAs DEd DEm DEs\n01 30 3.6E+01 -00 30 36\n\n"
    assert position(text) == pytest.approx((22.65, -0.51))


def test_split_coordinates_of_b1950_in_a_machine_readable_table():
    rule = "-" * 60
    text = f"""Byte-by-byte Description of file: t.dat
{rule}
 1-  2 I2   h      RAh  Right ascension (B1950)
 4-  5 I2   min    RAm  Right ascension
 7- 12 F6.3 s      RAs  Right ascension
    14 A1   ---    DE-  Sign
15- 16 I2   deg    DEd  Declination
18- 19 I2   arcmin DEm  Declination
21- 25 F5.2 arcsec DEs  Declination
{rule}
12 26 33.246 +02 19 43.29
"""
    assert position(text) == J2000


def test_a_workbook_as_excel_keeps_it(tmp_path):
    angles = (datetime.time(1, 30, 36), datetime.timedelta(hours=61, minutes=30))
    rows = [["My sample"], [], ["Name", "RA", "Dec", "z"], ['A "b", c', *angles, "=1/2"]]
    path = tmp_path / "t.xlsx"
    path.write_bytes(workbook_bytes(Notes=[["Read me"]], Sample=rows, Older=rows))
    table = read_table(path, COLUMNS)
    assert (table.text("name"), table.where(0)) == (['A "b", c'], "row 4")
    assert [angles[0] for angles in table.positions()] == pytest.approx([22.65, 61.5])
    assert "formula in D4" in table.warnings[0] and "'Sample', of its 2" in table.warnings[-1]


def test_columns_that_look_wanted_are_not_ignored_in_silence(tmp_path):
    (tmp_path / "t.csv").write_text("name,GLON,GLAT,cz,mag\na,1,2,3000,12\n")
    (warning,) = read_table(tmp_path / "t.csv", COLUMNS).warnings
    assert "'GLON', 'GLAT', 'cz'." in warning
    (tmp_path / "t.csv").write_text("name,ra,dec,z,GLON,cz\na,1,2,0.01,1,3000\n")
    assert read_table(tmp_path / "t.csv", COLUMNS).warnings == ()

import pytest

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.counterparts.user_catalogs import (
    LiteratureRow,
    read_counterparts,
    read_literature,
)
from support.assessed import measurement


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_text(text, encoding=encoding)
        return tmp_path / "table.csv"

    return write


def test_literature_as_people_save_it(table):
    text = (
        "My redshifts\nID;Name;Redshift;Type;z_err;Ref;Preferred\n"
        "007;;0,25;spec?;0,001;Müller 2001;yes\n;NGC 1;0,5;PUN;;;\n;NGC 2;-99;;;;\n;NGC 3;;;;;\n"
    )
    first = measurement(0.25, "SPEC?", error=0.001, reference="Müller 2001", preferred=True)
    assert read_literature(table(text, "cp1252"))[1] == [
        LiteratureRow("007", None, first),
        LiteratureRow(None, "NGC 1", measurement(0.5, "PHOT")),
    ]


@pytest.mark.parametrize(
    ("heading", "kind"),
    [("z", "UNKNOWN"), ("z_spec", "SPEC"), ("zphot", "PHOT"), ("z_opt", "UNKNOWN")],
)
def test_the_heading_can_give_the_type(table, heading, kind):
    assert read_literature(table(f"id,{heading}\na,0.1\n"))[1][0].measurement.type == kind


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("z,ztype\n0.1,SPEC\n", "expected an 'id' or a 'name' column"),
        ("id,z\n,0.1\n", "line 2: expected an id or a name"),
        ("id,z\na,4500\n", "line 2: expected a redshift"),
        ("id,z,ztype\na,0.1,guess\n", "line 2: ztype: expected SPEC"),
        ("id,velocity\na,4500\n", "no 'z' column"),
    ],
)
def test_bad_literature_is_named(table, text, cause):
    with pytest.raises(InputError, match=cause):
        read_literature(table(text))


def test_counterparts(table):
    text = "id,name,ra,dec,type,position_error (arcmin),z\n1_0,A,10:00:00,-00:30:00,G,0.5,0.1\n"
    [(source_id, found)] = read_counterparts(table(text))[1]
    assert (source_id, found.ra, found.dec, found.position_error) == ("1_0", 150, -0.5, 30)
    assert found.measurements == (measurement(0.1, "UNKNOWN"),)


def test_a_photometric_catalogs_id_is_its_name_and_its_redshift_photometric(table):
    path = table("ID,RAJ2000,DEJ2000,z\n17,150,2,0.4\n")
    [(source_id, found)] = read_counterparts(path, photometric=True)[1]
    assert (source_id, found.name, found.measurements[0].type) == (None, "17", "PHOT")


def test_spectroscopic_and_photometric_redshifts_in_columns_of_their_own(table):
    _, rows = read_literature(table("id,z_phot,z_spec\na,0.3,0.1\nb,0.2,\n"))
    assert [(r.measurement.z, r.measurement.type) for r in rows] == [(0.1, "SPEC"), (0.2, "PHOT")]

import astropy.units as u
from astropy.io.votable.ucd import check_ucd

from ideos.pipeline.catalog.observable_columns import LABELS, MEASURED, OBSERVABLES
from ideos.pipeline.catalog.rows import observable_rows, observable_values
from ideos.pipeline.observables.measure import measure
from support.releases import made_up_entry
from support.simulated import simulated_spectrum


def test_every_column_is_declared_for_every_format():
    for column in MEASURED.columns:
        assert check_ucd(column.ucd, check_controlled_vocabulary=True), column
        assert column.description.isascii(), column
        u.Unit(column.unit or "").to_string("cds")


def test_the_columns_are_the_record_s_values():
    records = [measure(simulated_spectrum(), z) for z in (0.1, None)]
    names = [column.name for column in OBSERVABLES.columns]
    assert sorted(names) == sorted(
        ["id", "flags", "name", "ra", "dec", "distance_mpc", *records[0].values]
    )
    assert LABELS.keys() == {name[:-4] for name in names if name.endswith("_err")}
    entries = [made_up_entry(observables=one) for one in records]
    table = observable_rows(observable_values(entries)).to_astropy()
    assert table["pah_6_2"].unit == u.W / u.m**2
    assert list(table["pah_6_2"].mask) == [False, True]
    assert table["pah_6_2"][0] == float(f"{records[0].pah_6_2:.5g}")
    assert table["flags"][1] == "no_redshift"

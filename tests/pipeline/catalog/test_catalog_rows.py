from dataclasses import replace

import numpy as np
import pytest
from astropy import units
from astropy.io.votable.ucd import check_ucd

from ideos.pipeline.catalog import columns
from ideos.pipeline.catalog.columns import SIDE_TABLES
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import (
    catalog_rows,
    redshift_rows,
    row,
    side_tables,
)
from ideos.pipeline.core.redshifts import Measurement
from ideos.pipeline.counterparts.records import Literature
from support.releases import bare_entry, made_up_entry, small_catalog

SCHEMAS = (columns.CATALOG, columns.REDSHIFTS, *columns.SIDE_TABLES, *columns.ARRAY_TABLES)
PAPER = (
    "name id z_final z_source qf status z_ned z_type z_irs gamma r_ratio a_param p_005 p_05"
    " z_irs_alt alt_rank"
)


def test_the_catalog_starts_with_the_papers_sixteen_columns():
    assert " ".join(column.name for column in columns.COLUMNS[:16]) == PAPER


@pytest.mark.parametrize("schema", SCHEMAS, ids=lambda schema: schema.name)
def test_declarations_are_valid_for_the_virtual_observatory(schema):
    assert len({column.name for column in schema.columns}) == len(schema.columns)
    for column in (*schema.columns, columns.SIMULATED):
        assert check_ucd(column.ucd, check_controlled_vocabulary=True), column
        assert column.description.isascii()
        if column.unit:
            assert units.Unit(column.unit, format="vounit") == units.Unit(
                column.unit, format="fits"
            )


def test_literature_keeps_its_digits_and_measurements_are_rounded():
    values = row(made_up_entry(z=0.158338994))
    assert (values["z_final"], values["z_ned"]) == (0.158338994, 0.158338994)
    assert (values["z_irs"], values["p_005"]) == (0.158462, 8.765e-9)


def test_a_final_redshift_equals_the_column_it_came_from():
    entry = made_up_entry()
    verdict = replace(entry.verdict, z_final=entry.redshift.z_irs, z_source="zIRS")
    values = row(replace(entry, verdict=verdict))
    assert values["z_final"] == values["z_irs"] == 0.100123


def test_missing_is_masked_and_zero_is_not():
    entry = made_up_entry(z=0.0)
    entry = replace(entry, redshift=replace(entry.redshift, r_ratio=np.inf, gamma=np.nan))
    table = catalog_rows([entry, bare_entry()]).to_astropy()
    assert table["z_final"].tolist() == [0.0, None]
    assert table["qf"].tolist() == [3, 0]
    assert table["flags"].tolist() == [None, "not_fitted"]
    assert all(table[name].mask.all() for name in ("r_ratio", "gamma", "alt_rank"))
    assert (table["ra"].unit, table["ra"].meta["ucd"]) == (units.deg, "pos.eq.ra;meta.main")


def test_redshift_rows_hold_no_known_redshift():
    rows = redshift_rows([made_up_entry(), bare_entry()])
    assert rows.values["z_post"] == [0.09998, None]
    assert rows.values["flags"] == [None, "not_fitted"]
    assert not {"z_ned", "z_final"} & rows.values.keys()


def test_side_tables():
    default = Measurement(z=0.1, type="SPEC")
    literature = Literature(
        default=default, alternates=(Measurement(z=0.3, type="PHOT", doubtful=True), default)
    )
    catalog = Catalog(
        (made_up_entry(literature=literature), bare_entry()), small_catalog().exclusions
    )
    tables = {table.schema.name: table.values for table in side_tables(catalog)}
    assert list(tables) == [schema.name for schema in SIDE_TABLES]
    assert tables["literature"]["z_type"] == ["SPEC", "PHOT?", "SPEC"]
    assert tables["literature"]["is_default"] == [1, 0, 0]
    assert tables["peaks"]["curve"] == ["q", "q", "posterior"]
    assert tables["peaks"]["rank"] == [1, 2, 1]
    assert tables["observations"]["file"] == ["1000_0.fits", "2000_0.fits"]
    assert tables["exclusions"]["detail"] == ["is an HTML page"]

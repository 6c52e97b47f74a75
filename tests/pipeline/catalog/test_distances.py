from dataclasses import replace

import pytest

from ideos.pipeline.catalog.distances import located, with_distances
from support.releases import made_up_entry


def row_of(z, stated=None):
    entry = made_up_entry()
    headers = (replace(entry.source.observations[0], distance_mpc=stated),)
    entry = replace(entry, source=replace(entry.source, observations=headers))
    (row,) = with_distances([located(entry, {"z_used": z, "flags": "poor_fit"})])
    assert (row["name"], row["ra"], row["dec"]) == (entry.name, entry.source.ra, entry.source.dec)
    return row["distance_mpc"], row["flags"]


def test_the_distance_is_the_table_s_or_else_planck_s():
    assert row_of(1.0) == (pytest.approx(6791.3, abs=0.1), "poor_fit")
    assert row_of(0.002, stated=11.5) == (11.5, "poor_fit")


def test_a_small_redshift_gives_a_flagged_distance_and_a_blueshift_none():
    assert row_of(0.002) == (pytest.approx(8.88, abs=0.01), "poor_fit distance_uncertain")
    assert row_of(-0.001) == row_of(None) == (None, "poor_fit")

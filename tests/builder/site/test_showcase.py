from ideos.builder.site.showcase import take_measurements
from ideos.pipeline.catalog.observable_columns import OBSERVABLES
from ideos.pipeline.catalog.table import Rows


def test_a_line_at_an_uncertain_redshift_is_not_counted():
    line = {"ne5_14": 4e-17, "ne5_14_err": 1e-17}
    rows = [line, line | {"flags": "poor_fit uncertain_redshift"}, line | {"ne5_14": 2e-17}]
    assert take_measurements(Rows.of(OBSERVABLES, rows))["ne5_14"] == 1

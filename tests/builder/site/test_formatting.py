import pytest

from ideos.builder.site import formatting


@pytest.mark.parametrize(
    ("name", "arguments", "text"),
    [
        ("redshift", (0.0583141, 0.00064), "0.05831"),
        ("redshift", (0.0583141, 0.0006), "0.0583"),
        ("redshift", (0.158,), "0.158"),
        ("redshift", (2.0, 0.0), "2.00"),
        ("redshift", (-0.001001,), "−0.001001"),
        ("fixed", (-1e-9, 3), "0.000"),
        ("fixed", (float("nan"), 3), "–"),
        ("percent", (0.0,), "< 0.1%"),
        ("percent", (0.996,), "99.6%"),
        ("percent", (1.0,), "> 99.9%"),
        ("count", (1, "source"), "1 source"),
        ("count", (3361, "source"), "3,361 sources"),
        ("size", (1_250_001,), "1.3 MB"),
        ("right_ascension", (28.2521,), "01:53:00.50"),
        ("right_ascension", (359.9999999,), "00:00:00.00"),
        ("declination", (-0.5,), "-00:30:00.0"),
        ("declination", (12.9999999,), "+13:00:00.0"),
        ("mjd_date", (53005.9,), "2004-01-01"),
    ],
)
def test_filters(name, arguments, text):
    assert formatting.FILTERS[name](*arguments) == text

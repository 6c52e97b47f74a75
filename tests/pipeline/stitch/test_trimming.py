"""Untrimmed orders give what the trimmed ones do, on real files."""

import numpy as np
import pytest
from astropy.io import fits

from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.sample.merge import read_source
from support.spectrum_files import saved_as

NAMES = {(segment.module_code, segment.order): segment for segment in SEGMENTS}


@pytest.fixture(params=["26141696", "27184640"])
def file(request, shared_data):
    return shared_data / f"galactic/native/cassis_yaaar_spcfw_{request.param}.fits"


def forms(file):
    """The rows of the untrimmed file and of the trimmed one, with each row's order."""
    rows = fits.getdata(file).astype(float)
    orders = np.array([NAMES[module, order] for module, order in rows[:, 8:10]])
    sound = [o.start - 0.002 < w < o.stop + 0.002 for o, w in zip(orders, rows[:, 0], strict=True)]
    assert (len(rows), sum(sound)) == (441, 387)
    return (rows, orders), (rows[sound], orders[sound])


def stitched(path, rows, orders, label, chosen=""):
    keep = [order.name.startswith(chosen) for order in orders]
    columns = {"wavelength": rows[keep, 0], "flux_jy": rows[keep, 1], "error_jy": rows[keep, 3]}
    if label:
        columns["order"] = [getattr(order, label) for order in orders[keep]]
    path.write_bytes(saved_as(path.suffix[1:], columns))
    return read_source(path).spectrum


def test_sl_is_not_scaled_to_make_up_for_its_dead_end(file):
    source = read_source(file)
    factor = next(c.value for c in source.corrections if c.segment == "SL")
    assert 0.95 < factor < 1.15
    assert "large_scale" not in source.flags
    assert len(source.orders.flux) == 441


@pytest.mark.parametrize("suffix", ["csv", "ipac", "fits"])
@pytest.mark.parametrize(
    ("label", "chosen"),
    [("name", ""), ("order", ""), ("strip", ""), ("name", "SL"), ("name", "SL1"), ("name", "LL")],
)
def test_both_forms_agree_pixel_by_pixel(file, tmp_path, suffix, label, chosen):
    one, other = (stitched(tmp_path / f"a.{suffix}", *form, label, chosen) for form in forms(file))
    np.testing.assert_array_equal(one.wavelength, other.wavelength)
    np.testing.assert_array_equal(one.flux, other.flux)


@pytest.mark.parametrize("label", [None, "module"])
def test_orders_end_to_end_need_no_labels(file, tmp_path, label):
    spectrum, expected = stitched(tmp_path / "a.csv", *forms(file)[0], label), read_source(file)
    np.testing.assert_allclose(spectrum.flux, expected.spectrum.flux, rtol=1e-4)


def test_sorted_rows_without_labels_lose_their_dead_pixels(file, tmp_path):
    one, other = (
        stitched(tmp_path / "a.csv", rows[rank], orders[rank], None)
        for rows, orders in forms(file)
        for rank in [rows[:, 0].argsort()]
    )
    np.testing.assert_allclose(one.wavelength, other.wavelength, rtol=1e-4)
    assert np.quantile(np.abs(one.flux / other.flux - 1), 0.98) < 0.05

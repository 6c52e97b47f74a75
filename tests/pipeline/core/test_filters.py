import numpy as np
import pytest
from scipy import ndimage

from ideos.pipeline.core.filters import running_median, smooth


@pytest.mark.parametrize("count", [2, 13, 400])
def test_filters_give_what_scipy_does(count):
    values = np.random.default_rng(count).normal(size=count)
    for mirror, mode in ((True, "mirror"), (False, "constant")):
        expected = ndimage.gaussian_filter1d(values, 12, mode=mode)
        assert smooth(values, 12, mirror=mirror) == pytest.approx(expected)
    expected = ndimage.generic_filter(values, np.median, 11, mode="mirror")
    assert running_median(values, 11).tolist() == expected.tolist()

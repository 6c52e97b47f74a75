import re

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core.names import file_stem
from ideos.pipeline.core.sky import neighbours, separation
from ideos.pipeline.core.spectrum import Spectrum


def test_quantities_and_masks_are_converted():
    flux = MaskedColumn([5, 6], unit="mJy", mask=[False, True])
    spectrum = Spectrum([6e4, 7e4] * units.AA, flux, [100, 200] * units.uJy)
    assert spectrum.wavelength == pytest.approx([6, 7])
    assert spectrum.flux == pytest.approx([0.005, np.nan], nan_ok=True)
    assert spectrum.error == pytest.approx([1e-4, 2e-4])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([6, 7], [1]), "flux: expected shape (2,), got (1,)"),
        (([[6, 7]], [[1, 2]]), "wavelength: expected shape (N,)"),
        (([6, 7], [1, 2] * units.kg), "flux: expected a unit like Jy"),
        (([6, 7], [1, 2] * units.mJy, [1, 1]), "error: expected a unit"),
        (([6, 7], [1, 2], None, [0, 6]), "segment: expected integers"),
    ],
)
def test_bad_arrays_say_expected_and_got(arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        Spectrum(*arguments)


@pytest.mark.parametrize("name", ["4978688_0", "PG0953+414", "CGCG_436-030", "J1715.1+5925"])
def test_an_ordinary_id_is_its_own_stem(name):
    assert file_stem(name) == name


@given(
    st.lists(st.text() | st.sampled_from(["..", "a/b", "a b", "CON", "index", "a."]), unique=True)
)
def test_stems_are_safe_and_distinct(names):
    stems = {file_stem(name) for name in names}
    assert len(stems) == len(names)
    assert all(re.fullmatch(r"[A-Za-z0-9][\w.+~-]{0,79}", stem, re.ASCII) for stem in stems)
    assert not stems & {"CON", "index", "a."}


def test_sky_matching_agrees_with_astropy():
    ra, dec = np.random.default_rng(0).normal([0, 80], [0.02, 0.003], (40, 2)).T
    points = SkyCoord(ra, dec, unit="deg")
    apart = points[:, None].separation(points).arcsec
    np.testing.assert_allclose(separation(ra[:, None], dec[:, None], ra, dec), apart, atol=1e-6)
    expected = [[index for index in np.argsort(row) if row[index] < 10] for row in apart]
    assert neighbours([*ra, np.nan], [*dec, 0], ra, dec, radius=10) == [*expected, []]

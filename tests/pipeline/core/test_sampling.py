import numpy as np
import pytest

from ideos.pipeline.core.instrument import IRS, MIRI_LRS, MIRI_MRS, general, instrument_named
from ideos.pipeline.core.irs import MAIN_SEGMENTS
from ideos.pipeline.core.sampling import is_blueshifted_irs, recognise
from ideos.pipeline.core.spectrum import Spectrum
from support.spectrum_files import LRS_GRID, MRS_GRIDS

IRS_GRID = np.concatenate([segment.wavelength for segment in MAIN_SEGMENTS])
MRS_GRID = np.concatenate(list(MRS_GRIDS.values()))
AKARI_GRID = np.arange(2.5, 5, 0.02)


@pytest.mark.parametrize(
    ("wavelength", "name"),
    [
        (IRS_GRID, "IRS"),
        (IRS_GRID.round(3)[:182], "IRS"),
        (np.r_[0.55, 2.2, 3.4, 3.6, 4.5, 4.6, IRS_GRID, 70, 160], "IRS"),
        (LRS_GRID, "MIRI-LRS"),
        (LRS_GRID[LRS_GRID > 5.5][::-1], "MIRI-LRS"),
        (np.arange(5, 14, 0.03), "MIRI-LRS"),
        (MRS_GRID, "MIRI-MRS"),
        *((grid, "MIRI-MRS") for grid in MRS_GRIDS.values()),
        (np.geomspace(4.9, 27.9, 1000), "R=290"),
        (np.r_[AKARI_GRID, IRS_GRID], "R=100"),
        (np.r_[AKARI_GRID, IRS_GRID[:182]], "R=100"),
        (np.r_[np.arange(2.87, 4.9, 0.0007), MRS_GRID], "R=2700"),
        (np.arange(5.2, 38, 0.01), None),
        (np.geomspace(9.9, 19.6, 820), None),
        (MRS_GRID / 1.02, "MIRI-MRS"),
        (
            np.r_[np.arange(6, 14.2, 0.062), np.arange(14.2, 21, 0.092), np.arange(21, 35, 0.181)]
            / 3,
            None,
        ),
        (np.array([np.nan, -1, 6]), None),
    ],
)
def test_the_sampling_tells_the_instrument(wavelength, name):
    found = recognise(wavelength)
    assert (found and found.name) == name
    assert Spectrum(wavelength, wavelength).instrument == (found or IRS)


@pytest.mark.parametrize("z", [0.06, 0.3, 1, 1.8, 3])
def test_the_irs_grid_is_known_in_the_rest_frame(z):
    wavelength = np.round(IRS_GRID / (1 + z), 4)
    assert is_blueshifted_irs(wavelength)
    assert recognise(wavelength) is None


@pytest.mark.parametrize(
    ("name", "instrument"),
    [
        ("Spitzer/IRS", IRS),
        ("jwst miri_lrs", MIRI_LRS),
        ("MRS", MIRI_MRS),
        ("R = 120", general(120)),
        ("AKARI+IRS", general(100)),
    ],
)
def test_an_instrument_can_be_stated(name, instrument):
    assert instrument_named(name) == instrument_named(instrument.name) == instrument
    spectrum = Spectrum(IRS_GRID, IRS_GRID, segment=np.zeros(359, int), instrument=name)
    assert spectrum.take(np.arange(9)).instrument == instrument
    assert (spectrum.segment is None) == (instrument != IRS)


@pytest.mark.parametrize("name", ["MIRI", "R=0", ""])
def test_an_unknown_instrument_is_refused_with_the_choices(name):
    with pytest.raises(ValueError, match="instrument: expected IRS, MIRI-LRS"):
        Spectrum([6], [1], instrument=name)

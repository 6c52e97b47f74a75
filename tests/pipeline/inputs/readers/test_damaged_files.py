import contextlib
import gzip
import io

import numpy as np
import pytest
from astropy.table import Table
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.core import limits
from ideos.pipeline.core.errors import InputError
from ideos.pipeline.inputs.listing import InputFile, read_input
from ideos.pipeline.inputs.readers import read_observation
from ideos.pipeline.sample.merge import Group, make_source
from ideos.pipeline.simulate.cassis_file import cassis_fits
from support.simulated import simulated_header
from support.spectrum_files import mrs_band, saved_as, smooth_orders, tar_bytes, vo_members


def saved(kind):
    orders = smooth_orders()
    table = Table({"wave": orders.wavelength, "flux": orders.flux, "order": orders.segment})
    stream = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    table.write(stream, format=kind)
    return stream.getvalue().encode() if kind.startswith("ascii") else stream.getvalue()


FILES = {
    "cassis": cassis_fits(simulated_header(), smooth_orders()),
    "tar": tar_bytes(vo_members(smooth_orders(["SL1", "LL2"]))),
    **{kind: saved(kind) for kind in ("ascii.csv", "ascii.ipac", "ascii.ecsv", "votable", "fits")},
}
BAND = mrs_band("4A")
FILES["mrs"] = saved_as("csv", {"wave": BAND.wavelength.round(3), "flux": BAND.flux.round(5)})
FILES["xlsx"] = saved_as("xlsx", {"wave": BAND.wavelength[::9], "flux": BAND.flux[::9]})
FILES["gzip"] = gzip.compress(FILES["cassis"], mtime=0)


def exclusion_for(path, content):
    path.write_bytes(content)
    exclusion = read_input(InputFile(path, path.name))
    assert str(path.parent) not in exclusion.detail
    return exclusion


@pytest.mark.parametrize("kind", ["cassis", "tar", "gzip", "votable", "fits", "ascii.ipac"])
def test_truncated_files(kind, tmp_path):
    content = FILES[kind][: len(FILES[kind]) * 3 // 5]
    exclusion = exclusion_for(tmp_path / "a.fits", content)
    assert exclusion.reason == "unreadable"
    assert "truncated" in exclusion.detail


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"<html><body>Are you human?</body></html>", "web page"),
        (FILES["cassis"][:1000], "truncated"),
        (bytes(range(256)), "binary data"),
        (b"wave,flux\n" + b"6,1\n" * (limits.SPECTRUM_ROWS + 1), "the limit is 50,000"),
        (b"wave,flux" + b",a" * 5000 + b"\n6,1" * 1000, "cells; the limit is"),
        (gzip.compress(bytes(limits.SPECTRUM_BYTES + 1), 1), "unpacks to more than"),
        (tar_bytes({f"{n}": b"" for n in range(101)}), "limit of 100 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_spectrum_or_too_large(content, cause, tmp_path):
    assert cause in exclusion_for(tmp_path / "a.fits", content).detail


def test_a_large_file_is_refused_by_its_size(tmp_path):
    with (tmp_path / "cube.fits").open("wb") as file:
        file.truncate(limits.SPECTRUM_BYTES + 1)
    assert "the limit is 20 MB" in read_input(InputFile(tmp_path / "cube.fits", "cube")).detail


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", FILES)
@given(
    edits=st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=4)), max_size=4),
    kept=st.just(1.0) | st.floats(0, 1),
)
def test_damage_gives_a_clear_error_or_a_sound_source(kind, edits, kept):
    content = bytearray(FILES[kind])
    for place, patch in edits:
        start = int(place**2 * len(content))
        content[start : start + len(patch)] = patch
    with contextlib.suppress(InputError):
        found = read_observation(bytes(content[: int(kept * len(content))]), "a")
        spectrum = make_source(Group("a", (found,))).spectrum
        assert np.isfinite(spectrum.flux).all()
        assert (np.diff(spectrum.wavelength) > 0).all()

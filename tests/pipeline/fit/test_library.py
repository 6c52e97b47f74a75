import hashlib
import json
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pytest

from ideos.pipeline.core.errors import InputError
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit import library as module
from ideos.pipeline.fit.library import load_library, source_keys
from ideos.pipeline.fit.measure import measure
from ideos.pipeline.library.training import degrade
from support.simulated import simulated_source


def test_digest_is_that_of_the_file():
    stored = files("ideos.data").joinpath("library.npz").read_bytes()
    assert load_library().digest == hashlib.sha256(stored).hexdigest()
    assert load_library().to_bytes() == stored


def test_a_changed_file_is_read_again(tmp_path):
    for name in ("first", "the second"):
        (tmp_path / "a.npz").write_bytes(replace(load_library(), name=name).to_bytes())
        assert load_library(tmp_path / "a.npz").name == name


def test_composites_average_five_galaxies_and_span_every_redshift():
    templates = load_library().templates
    assert templates.members[templates.members > 0].min() >= 5
    wavelength, flux = load_library().rest_template("star-forming 1")
    assert wavelength[0] < 5.15 / 8
    assert wavelength[-1] > 38.5
    assert np.interp(3.29, wavelength, flux) > 1.5 * np.interp(3.6, wavelength, flux)


@pytest.mark.parametrize("content", [b"", b"<html>", load_library().to_bytes()[:5000]], ids=len)
def test_other_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "bad.npz").write_bytes(content)
    with pytest.raises(InputError, match=r"bad\.npz"):
        load_library(tmp_path / "bad.npz")


def test_newer_format_asks_for_an_upgrade(tmp_path, monkeypatch):
    library = load_library()
    with monkeypatch.context() as patch:
        patch.setattr(module, "FORMAT_VERSION", 4)
        (tmp_path / "new.npz").write_bytes(library.to_bytes())
    with pytest.raises(InputError, match=r"format 4.*upgrade"):
        load_library(tmp_path / "new.npz")


def test_training_sources_are_known_by_position_or_spectrum():
    library = replace(load_library(), training_keys=frozenset(source_keys(simulated_source(dec=2))))
    assert library.trained_on(simulated_source(dec=2 + 3 / 3600, seed=1))
    assert library.trained_on(simulated_source(ra=None, dec=None))
    assert not library.trained_on(simulated_source(dec=2 + 20 / 3600, seed=1))


def test_format_1_as_users_stored_it_still_opens(tmp_path):
    mcpl = {"outlier_005": [0.4, 1.6], "outlier_05": [0.9, 1.4], "scatter": [0.002, -0.0004]}
    description = {
        "format": "ideos-library",
        "format_version": 1,
        "name": "old",
        "templates": ["lines"],
        "calibration": {
            "mcpl": mcpl | {"largest_a": 4.0},
            "posterior": {"outlier": [0.6, -0.6, 0.1], "scatter": [1.0, 0.0004]},
        },
        "training_keys": [],
        "provenance": {"simulated": True},
    }
    np.savez(
        tmp_path / "old.npz",
        description=np.frombuffer(json.dumps(description, sort_keys=True).encode(), np.uint8),
        grid=np.log(np.geomspace(0.6, 40, 2000)),
        bands=np.zeros((1, 2000)),
        line_centres=np.log([10.5105, 15.5551, 18.713]),
        lines=np.ones((1, 3)),
        weights=[1.0],
        blue_weights=[1.0],
        members=[0],
    )
    library = load_library(tmp_path / "old.npz")
    assert library.digest == hashlib.sha256((tmp_path / "old.npz").read_bytes()).hexdigest()
    rest = Spectrum(*library.rest_template("lines"))
    result = measure(
        degrade.add_noise(degrade.shift(rest, 0, 0.2), 10, np.random.default_rng(0)), library
    )
    assert result.z_post == pytest.approx(0.2, abs=0.002)
    assert result.z_irs_err / (1 + result.z_irs) == pytest.approx(0.002 - 0.0004 * result.a_param)

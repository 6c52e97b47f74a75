from dataclasses import replace

import pytest

from ideos.pipeline.catalog import similar
from ideos.pipeline.catalog.similar import most_similar, rest_shape
from support.simulated import simulated_spectrum

KINDS = ("starburst", "quasar", "obscured")


def shape(kind, z, brightness=1.0):
    spectrum = simulated_spectrum(kind=kind, z=z, snr=50)
    scaled = replace(spectrum, flux=brightness * spectrum.flux, error=brightness * spectrum.error)
    return rest_shape(scaled, z)


def test_a_galaxy_finds_itself_at_another_redshift_and_brightness():
    shapes = [shape(kind, 0.05) for kind in KINDS] + [shape(kind, 0.3, 100) for kind in KINDS]
    found = most_similar(shapes, [1] * 6, 2)
    assert [near[0][0] for near in found] == [3, 4, 5, 0, 1, 2]
    assert all(near[0][1] < 0.1 < near[1][1] for near in found)


@pytest.mark.parametrize("other", [b"", shape("starburst", 3.5)])
def test_a_source_with_no_shape_or_too_little_in_common_is_not_offered(other):
    assert most_similar([shape("starburst", 0.05), other], [1, 1], 4)[0] == []


def test_a_large_catalog_offers_its_best_spectra(monkeypatch):
    monkeypatch.setattr(similar, "MOST_CANDIDATES", 2)
    found = most_similar([shape("quasar", 0.1)] * 4, [1, 9, 2, 8], 4)
    assert [[place for place, _ in near] for near in found] == [[1, 3], [3], [1, 3], [1]]

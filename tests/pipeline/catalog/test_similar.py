from dataclasses import replace

import numpy as np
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
    found = most_similar(shapes, [1] * 6, 2).nearest
    assert [near[0][0] for near in found] == [3, 4, 5, 0, 1, 2]
    assert all(near[0][1] < 0.1 < near[1][1] for near in found)


@pytest.mark.parametrize("other", [b"", shape("starburst", 3.5)])
def test_a_source_with_no_shape_or_too_little_in_common_is_not_offered(other):
    assert most_similar([shape("starburst", 0.05), other], [1, 1], 4).nearest[0] == []


def test_a_large_catalog_offers_its_best_spectra(monkeypatch):
    monkeypatch.setattr(similar, "MOST_CANDIDATES", 2)
    found = most_similar([shape("quasar", 0.1)] * 4, [1, 9, 2, 8], 4).nearest
    assert [[place for place, _ in near] for near in found] == [[1, 3], [3], [1, 3], [1]]


@pytest.mark.parametrize("most", [20, 100])
def test_an_earlier_answer_changes_nothing_but_the_time(most, monkeypatch):
    monkeypatch.setattr(similar, "MOST_CANDIDATES", most)
    random = np.random.default_rng(0)

    def drawn():
        """Coarse levels, so that some tie; and short ones, so that some have few neighbours."""
        levels = np.zeros(96, np.uint8)
        first = random.choice([0, 10, 70], p=[0.6, 0.35, 0.05])
        levels[first : first + 25] = np.repeat(random.integers(250, 253, 5), 5)
        return levels.tobytes() if random.random() < 0.9 else b""

    shapes, worth, known = [drawn() for _ in range(40)], random.random(40), None
    for _ in range(100):
        shapes, place = list(shapes), random.integers(40)
        shapes[place], worth[random.integers(40)] = drawn(), random.random()
        known = most_similar(shapes, worth, 4, known)
        assert known == most_similar(shapes, worth, 4)
    assert len(similar._unaffected(known, shapes, known.candidates, 4)) > 30

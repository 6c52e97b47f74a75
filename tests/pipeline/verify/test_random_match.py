import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ideos.pipeline.verify.random_match import random_match_probability, union_length


def test_one_value_and_one_peak_give_the_papers_first_formula():
    p = random_match_probability([0.3], radius=0.005, peaks=1, z_max=4)
    assert p == pytest.approx(0.01 / math.log(5))


def test_5muses_027_is_under_one_percent_only_with_r_min():
    r_min = math.log(2.16770 / 2.16402)
    chances = [
        random_match_probability([1.1677], radius=radius, peaks=3, z_max=4)
        for radius in (r_min, 0.005)
    ]
    assert chances == pytest.approx([0.006, 0.019], abs=0.0005)


@given(st.lists(st.floats(0, 0.1), min_size=1, max_size=8), st.floats(0.001, 0.02))
def test_union_length_is_the_measure_of_the_overlapping_intervals(centres, radius):
    grid = np.linspace(-0.05, 0.15, 40_001)
    covered = (np.abs(grid[:, None] - centres) < radius).any(axis=1)
    assert union_length(centres, radius) == pytest.approx(0.2 * covered.mean(), abs=1e-4)


def test_the_probability_is_the_rate_at_which_random_peaks_match():
    known = [0.5, 0.503, 2.0]
    peaks = np.random.default_rng(0).uniform(0, math.log(5), (100_000, 6, 1))
    rate = (np.abs(peaks - np.log1p(known)) < 0.004).any(axis=(1, 2)).mean()
    p = random_match_probability(known, radius=0.004, peaks=6, z_max=4)
    assert p == pytest.approx(rate, rel=0.04)


def test_the_probability_stops_at_one():
    assert random_match_probability(np.linspace(0, 1, 99), radius=0.005, peaks=2, z_max=0.1) == 1

import numpy as np
import pytest
from scipy.optimize import nnls

from ideos.pipeline.observables.bounded import bounded_minimum
from ideos.pipeline.observables.thermal import black_bodies


def test_it_is_the_solution_of_nnls_even_for_nearly_equal_black_bodies():
    random, bound = np.random.default_rng(0), 0
    for _ in range(300):
        bodies = black_bodies(np.geomspace(5, random.uniform(8, 40), 50)).T
        weighted = 10 ** random.uniform(0, 3) * bodies / bodies.max(axis=0)
        design = np.vstack([weighted, 2 * np.eye(12)])
        data = design @ random.normal(size=12) + random.normal(size=len(design))
        room = np.maximum(random.normal(size=12), 0)
        expected = nnls(design, data + design @ room)[0]
        found = bounded_minimum(design.T @ design, data @ design, room)
        assert found + room == pytest.approx(expected, abs=1e-6)
        bound += (expected == 0).sum()
    assert bound > 600


def test_a_singular_matrix_is_refused():
    with pytest.raises(np.linalg.LinAlgError):
        bounded_minimum(np.zeros((2, 2)), np.ones(2), np.ones(2))

import numpy as np
import pytest

from ideos.pipeline.fit.calibration import PAPER
from ideos.pipeline.fit.mcpl import combine, reliability, significant_minima
from ideos.pipeline.fit.posterior import marginalise
from ideos.pipeline.fit.scan import START, STEP

GRID = START + STEP * np.arange(400)
# γ, R, A, P(0.005) and P(0.05) in the table of Hernán-Caballero et al. (2016).
PAPER_ROWS = [
    (0.047, 1.02, 0.051, 0.8885, 0.8280),
    (0.086, 1.08, 0.102, 0.7234, 0.5971),
    (0.128, 1.03, 0.134, 0.6098, 0.4552),
    (0.162, 1.32, 0.222, 0.3429, 0.1828),
    (0.206, 3.12, 0.453, 0.0419, 0.0066),
    (0.138, 1.70, 0.253, 0.2700, 0.1252),
    (0.171, 1.10, 0.192, 0.4244, 0.2562),
    (0.087, 1.11, 0.109, 0.6950, 0.5602),
    (0.298, 4.20, 0.610, 0.0067, 0.0004),
    (0.082, 1.04, 0.090, 0.7605, 0.6464),
    (0.118, 2.31, 0.300, 0.1843, 0.0685),
]


def dips(*wells):
    return -sum(depth * np.exp(-0.5 * ((GRID - at) / 0.006) ** 2) for at, depth in wells)


@pytest.mark.parametrize(("gamma", "r_ratio", "a_param", "p_005", "p_05"), PAPER_ROWS)
def test_formulae_give_the_papers_table(gamma, r_ratio, a_param, p_005, p_05):
    assert reliability(gamma, r_ratio) == pytest.approx(a_param, abs=0.001)
    assert PAPER.p_005(a_param) == pytest.approx(p_005, abs=0.005)
    highest, lowest = PAPER.p_05([a_param - 0.0005, a_param + 0.0005])  # A is printed rounded
    assert lowest - 0.005 < p_05 < highest + 0.005


def test_only_a_templates_three_best_minima_count():
    chi2 = dips((0.1, 5), (0.2, 9), (0.3, 3), (0.4, 7))[:, None]
    assert significant_minima(GRID, chi2)[0] == pytest.approx([0.2, 0.4, 0.1], abs=1e-4)


def test_templates_that_agree_outvote_one_slightly_better_fit():
    chi2 = np.column_stack([dips((0.5, 21)), *[dips((0.2003, 20))] * 3])
    result = combine(GRID, chi2)
    assert result.position == pytest.approx([0.2003, 0.5], abs=5e-5)
    assert result.gamma == pytest.approx(result.r_ratio / (1 + result.r_ratio))
    assert np.count_nonzero(result.curve(START, 800)) == 2


def test_a_template_with_no_minimum_votes_for_the_edge():
    assert combine(GRID, -GRID[:, None]).position == pytest.approx([GRID[-1]])


def test_posterior_of_two_gaussian_solutions():
    first, second = (-0.5 * ((GRID - at) / 0.001) ** 2 for at in (0.3007, 0.6))
    result = marginalise(GRID, np.column_stack([first + 50 + np.log(3), second + 50]))
    assert result.position == pytest.approx((0.3007, 0.6), abs=1e-5)
    assert result.share == pytest.approx((0.75, 0.25), abs=1e-3)
    assert result.width == pytest.approx(0.001, rel=0.01)
    assert result.log_odds == pytest.approx(np.log(3), abs=0.01)
    assert result.beyond(0.6, 0.005) == pytest.approx(0.75, abs=1e-3)


def test_flat_likelihood_is_no_evidence():
    result = marginalise(GRID, np.zeros((len(GRID), 1)))
    assert result.log_evidence == pytest.approx(0, abs=1e-9)
    assert result.share[0] < 0.02

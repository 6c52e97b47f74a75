"""How likely two redshifts are to agree by accident (appendix B of the paper)."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise


def union_length(centres: Iterable[float], radius: float) -> float:
    """The total length covered by intervals of ± ``radius`` around one or more centres."""
    gaps = (high - low for low, high in pairwise(sorted(centres)))
    return 2 * radius + sum(min(gap, 2 * radius) for gap in gaps)


def random_match_probability(
    literature: Sequence[float], *, radius: float, peaks: int, z_max: float
) -> float:
    """P_n(S): the chance that a random peak falls as near to one of the literature redshifts.

    Args:
        literature: Every redshift that a peak was allowed to match.
        radius: r_min, the distance of the match in ln(1+z).
        peaks: n, how many peaks were tried.
        z_max: Upper end of the redshift search.
    """
    covered = union_length(map(math.log1p, literature), radius) / math.log1p(z_max)
    return 1 - (1 - min(covered, 1.0)) ** peaks

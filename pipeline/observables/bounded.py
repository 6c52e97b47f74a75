"""A small quadratic's minimum within lower bounds.

scipy's ``nnls`` finds the same, but importing it takes a tenth of the time of a whole draft. The
tests hold this to it.
"""

import numpy as np
from scipy.linalg import lapack

from ideos.pipeline.core.spectrum import Floats

ROUNDING = 1e-9
PATIENCE = 3
MOST_ROUNDS = 200


def bounded_minimum(matrix: Floats, gradient: Floats, room: Floats) -> Floats:
    """The (M,) x ≥ −room that minimises xᵀ matrix x / 2 − gradient x, by block pivoting.

    Raises:
        LinAlgError: If the matrix is too near singular.
    """
    target, identity = gradient + matrix @ room, np.eye(len(room))
    free, fewest, patience = room > ROUNDING, len(room) + 1, PATIENCE
    for _ in range(MOST_ROUNDS):
        system = np.where(free[:, None] & free, matrix, identity)
        _, above, failed = lapack.dposv(system, target * free)
        (wrong,) = (np.where(free, above, matrix @ above - target) < -ROUNDING).nonzero()
        if failed:
            break
        if not len(wrong):
            return np.asarray(above - room)
        # Changing all at once is quick but may cycle; changing only the last cannot.
        patience = PATIENCE if len(wrong) < fewest else patience - 1
        fewest = min(fewest, len(wrong))
        free[wrong if patience > 0 else wrong[-1]] ^= True
    raise np.linalg.LinAlgError("the bounds cannot be settled")

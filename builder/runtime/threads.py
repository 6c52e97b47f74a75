"""Keeps the linear algebra of each process to one thread.

The cores are shared out by worker processes, and the last bits of a result would otherwise
depend on the number of threads.
"""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def one_thread() -> AbstractContextManager[object]:
    """A context in which the linear algebra of this process runs on one thread."""
    return _controller().limit(limits=1)


@cache
def _controller() -> Any:
    """Finding the libraries takes milliseconds, so both are loaded first and found once."""
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

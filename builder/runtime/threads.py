"""Threads: one for the linear algebra of each process, and several for work on many files.

The cores are shared out by worker processes, and the last bits of a result would otherwise
depend on the number of threads.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

Result = TypeVar("Result")

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def in_threads(
    function: Callable[[str], Result], paths: Sequence[str], count: int = 2
) -> dict[str, Result]:
    """The function's result for each path. Each thread takes one run of them."""
    from concurrent.futures import ThreadPoolExecutor  # `ideos --help` imports this module

    def run(number: int) -> dict[str, Result]:
        share = paths[len(paths) * number // count : len(paths) * (number + 1) // count]
        return {path: function(path) for path in share}

    with ThreadPoolExecutor(count) as pool:
        return {path: one for part in pool.map(run, range(count)) for path, one in part.items()}


def one_thread() -> AbstractContextManager[object]:
    """Within it, the linear algebra of this process runs on one thread."""
    return _controller().limit(limits=1)


@cache
def _controller() -> Any:
    """Finding the libraries takes milliseconds, so both are loaded first and found once."""
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()

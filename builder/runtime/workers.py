"""Runs one function over many items in worker processes, in order and with progress."""

import contextlib
import operator
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, TypeVar

from ideos.builder.runtime.progress import track
from ideos.builder.runtime.threads import ONE_THREAD, one_thread
from ideos.pipeline.core.errors import IdeosError

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_BY_DEFAULT = 16  # more would cost memory, and wait for the process that feeds them
LARGEST_CHUNK = 32
CHUNKS_IN_FLIGHT = 3  # for each worker: bounds the memory that queued items take


def parallel_map(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    jobs: int | None,
    description: str,
    *,
    serial_below: int = 2,
) -> list[Result]:
    """``[function(item) for item in items]``, computed by ``jobs`` processes.

    Args:
        function: Pickled with every chunk of items, so bind only small values to it.
        jobs: None for one process for each core; 1 to work in this process.
        description: Label of the progress bar.
        serial_below: Fewer items than this do not repay the second that workers take to start.

    Raises:
        IdeosError: If a worker dies. An exception that ``function`` raises is passed on.
    """
    if jobs == 1 or len(items) < serial_below:
        results = _in_this_process(function, items)
    else:
        results = _in_workers(function, items, jobs)
    with _explaining_deaths(description):
        return list(track(results, description, len(items)))


def meanwhile(
    function: Callable[[], Result], jobs: int | None, description: str
) -> Callable[[], Result]:
    """Have a worker compute ``function()`` while the caller goes on.

    Returns:
        What waits for the result and gives it. With one job, that is ``function`` itself.
    """
    if jobs == 1 or _count(jobs) == 1:
        return function
    with _explaining_deaths(description):
        future = _submit(_pool(_count(jobs)), _run_chunk, operator.call, [function], Path.cwd())

    def result() -> Result:
        with _explaining_deaths(description):
            return future.result()[0]

    return result


@contextlib.contextmanager
def _explaining_deaths(description: str) -> Iterator[None]:
    try:
        yield
    except BrokenExecutor as error:
        raise IdeosError(
            f"a worker process died during '{description}', perhaps for lack of memory. "
            "Run the command again, with fewer --jobs if it happens again."
        ) from error


def _count(jobs: int | None) -> int:
    import loky

    return jobs or min(loky.cpu_count(), MOST_BY_DEFAULT)


def _pool(jobs: int) -> Any:
    import loky

    return loky.get_reusable_executor(
        jobs, timeout=120, initializer=_start_worker, initargs=(os.getpid(),), env=ONE_THREAD
    )


def _submit(pool: Executor, function: Callable[..., Result], *arguments: object) -> Future[Result]:
    """Workers start here, and inherit a mask that keeps Ctrl-C from them while they do."""
    if sys.platform == "win32":
        return pool.submit(function, *arguments)
    resource_tracker.ensure_running()  # which clears the mask, if left until a worker starts
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        return pool.submit(function, *arguments)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _in_this_process(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    with one_thread():
        yield from map(function, items)


def _in_workers(
    function: Callable[[Item], Result], items: Sequence[Item], jobs: int | None
) -> Iterator[Result]:
    jobs = min(_count(jobs), len(items))
    if jobs <= 1:
        yield from _in_this_process(function, items)
        return
    pool = _pool(jobs)
    size = min(LARGEST_CHUNK, max(1, len(items) // (8 * jobs)))
    pending: deque[Future[list[Result]]] = deque()
    try:
        for start in range(0, len(items), size):
            chunk = items[start : start + size]
            pending.append(_submit(pool, _run_chunk, function, chunk, Path.cwd()))
            if len(pending) >= CHUNKS_IN_FLIGHT * jobs:
                yield from pending[0].result()
                pending.popleft()
        while pending:
            yield from pending[0].result()
            pending.popleft()
    finally:
        if pending:
            pool.shutdown(kill_workers=True)


def _run_chunk(
    function: Callable[[Item], Result], chunk: Sequence[Item], folder: Path
) -> list[Result]:
    os.chdir(folder)  # workers are reused, and the caller may have moved since they started
    return [function(item) for item in chunk]


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    if sys.platform == "win32":  # where getppid() goes on naming a parent that has died
        import _winapi

        with contextlib.suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.1)
    os._exit(1)

"""The time and memory that a command takes, with all its worker processes."""

import contextlib
import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import psutil

IDEOS = Path(sys.executable).with_name("ideos")


@dataclass(frozen=True)
class Run:
    """Wall-clock and CPU seconds, the peak of the summed resident memory, and what it printed."""

    seconds: float
    cpu_seconds: float
    gigabytes: float
    output: str


def run_ideos(*arguments: object, cache: Path, program: Path = IDEOS) -> Run:
    """Run the command to its end. A failure stops the benchmark."""
    environment = os.environ | {"IDEOS_CACHE_DIR": str(cache)}
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = psutil.Popen(
            [program, *map(str, arguments)],
            env=environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
        ended = threading.Event()
        with ThreadPoolExecutor(1) as aside:
            peak = aside.submit(_peak, process, ended)
            try:
                _, status, usage = os.wait4(process.pid, 0)
                seconds = time.perf_counter() - start
            finally:
                ended.set()
        output.seek(0)
        if status:
            sys.exit(f"ideos {arguments[0]} failed:\n{output.read()}")
        return Run(seconds, usage.ru_utime + usage.ru_stime, peak.result() / 1e9, output.read())


def _peak(process: psutil.Process, ended: threading.Event) -> int:
    """Sampled ten times a second: more often would slow the command that is being timed."""
    peak = 0
    while not ended.wait(0.1):
        with contextlib.suppress(psutil.Error):
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(one.memory_info().rss for one in family))
    return peak


def hardware() -> str:
    """The machine, in a sentence."""
    processor = platform.processor() or platform.machine()
    with contextlib.suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(":")[2].strip()
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB; {platform.system()},"
        f" Python {platform.python_version()}."
    )

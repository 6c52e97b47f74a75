import os
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest
import threadpoolctl

from ideos import IdeosError
from ideos.builder.runtime.progress import track
from ideos.builder.runtime.workers import meanwhile, parallel_map


@pytest.mark.parametrize("jobs", [1, 2, None])
@pytest.mark.parametrize("count", [0, 1, 1001])
def test_results_come_in_order(jobs, count):
    assert parallel_map(hex, range(count), jobs, "test") == [hex(n) for n in range(count)]


def test_workers_are_used_only_for_enough_items():
    def processes(**options):
        return set(parallel_map(lambda _: os.getpid(), range(20), 2, "test", **options))

    assert processes(serial_below=21) == {os.getpid()}
    assert os.getpid() not in processes()


@pytest.mark.parametrize("jobs", [1, 2])
def test_linear_algebra_has_one_thread(jobs):
    def threads(_):
        np.ones((2, 2)) @ np.ones(2)
        return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())

    assert parallel_map(threads, range(4), jobs, "test") == [1] * 4


def test_a_dead_worker_is_a_clear_error_and_the_next_run_works():
    def die(number):
        if number == 7:
            os.kill(os.getpid(), signal.SIGKILL)

    with pytest.raises(IdeosError, match="worker process died during 'Fitting'"):
        parallel_map(die, range(40), 2, "Fitting")
    assert parallel_map(abs, [-1, -2], 2, "test") == [1, 2]


def test_one_task_is_done_meanwhile_by_a_worker_unless_there_is_one_job():
    assert meanwhile(os.getpid, 1, "test")() == os.getpid() != meanwhile(os.getpid, 2, "test")()
    with pytest.raises(IdeosError, match="worker process died during 'Stacking'"):
        meanwhile(lambda: os.kill(os.getpid(), signal.SIGKILL), 2, "Stacking")()


def test_an_error_in_a_worker_is_passed_on():
    with pytest.raises(ValueError, match="'x'"):
        parallel_map(int, ["1", "x", "3"], 2, "test")


def test_reused_workers_follow_the_working_folder(tmp_path, monkeypatch):
    parallel_map(abs, range(9), 2, "test")
    monkeypatch.chdir(tmp_path)
    assert set(parallel_map(os.path.abspath, ["a"] * 9, 2, "test")) == {str(tmp_path / "a")}


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_workers_do_not_outlive_their_parent(blow):
    script = (
        "import os, signal, time\nfrom ideos.builder.runtime.workers import parallel_map\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job ignores it
        "def stall(_): os.write(1, b'%d\\n' % os.getpid()); time.sleep(600)\n"
        "parallel_map(stall, [1, 2], 2, '')"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as parent:
        workers = [psutil.Process(int(parent.stdout.readline())) for _ in range(2)]
        parent.send_signal(blow)
        parent.communicate(timeout=60)  # the pipe closes when the last of them has gone
    _, alive = psutil.wait_procs(workers, timeout=5)
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, capsys, monkeypatch):
    monkeypatch.setattr("ideos.builder.runtime.progress.DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert list(track("abc", "Reading", 3)) == ["a", "b", "c"]
    assert ("Reading" in capsys.readouterr().err) == terminal


def test_ctrl_c_does_not_reach_workers_that_are_starting():
    script = (
        "import os, psutil, signal, time\nfrom ideos.builder.runtime import workers\n"
        "signal.signal(signal.SIGINT, lambda *_: None)\n"
        "workers._submit(workers._pool(2), int)\n"
        "started = {child.pid for child in psutil.Process().children()}\n"
        "for _ in range(100): os.killpg(0, signal.SIGINT); time.sleep(0.005)\n"
        "print(started > {*workers.parallel_map(lambda _: os.getpid(), [1, 2], 2, '')})"
    )
    command = [sys.executable, "-c", script]
    result = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    assert (result.stdout, result.stderr) == ("True\n", "")

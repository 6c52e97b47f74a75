import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from click.testing import CliRunner

from ideos.builder.cli import main
from ideos.builder.commands.ned import forecast
from support.commands import catalog_of
from support.ned_server import ned, simulated_sky  # noqa: F401
from support.simulated import simulated_header, write_cassis_file

pytestmark = pytest.mark.slow


@pytest.fixture
def server(ned):  # noqa: F811
    return ned


@pytest.fixture
def project(tmp_path, server):
    for number in (1, 2):
        write_cassis_file(tmp_path / "in", simulated_header(f"{number}_0", ra=10.0 * number))
    settings = f'[inputs]\nspectra = "in"\n[ned]\nurl = "{server.url}"\nretries = 0\n'
    (tmp_path / "ideos.toml").write_text(settings)
    return tmp_path


def run(project, *options):
    return CliRunner().invoke(main, ["ned", str(project), "--jobs", "1", *options])


def test_a_snapshot_is_fetched_politely_and_then_used_without_ned(project, server):
    result = run(project)
    assert result.exit_code == 0 and "2 of 2" in result.output
    assert result.output.startswith("Asking NED about 2 sources will take under two minutes")
    assert np.diff(server.times).min() >= 0.99
    assert "already covers" in run(project).output
    entries = catalog_of(project).entries
    assert [entry.name for entry in entries] == ["SIM 10.00+2.00", "SIM 20.00+2.00"]
    assert all(entry.verdict.status == "CONFIRMED" for entry in entries)
    assert len(server.queries) == 4


def test_ctrl_c_loses_nothing(project, server):
    third = threading.Event()

    def answer(service, query):
        if len(server.queries) == 3:
            third.set()
            return "stall"
        return simulated_sky(service, query)

    server.answer = answer
    with subprocess.Popen(
        [sys.executable, "-m", "ideos", "ned", project],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        reached = third.wait(120)
        process.send_signal(signal.SIGINT)
        errors = process.communicate()[1]
    assert reached and process.returncode == 1 and "run the same command again" in errors
    assert run(project).exit_code == 0 and len(server.queries) == 5


def test_an_outage_fails_and_writes_no_snapshot(project, server):
    server.answer = lambda *_: 503
    result = run(project, "--url", server.url)
    assert result.exit_code == 1 and "1_0: HTTP 503" in result.output
    assert not list(project.glob("ned-snapshots/*.jsonl"))


def test_a_bad_address_is_a_wrong_call(project):
    result = run(project, "--url", "nowhere")
    assert result.exit_code == 2 and "--url: expected an http" in result.output


def test_the_forecast():
    assert "about 10 to 30 minutes" in forecast(300)
    assert "about 2 to 5 hours" in forecast(3000) and "told" not in forecast(3000)
    assert "NED asks to be told" in forecast(5000)

"""The benchmarks still run. Their figures are not judged here."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support.browser import browser  # noqa: F401

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("browser")]


def test_the_search_benchmark_types_every_query():
    script = Path(__file__).parents[1] / "benchmarks" / "search.py"
    run = subprocess.run([sys.executable, script, "30"], capture_output=True, check=True)
    assert json.loads(run.stdout)["keystrokes"] == 168

"""Runs the ```console and ```python blocks of the README and the manual, page by page."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import urllib.request
from pathlib import Path

import pytest

from support.commands import ideos, started

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^( *)```(console|python)\n(.*?)^\1```", re.DOTALL | re.MULTILINE)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if BLOCK.search(page.read_text())
]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    ideos("demo", folder / "demo", "--sources", 12)
    return folder


def run_line(line):
    words = shlex.split(line, comments=True)
    assert words[:2] != ["ideos", "ned"], "this would ask the real NED: use a ```sh block"
    if words[:2] == ["ideos", "serve"]:
        with started(*words[1:]) as server:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(address, timeout=30) as reply:
                assert b"<html" in reply.read()
        return
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        line, shell=True, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, f"$ {line}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = {}
    for _, language, indented in BLOCK.findall(page.read_text()):
        text = textwrap.dedent(indented)
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
            continue
        lines = re.findall(r"^\$ (.*)", text.replace("\\\n", ""), re.MULTILINE)
        assert lines, "a console block with no command"
        for line in lines:
            run_line(line)


def test_the_pages_with_examples_are_found():
    assert {"index.md", "new-version.md", "api.md"} <= {page.name for page in PAGES}

import re
import subprocess
import sys
from pathlib import Path

import click
import pytest

from ideos import IdeosError, __version__
from ideos.builder.cli import COMMANDS, main
from support.commands import ideos

ROOT = Path(__file__).parents[2]


def test_help_lists_every_command_module_without_heavy_imports():
    script = (
        "import sys\nfrom ideos.builder.cli import main\n"
        "main(['--help'], standalone_mode=False)\n"
        "print(sorted({'numpy', 'astropy', 'pydantic', 'jinja2', 'scipy'} & set(sys.modules)))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    modules = {path.stem for path in (ROOT / "builder/commands").glob("[a-z]*.py")}
    modules -= {"options", "output", "tabulating"}
    assert set(re.findall(r"^  ([a-z]+)  ", output, re.MULTILINE)) == modules
    assert output.endswith("[]\n")


def test_version():
    assert __version__ in ideos("--version").output


def test_a_mistyped_command_is_a_wrong_call_with_a_suggestion():
    assert "'build'" in ideos("biuld", status=2).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["build", "."],
        ["build", "absent", "--out", "site"],
        ["build", ".", "--out", "site", "--jobs", "0"],
        ["build", ".", "--out", "site", "--release", "../up"],
        ["redshift"],
        ["redshift", ".", "--z-max", "9"],
        ["redshift", ".", "--output", "table.xlsx"],
        ["demo", "demo", "--sources", "0"],
    ],
)
def test_wrong_calls_exit_2_and_write_nothing(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ideos(*arguments, status=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (IdeosError("no good"), "Error: no good\n"),
        (PermissionError(13, "Permission denied", "x.csv"), "Error: x.csv: Permission denied\n"),
        (KeyError("k"), "Error: unexpected KeyError: 'k'\nRun again with --debug"),
    ],
)
def test_a_traceback_only_with_debug(error, message, tmp_path, monkeypatch):
    def fail(*_):
        raise error

    monkeypatch.setattr("ideos.builder.site.server.preview_server", fail)
    assert ideos("serve", tmp_path, status=1).stderr.startswith(message)
    for arguments in (["--debug", "serve", tmp_path], ["serve", tmp_path, "--debug"]):
        with pytest.raises(type(error)):
            ideos(*arguments)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_names_every_option(name):
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert f"| `ideos {name} " in manual
    for parameter in main.get_command(click.Context(main), name).params:
        if isinstance(parameter, click.Option):
            assert parameter.opts[0] in manual

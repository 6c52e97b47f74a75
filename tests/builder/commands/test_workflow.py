"""``ideos init --github``: its workflow, against GitHub's schema and a local bare repository."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from ideos.builder.project import workflow
from support.commands import add_spectrum, ideos, small_project

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="needs git on PATH")
HOSTILE = "v1$(touch${IFS}ran)`id`;'"


def git(folder, *arguments):
    identity = ("-c", "user.name=Curator", "-c", "user.email=curator@example.org")
    command = ["git", *identity, "-C", folder, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def test_it_is_added_to_a_project_and_meets_the_schema(tmp_path):
    settings = (small_project(tmp_path, 1, 'title = "Mine"') / "ideos.toml").read_text()
    for _ in range(2):
        ideos("init", tmp_path, "--github", "--software", "git+https://example.org/a@abc")
    file = tmp_path / workflow.WORKFLOW
    schema = ("--builtin-schema", "vendor.github-workflows")
    subprocess.run([sys.executable, "-m", "check_jsonschema", *schema, file], check=True)
    jobs = yaml.safe_load(file.read_text())["jobs"].values()
    assert not [step for job in jobs for step in job["steps"] if "${{" in step.get("run", "")]
    assert (tmp_path / "ideos.toml").read_text() == settings
    assert (
        "exists already" in ideos("init", tmp_path, "--github", "--software", "b", status=1).stderr
    )


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (
            {"url": "https://me:secret@example.org/a.git", "vcs_info": {"commit_id": "abc"}},
            "git+https://example.org/a.git@abc",
        ),
        (
            {"url": "ssh://git@example.org/a.git", "vcs_info": {"commit_id": "abc"}},
            "git+https://example.org/a.git@abc",
        ),
        (
            {"url": "https://example.org/a.whl", "archive_info": {"hashes": {"sha256": "12"}}},
            "https://example.org/a.whl#sha256=12",
        ),
    ],
)
def test_the_software_comes_from_where_this_copy_did(monkeypatch, record, expected):
    installed = SimpleNamespace(read_text=lambda _: json.dumps(record))
    monkeypatch.setattr(workflow.metadata, "distribution", lambda _: installed)
    assert workflow.software_origin() == workflow.Origin(expected)


@needs_git
def test_a_clone_stands_for_its_origin_at_its_commit(monkeypatch, tmp_path):
    git(tmp_path, "init")
    git(tmp_path, "commit", "--allow-empty", "--message", "First")
    installed = SimpleNamespace(read_text=lambda _: json.dumps({"url": tmp_path.as_uri()}))
    monkeypatch.setattr(workflow.metadata, "distribution", lambda _: installed)
    assert "cannot reach" in workflow.software_origin().doubt
    git(tmp_path, "remote", "add", "origin", "git@example.org:team/a.git")
    commit = git(tmp_path, "rev-parse", "HEAD").strip()
    assert workflow.software_origin() == workflow.Origin(
        f"git+https://example.org/team/a.git@{commit}"
    )


class Team:
    """A project in a folder of its repository, and a runner for the workflow's shell steps."""

    def __init__(self, top):
        self.top, self.bare, self.clone, self.runs = top, top / "bare.git", top / "clone", 0
        git(top, "init", "--bare", "--initial-branch", "main", self.bare)
        git(top, "clone", self.bare, self.clone)
        git(self.clone, "symbolic-ref", "HEAD", "refs/heads/main")
        self.project = small_project(self.clone / "our $atlas", 4)
        ideos("init", self.project, "--github", "--software", "unused")

    def run(self, job):
        """Push, and run a job. Returns the step that failed, if any, and the summary."""
        git(self.clone, "add", "--all")
        git(self.clone, "commit", "--allow-empty", "--message", HOSTILE)
        git(self.clone, "push", "origin", "main")
        self.runs += 1
        temp = self.top / f"run-{self.runs}"
        git(self.top, "clone", "--depth", 1, self.bare.as_uri(), temp / "work")
        plan = yaml.safe_load((temp / "work" / workflow.WORKFLOW).read_text())
        files = {name: temp / name for name in ("GITHUB_ENV", "GITHUB_STEP_SUMMARY")}
        for file in files.values():
            file.touch()
        env = os.environ | plan["env"] | {name: str(file) for name, file in files.items()}
        env |= {"MAX_LOSS": "5", "RUNNER_TEMP": str(temp), "GITHUB_WORKSPACE": str(temp / "work")}
        env |= {"GITHUB_SHA": "0" * 40, "GITHUB_REF_NAME": HOSTILE, "GITHUB_HEAD_REF": HOSTILE}
        env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
        failed = None
        for step in plan["jobs"][job]["steps"]:
            if "run" in step and "pip install" not in step["run"] and not failed:
                env |= dict(re.findall("(.+)=(.*)", files["GITHUB_ENV"].read_text()))
                shell = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
                done = subprocess.run(shell, cwd=temp / "work", env=env, check=False)
                failed = step["name"] if done.returncode else None
        assert not list(temp.rglob("ran"))
        return failed, files["GITHUB_STEP_SUMMARY"].read_text()

    def versions(self):
        index = json.loads(git(self.bare, "show", "gh-pages:releases/index.json"))
        return [release["version"] for release in index["releases"]]


@needs_git
@pytest.mark.slow
def test_from_a_push_to_a_site(tmp_path):
    team = Team(tmp_path)
    first, *others = sorted((team.project / "spectra").iterdir())
    shutil.copy(first, first.with_name("copy.fits"))
    assert (team.run("publish")[0], team.versions()) == (None, ["1.0"])
    assert "spectra/copy.fits" not in git(team.bare, "ls-tree", "-r", "--name-only", "gh-pages")
    head = git(team.bare, "rev-parse", "gh-pages")
    assert (team.run("publish")[0], git(team.bare, "rev-parse", "gh-pages")) == (None, head)

    add_spectrum(team.project / "spectra", 5)
    failed, summary = team.run("draft")
    assert (failed, "Sources added (1)" in summary, team.versions()) == (None, True, ["1.0"])
    assert (team.run("publish")[0], team.versions()) == (None, ["1.0", "1.1"])

    (team.project / "decisions").mkdir()
    (team.project / "decisions/a.csv").write_text("id,reviewer,z\n999_0,A,0.1\n")
    failed, summary = team.run("draft")
    assert (bool(failed), "999_0" in summary) == (True, True)
    shutil.rmtree(team.project / "decisions")
    others[0].unlink()
    assert "--max-loss" in team.run("publish")[1]
    git(team.bare, "branch", "--delete", "--force", "gh-pages")
    assert "--require-site" in team.run("publish")[1]
    assert not git(team.bare, "branch", "--list", "gh-pages")

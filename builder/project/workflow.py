"""The GitHub workflow that publishes a project."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib import metadata, resources
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from ideos.pipeline.core.errors import IdeosError

WORKFLOW = ".github/workflows/catalog.yml"


@dataclass(frozen=True)
class Origin:
    """What ``pip install`` takes to get this very version, and why a runner may fail to."""

    requirement: str
    doubt: str | None = None


def repository_of(folder: Path) -> Path:
    """The top of the Git repository that holds a folder; the folder itself if none does."""
    places = (folder.resolve(), *folder.resolve().parents)
    return next((place for place in places if (place / ".git").exists()), places[0])


def workflow_text(folder: Path, software: str) -> str:
    """The workflow for the project in a folder."""
    values = {
        "software": software,
        "project": folder.resolve().relative_to(repository_of(folder)).as_posix(),
        "python": "{}.{}".format(*sys.version_info),
    }
    for value in values.values():
        if "${{" in value or not value.isprintable():
            raise IdeosError(f"{value!r} cannot be written in a workflow; rename it")
    template = (resources.files("ideos.site_templates") / "workflow.yml").read_text(
        encoding="utf-8"
    )
    return re.sub(
        r"@(software|project|python)@",
        lambda key: json.dumps(values[key[1]], ensure_ascii=False),
        template,
    )


def software_origin() -> Origin:
    """Where this copy was installed from, as pip recorded it (PEP 610).

    Raises:
        IdeosError: If there is no such record.
    """
    record = json.loads(metadata.distribution("ideos-catalog").read_text("direct_url.json") or "{}")
    if not (url := record.get("url")):
        raise IdeosError(
            "this copy does not say where it came from; give --software what pip should install"
        )
    inner = f"#subdirectory={record['subdirectory']}" if "subdirectory" in record else ""
    folder = Path(url2pathname(urlsplit(url).path)) if url.startswith("file:") else None
    commit, doubt = record.get("vcs_info", {}).get("commit_id"), None
    if folder and (folder / ".git").exists():
        url = _git(folder, "remote", "get-url", "origin") or url
        if not commit and _git(folder, "status", "--porcelain", "--untracked-files=no"):
            doubt = f"{folder} has changes that are not committed, which the workflow will not get"
        commit = commit or _git(folder, "rev-parse", "HEAD")
    address = _public(url)
    if address.startswith("file:"):
        doubt = "GitHub cannot reach that path; give --software an address that it can"
    if commit:
        return Origin(f"git+{address}@{commit}{inner}", doubt)
    digest = record.get("archive_info", {}).get("hashes", {}).get("sha256")
    return Origin(f"{address}#sha256={digest}" if digest else address, doubt)


def _git(folder: Path, *arguments: str) -> str | None:
    try:
        done = subprocess.run(
            ["git", "-C", os.fspath(folder), *arguments],
            capture_output=True,
            text=True,
            check=False,
        )
    except OSError:
        return None
    return done.stdout.strip() if done.returncode == 0 else None


def _public(url: str) -> str:
    """The address without a password or a token, and by HTTPS in place of SSH."""
    if Path(url).is_absolute():
        return Path(url).as_uri()
    if "://" not in url and (parts := re.fullmatch(r"(?:[^@]+@)?([^:]+):/?(.+)", url)):
        return f"https://{parts[1]}/{parts[2]}"
    split = urlsplit(url)
    if split.scheme == "ssh":
        return f"https://{split.hostname}{split.path}"
    return split._replace(netloc=split.netloc.rpartition("@")[2], query="").geturl()

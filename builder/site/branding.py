"""A site's own title, address, logo and templates, kept in it so that it can be redrawn alone."""

import base64
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ideos.builder.project.project import Project
from ideos.builder.project.settings import SETTINGS_FILE
from ideos.builder.release.data.info import DRAFT
from ideos.builder.release.store.publication import Publication
from ideos.builder.release.store.records import json_bytes, plain, read_record
from ideos.builder.release.store.staging import Staging
from ideos.builder.site.theme import Theme, load_theme, own_files
from ideos.pipeline.core.errors import InputError

BRANDING_FILE = "look.json"

_LOGO = re.compile(rb'<link rel="icon" href="[./]*(assets/[0-9a-f]+/logo\.\w+)">')


@dataclass(frozen=True, kw_only=True)
class Branding:
    """The contents of ``look.json``.

    Attributes:
        titles: By version, the title to show in place of the one that it was published under.
        files: ``logo.*`` and ``templates/*``, in base64.
    """

    url: str | None = None
    titles: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        """The file."""
        return json_bytes(plain(self), simulated=False)

    def of_release(self, version: str) -> "Branding":
        """What concerns one release."""
        return replace(self, titles={v: title for v, title in self.titles.items() if v == version})

    def theme(self, scratch: Path) -> Theme:
        """The theme that it holds, whose files are unpacked under ``scratch``."""
        folder = scratch / BRANDING_FILE
        Staging(folder).write({path: base64.b64decode(text) for path, text in self.files.items()})
        templates = folder / "templates"
        logo = next(folder.glob("logo.*"), None)
        return load_theme(logo=logo, templates=templates if templates.is_dir() else None)


def branding_files(theme: Theme) -> dict[str, str]:
    """The ``files`` of a branding with this theme."""
    return {path: base64.b64encode(content).decode() for path, content in own_files(theme).items()}


def read_branding(site: Path) -> Branding | None:
    """The site's branding; None if it has only releases of format 1."""
    return read_record(site / BRANDING_FILE, Branding) if (site / BRANDING_FILE).exists() else None


def salvaged_branding(site: Path, release: Path | None = None) -> Branding:
    """What can be told of the branding from the site's or a release's home page: the logo."""
    home = (release or site) / "index.html"
    found = _LOGO.search(home.read_bytes()) if home.is_file() else None
    if not found or not (logo := site / found[1].decode()).is_file():
        return Branding()
    return Branding(files={logo.name: base64.b64encode(logo.read_bytes()).decode()})


def project_theme(project: Project) -> Theme:
    """The theme with a project's logo and templates."""
    site = project.settings.site
    return load_theme(
        logo=project.optional_path(site.logo), templates=project.optional_path(site.templates)
    )


def branding_project(path: Path) -> Project:
    """The project of an ``ideos.toml`` or its folder. Its inputs need not be there."""
    from ideos.builder.project.settings_file import read_settings

    file = path / SETTINGS_FILE if path.is_dir() else path
    if file.suffix.lower() != ".toml" or not file.is_file():
        raise InputError(
            path, f"expected an {SETTINGS_FILE} or its folder, for the title, logo and templates"
        )
    return Project(input=path, root=file.parent, settings=read_settings(file), file=file)


def branding_for(
    transaction: Publication, url: str | None, theme: Theme, notify: Callable[[str], None]
) -> tuple[Branding, Theme]:
    """The project's branding and theme; but the site's, if a build repeats a published release."""
    stored = read_branding(transaction.root)
    titles = {
        v: title
        for v, title in (stored.titles if stored else {}).items()
        if v in transaction.history and not (transaction.replaces and v == transaction.version)
    }
    branding = Branding(url=url, titles=titles, files=branding_files(theme))
    if not (stored and transaction.frozen):
        return branding, theme
    if stored.files == branding.files:
        return stored, theme
    notify("The site keeps its logo and templates; `ideos render --project` brings yours.")
    return stored, stored.theme(transaction.work)


def site_branding(
    transaction: Publication, built: Branding, theme: Theme
) -> tuple[Branding, Theme]:
    """That of the site's own pages. What a draft tries out stays in it, if there is a release."""
    stored = read_branding(transaction.root)
    if transaction.version != DRAFT or not (stored and transaction.earlier):
        return built, theme
    stored = replace(stored, titles=built.titles)
    return stored, theme if stored.files == built.files else stored.theme(transaction.work)

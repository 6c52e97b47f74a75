"""A project: what INPUT names, its settings, and where its own files lie."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ideos.builder.project.settings import SETTINGS_FILE, InputSettings, Settings
from ideos.pipeline.catalog.evidence import Evidence, load_evidence
from ideos.pipeline.core.errors import IdeosError, InputError
from ideos.pipeline.fit.result import FitOptions

REVIEW_PAGE = "review.html"


@dataclass(frozen=True, kw_only=True)
class Project:
    """A set of spectra and all that steers their catalog.

    Attributes:
        input: The spectrum file, folder of them or source table.
        root: The folder that the settings' paths start from. It need not exist yet.
        file: Its ``ideos.toml``; None if it runs on the defaults.
        chosen: If any, the only files and folders under ``input`` that are read.
    """

    input: Path
    root: Path
    settings: Settings
    file: Path | None = None
    chosen: tuple[Path, ...] = ()

    def path(self, written: str) -> Path:
        """Where a path in the settings leads."""
        return self.root / os.path.expanduser(written.replace("\\", "/"))  # noqa: PTH111

    def optional_path(self, written: str | None) -> Path | None:
        """Like ``path``, for a setting that may be unset."""
        return self.path(written) if written else None

    @property
    def fit_options(self) -> FitOptions:
        """How redshifts are measured."""
        return self.settings.method.fit_options()

    @property
    def library_path(self) -> Path | None:
        """The template library; None for the built-in one."""
        return self.optional_path(self.settings.method.library)

    @property
    def snapshots(self) -> Path:
        """The folder of NED snapshots, or one snapshot. It need not exist."""
        return self.path(self.settings.inputs.ned)

    @property
    def simbad(self) -> Path:
        """The folder of SIMBAD's tables, or one table. It need not exist."""
        return self.path(self.settings.inputs.simbad)

    @property
    def decisions(self) -> Path:
        """The folder of decision tables, or one table. It need not exist."""
        return self.path(self.settings.inputs.decisions)

    @property
    def own_paths(self) -> list[Path]:
        """The project's files and folders that are not spectra, though they may lie among them."""
        paths = [self.path(name) for key, name in _named_paths(self.settings) if key != _SPECTRA]
        return [path.resolve() for path in (*paths, self.root / REVIEW_PAGE)]

    def evidence(self) -> Evidence:
        """Read the NED snapshot, SIMBAD's table, the user's tables and the review decisions."""
        inputs = self.settings.inputs
        return load_evidence(
            snapshot=self.snapshots,
            simbad=self.simbad,
            counterparts=[self.path(name) for name in inputs.counterparts],
            literature=[self.path(name) for name in inputs.literature],
            photometric=[self.path(name) for name in inputs.photometric],
            decisions=_tables(self.decisions),
        )


def load_project(path: Path) -> Project:
    """The project of a spectrum file, a folder, a source table or an ``ideos.toml``.

    A folder that holds an ``ideos.toml`` stands for that file.
    """
    if not path.exists():
        raise InputError(path, "no such file or folder")
    file = path / SETTINGS_FILE if path.is_dir() else path
    if file.suffix.lower() != ".toml" or not file.exists():
        return Project(input=path, root=_default_root(path), settings=Settings())

    from ideos.builder.project.settings_file import read_settings, suggestion

    settings = read_settings(file)
    project = Project(input=path, root=file.parent, settings=settings, file=file)
    for key, written in _named_paths(settings):
        target = project.path(written)
        if not (target.exists() or (key in _MADE_LATER and written == _MADE_LATER[key])):
            near = suggestion(target.name, (other.name for other in target.parent.glob("*")))
            raise InputError(file, f"{key}: no such file or folder as {written!r}{near}")
    return replace(project, input=project.path(settings.inputs.spectra))


def project_of(paths: Sequence[Path]) -> Project:
    """The project, on the defaults, of some spectrum files and folders."""
    if not paths:
        raise IdeosError("expected at least one file, got an empty list")
    for path in paths:
        if not path.exists():
            raise InputError(path, "no such file or folder")
        if path.suffix.lower() == ".toml":
            raise InputError(path, "a project cannot be one of a list; give it by itself")
    chosen = tuple(sorted({Path(os.path.abspath(path)) for path in paths}))  # noqa: PTH100
    folder = Path(os.path.commonpath([path.parent for path in chosen]))
    return Project(input=folder, root=_default_root(folder), settings=Settings(), chosen=chosen)


_SPECTRA = "[inputs] spectra"
# The folders that commands make, by their keys, under their usual names.
_MADE_LATER = {
    f"[inputs] {key}": getattr(InputSettings, key) for key in ("ned", "simbad", "decisions")
}


def _named_paths(settings: Settings) -> list[tuple[str, str]]:
    """Each path in the settings, after its key."""
    paths: dict[str, str | tuple[str, ...] | None] = {
        f"[inputs] {key}": value for key, value in settings.inputs.paths().items()
    }
    paths["[method] library"] = settings.method.library
    paths["[site] logo"], paths["[site] templates"] = settings.site.logo, settings.site.templates
    return [
        (key, name)
        for key, names in paths.items()
        for name in (names if isinstance(names, tuple) else (names,))
        if name is not None
    ]


def _default_root(path: Path) -> Path:
    """The input's folder; or, if that is read-only and unused, one in the working folder."""
    folder = path if path.is_dir() else path.parent
    used = any((folder / name).exists() for name in _MADE_LATER.values())
    if used or os.access(folder, os.W_OK):
        return folder
    return Path(f"{folder.resolve().name}-project")


def _tables(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path] if path.exists() else []
    litter = (".", "~$", "README", "Thumbs.db", "desktop.ini")
    return sorted(
        table
        for table in path.iterdir()
        if table.is_file() and not table.name.startswith(litter) and not table.name.endswith("~")
    )

"""The site's theme: built-in templates and assets, and a project's replacements for them."""

import hashlib
from dataclasses import dataclass
from importlib.metadata import distribution, version
from pathlib import Path

import ideos.site_templates
from ideos.builder.site.bundling import bundle
from ideos.pipeline.core.errors import InputError

BUILT_IN = Path(ideos.site_templates.__file__).parent
# It is appended to releases/versions.js, which the frozen pages of format 1 run.
AMENDMENTS = BUILT_IN / "scripts/common/amendments.js"
LOGO_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp")

# fmt: off
_STYLES = ("tokens", "base", "layout", "controls", "tables", "plots", "home", "catalog", "source",
           "explore", "expressions", "manual", "custom")

# fmt: on


@dataclass(frozen=True, kw_only=True)
class Theme:
    """Where a site's templates and assets are.

    Attributes:
        templates: The project's folder of replacements.
        assets, bokeh: Folders of the site, named for their content so that a later build
            never changes what an earlier release loads.
        digest: Changes with any template or asset.
    """

    logo: Path
    templates: Path | None
    assets: str
    bokeh: str
    digest: str

    @property
    def logo_path(self) -> str:
        """The logo, relative to the site."""
        return f"{self.assets}/logo{self.logo.suffix.lower()}"


def load_theme(*, logo: Path | None = None, templates: Path | None = None) -> Theme:
    """The built-in theme, with the project's logo and folder of replacements if given."""
    logo = logo or BUILT_IN / "logo.svg"
    if logo.suffix.lower() not in LOGO_SUFFIXES:
        raise InputError(logo, f"expected a logo ending in {', '.join(LOGO_SUFFIXES)}")
    if templates and not templates.is_dir():
        raise InputError(templates, "expected a folder of templates")
    assets = _own_assets(logo, templates)
    pages = {f"built-in/{name}": text for name, text in _files(BUILT_IN / "pages").items()}
    bokeh = f"assets/bokeh-{version('bokeh')}"
    return Theme(
        logo=logo,
        templates=templates,
        assets=f"assets/{content_digest(assets)[:12]}",
        bokeh=bokeh,
        digest=content_digest(assets | pages | _files(templates) | {bokeh: _read(AMENDMENTS)}),
    )


def asset_files(theme: Theme) -> dict[str, bytes]:
    """Everything under ``assets/`` that this theme's pages load, by path in the site."""
    own = _own_assets(theme.logo, theme.templates)
    files = {f"{theme.assets}/{name}": content for name, content in own.items()}
    # Importing bokeh to ask where its scripts are would take most of a second.
    scripts = Path(str(distribution("bokeh").locate_file("bokeh/server/static/js")))
    for name in ("bokeh.min.js", "bokeh-api.min.js"):
        files[f"{theme.bokeh}/{name}"] = _read(scripts / name)
    return files


def own_files(theme: Theme) -> dict[str, bytes]:
    """The project's logo and templates, as ``logo.*`` and ``templates/*``."""
    files = {f"templates/{name}": content for name, content in _files(theme.templates).items()}
    if theme.logo != BUILT_IN / "logo.svg":
        files[f"logo{theme.logo.suffix.lower()}"] = _read(theme.logo)
    return files


def content_digest(files: dict[str, bytes]) -> str:
    """SHA-256 of a set of named files."""
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        digest.update(f"{name!a} {len(content)}\n".encode() + content)
    return digest.hexdigest()


def _own_assets(logo: Path, templates: Path | None) -> dict[str, bytes]:
    extras = {name: data for name, data in _files(templates).items() if not name.endswith(".html")}
    styles = [
        _utf8(extras.pop(f"{name}.css", b"") or _read(BUILT_IN / "styles" / f"{name}.css"))
        for name in _STYLES
    ]
    assets = extras | _files(BUILT_IN / "fonts")
    assets["site.css"] = b"\n".join(styles)
    assets[f"logo{logo.suffix.lower()}"] = _read(logo)
    return assets | {path.name: bundle(path).encode() for path in BUILT_IN.glob("scripts/*.js")}


def _utf8(text: bytes) -> bytes:
    return text.removeprefix(b"\xef\xbb\xbf")


def _files(folder: Path | None) -> dict[str, bytes]:
    paths = sorted(folder.iterdir()) if folder else []
    return {p.name: _read(p) for p in paths if p.is_file() and not p.name.startswith(".")}


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})") from error

"""The manual: built by MkDocs, then set in the site's frame."""

import json
import logging
import tempfile
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from ideos.builder.release.data.packing import to_json
from ideos.builder.site.render import render
from ideos.builder.site.theme import BUILT_IN, content_digest
from ideos.builder.site.view import View

_SETUP = BUILT_IN / "manual"


def manual_pages(view: View, chapters: Mapping[str, bytes]) -> dict[str, bytes]:
    """Everything under ``manual/``, by path in the site, from what ``build_manual`` gives."""
    pages = {}
    for name, content in chapters.items():
        if name.endswith(".html"):
            title, _, body = content.decode().partition("\n")
            site = "../" * (1 + name.count("/"))
            content = render(
                "manual.html",
                view,
                site=site,
                release=f"{site}releases/{view.info.version}/",
                title=Markup(title),
                body=Markup(body),
            )
        pages[f"manual/{name}"] = content
    return pages


def build_manual(*, strict: bool = False) -> dict[str, bytes]:
    """Run MkDocs: images, the search index, and each page as a title line and then its body.

    Args:
        strict: Fail on a broken link. The tests ask for that; a release is not held up by one.
    """
    from mkdocs.commands.build import build
    from mkdocs.config import load_config

    logger = logging.getLogger("mkdocs")
    level = logger.level
    logger.setLevel(logging.WARNING if strict else logging.ERROR)
    try:
        with tempfile.TemporaryDirectory() as folder:
            config = load_config(
                str(_SETUP / "mkdocs.yml"),
                docs_dir=str(_docs()),
                site_dir=folder,
                strict=strict,
                theme={"name": None, "custom_dir": str(_SETUP / "theme")},
            )
            build(config)
            built = _read_tree(Path(folder))
    finally:
        logger.setLevel(level)
    sections = json.loads(built["search/search_index.json"])["docs"]
    built["search.js"] = f"window.ideosManual={to_json(sections)};\n".encode()
    return {n: data for n, data in built.items() if not n.startswith(("search/", "sitemap."))}


def manual_digest() -> str:
    """A hash of the manual's text, pictures and setup."""
    return content_digest(_read_tree(_docs()) | _read_tree(_SETUP))


def _docs() -> Path:
    return Path(str(files("ideos.manual") / "website.md")).parent


def _read_tree(folder: Path) -> dict[str, bytes]:
    paths = (p for p in sorted(folder.rglob("*")) if p.is_file() and p.suffix != ".pyc")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}

"""Fills a page's template."""

import functools
import traceback
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ideos.builder.release.data.info import CASSIS_BIBCODE, METHOD_BIBCODE
from ideos.builder.release.data.packing import to_json
from ideos.builder.site import formatting, links
from ideos.builder.site.labels import column_label
from ideos.builder.site.theme import BUILT_IN, Theme
from ideos.builder.site.view import View
from ideos.pipeline.core.errors import InputError


def render(template: str, view: View, *, site: str, release: str, **values: Any) -> bytes:
    """The page that a template gives.

    Args:
        site, release: The way from the page to those folders: empty, or ending in a slash.
    """
    theme = view.theme
    try:
        page = _environment(theme).get_template(template)
        text = page.render(
            view=view, theme=theme, info=view.info, site=site, release=release, **values
        )
    except Exception as error:
        place = _place_in(theme.templates, error)
        if place is None:
            raise
        raise InputError(place[0], f"line {place[1]}: {error}") from error
    return text.encode(errors="replace")


class _Loader(jinja2.BaseLoader):
    """The project's template of a name, else ours; ``built-in/NAME`` is always ours."""

    def __init__(self, project: Path | None) -> None:
        self.project = project

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, None]:
        path = BUILT_IN / "pages" / template.removeprefix("built-in/")
        if self.project and (self.project / template).is_file():
            path = self.project / template
        if not path.is_file():
            raise jinja2.TemplateNotFound(template, f"there is no template {template}")
        try:
            return path.read_text(encoding="utf-8-sig"), str(path), None
        except UnicodeDecodeError as error:
            raise InputError(path, "expected a template saved as UTF-8") from error


@functools.lru_cache(maxsize=4)
def _environment(theme: Theme) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=_Loader(theme.templates),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=_shown,
    )
    environment.filters |= formatting.FILTERS | {
        "json": lambda value: Markup(to_json(value)),
        "source_page": links.source_page,
        "ads": links.ads,
        "column_label": column_label,
        "filled": lambda columns: {name: cells for name, cells in columns.items() if any(cells)},
    }
    environment.globals |= {
        "method_url": links.ads(METHOD_BIBCODE),
        "cassis_url": links.ads(CASSIS_BIBCODE),
    }
    return environment


def _shown(value: Any) -> Any:
    return formatting.MISSING if value is None else value


def _place_in(folder: Path | None, error: Exception) -> tuple[str, int | None] | None:
    """The file and line of the project's template that failed, if one did."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    return next(((f.filename, f.lineno) for f in frames if Path(f.filename).parent == folder), None)

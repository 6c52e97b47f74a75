"""Templates to pages, and values to JSON and scripts."""

import functools
import traceback
from collections.abc import Iterable, MutableMapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from ideos.builder.release.data.info import CASSIS_BIBCODE, METHOD_BIBCODE, ReleaseInfo
from ideos.builder.runtime.cache import Cache, cache_key
from ideos.builder.site import formatting, links
from ideos.builder.site.packing import to_json
from ideos.builder.site.theme import BUILT_IN, Theme
from ideos.builder.site.view import View
from ideos.pipeline.core.errors import InputError

JSON_FORMAT = 1


def render(template: str, view: View, *, site: str, release: str, **values: Any) -> bytes:
    """One page.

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


def json_file(info: ReleaseInfo, **content: Any) -> bytes:
    """A JSON document that names its format and release, and carries the release's warnings."""
    head = {"format": JSON_FORMAT, "release": info.version, "notices": info.notices}
    return f"{to_json(head | {'simulated': info.simulated} | content)}\n".encode()


def script_file(info: ReleaseInfo, statement: str) -> bytes:
    """A script of data, headed by the release's warnings."""
    return "".join([*(f"// {notice}\n" for notice in info.notices), statement, ";\n"]).encode()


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


class _Compiled(jinja2.BytecodeCache):
    """Keeps compiled templates in the cache: compiling takes as long as drawing 100 pages."""

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(Cache().get(cache_key(bucket.key, bucket.checksum)) or b"")

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        Cache().put(cache_key(bucket.key, bucket.checksum), bucket.bytecode_to_string())


class _Environment(jinja2.Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """A plain dict: Jinja's ChainMap is slow to copy, as every page and import does."""
        return {**self.globals, **(d or {})}


@functools.lru_cache(maxsize=4)
def _environment(theme: Theme) -> jinja2.Environment:
    environment = _Environment(
        loader=_Loader(theme.templates),
        bytecode_cache=_Compiled(),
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
        "filled": lambda columns: {name: cells for name, cells in columns.items() if any(cells)},
        "text_rows": _text_rows,
        "heading_cells": lambda headings: _heading_cells(*headings),
    }
    environment.globals |= {
        "method_url": links.ads(METHOD_BIBCODE),
        "cassis_url": links.ads(CASSIS_BIBCODE),
    }
    return environment


@functools.cache
def _heading_cells(*headings: str) -> Markup:
    """Made once, since every source's page has the same. A final ``#`` marks numbers."""
    cell, numbers = Markup('<th scope="col"{}>{}</th>'), Markup(' class="number"')
    return Markup().join(cell.format(numbers * h.endswith("#"), h.rstrip("#")) for h in headings)


def _text_rows(rows: Iterable[Sequence[str | None]]) -> Markup:
    """A table's rows, each headed by its first cell. A loop in a template takes far longer."""
    cells = ([escape(cell or formatting.MISSING) for cell in row] for row in rows)
    return Markup(
        "\n".join(
            f'<tr><th scope="row">{head}</th><td>{"</td><td>".join(rest)}</td></tr>'
            for head, *rest in cells
        )
    )


def _shown(value: Any) -> Any:
    return formatting.MISSING if value is None else value


def _place_in(folder: Path | None, error: Exception) -> tuple[str, int | None] | None:
    """The file and line of the project's template that failed, if one did."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    return next(((f.filename, f.lineno) for f in frames if Path(f.filename).parent == folder), None)

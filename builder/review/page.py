"""Assembling the review page from its template, styles, scripts and data."""

import base64
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import jinja2

from ideos.builder.release.data.packing import packed, to_json
from ideos.builder.review.payload import source_payload
from ideos.builder.site.bundling import bundle
from ideos.builder.site.theme import BUILT_IN
from ideos.pipeline.catalog.entry import Entry
from ideos.pipeline.core.features import FEATURES
from ideos.pipeline.core.redshifts import TOLERANCE, Z_RANGE
from ideos.pipeline.core.spectrum import Floats
from ideos.pipeline.verify import decisions
from ideos.pipeline.verify.records import Decision

# How the page begins, by which an earlier one is told from somebody's other file.
_SIGNATURE = b"<!doctype html>\n<!-- ideos review -->"

MOST_SET_ASIDE = 100  # an archive has thousands, and each adds 10 kB to the page


def review_queue(entries: Iterable[Entry], *, everything: bool = False) -> list[Entry]:
    """The sources that need inspection, most doubtful first; the rest follow if asked for."""
    chosen = (entry for entry in entries if everything or entry.verdict.needs_review)
    return sorted(chosen, key=lambda entry: (-entry.verdict.doubt, entry.source.id))


def set_aside_queue(entries: Iterable[Entry], *, everything: bool = False) -> list[Entry]:
    """The sources set aside, the most like a galaxy first; only a few, unless all are asked for."""
    ranked = sorted(entries, key=lambda entry: (entry.redshift.p_galactic or 0, entry.source.id))
    return ranked if everything else ranked[:MOST_SET_ASIDE]


def is_review_page(path: Path) -> bool:
    """Whether the file is a review page, which a new one may replace."""
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def review_page(
    queue: Sequence[Entry],
    *,
    title: str,
    project_key: str,
    advice: str,
    filed: Iterable[Decision],
    template: Callable[[str], tuple[Floats, Floats]],
) -> str:
    """The page, which loads nothing else.

    Args:
        project_key: Keeps this project's work apart from others' in the browser's storage.
        advice: A sentence on what to do with the exported decisions.
        filed: The decisions that the project already has, which need no exporting again.
        template: A template's rest wavelengths (µm) and flux, by name.
    """
    names = sorted({model.template for entry in queue for model in entry.redshift.models})
    data = {
        "key": project_key,
        "advice": advice,
        "table": {
            "format": decisions.FORMAT,
            "columns": list(decisions.COLUMNS),
            "noCounterpart": decisions.NO_COUNTERPART,
            "fingerprintPrefix": decisions.FINGERPRINT_PREFIX,
        },
        "tolerance": TOLERANCE,
        "zRange": Z_RANGE,
        "features": [[f.name, f.wavelength, f.kind] for f in FEATURES if f.major],
        "templates": {name: [packed(array) for array in template(name)] for name in names},
        "filed": [[decision.id, decision.date] for decision in filed],
        "sources": [source_payload(entry) for entry in queue],
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(_text("review/page.html")).render(
        title=title,
        simulated=any(entry.source.simulated for entry in queue),
        style=_with_fonts(_text("styles/tokens.css")) + _text("review/review.css"),
        script=bundle(BUILT_IN / "review/controls.js"),
        data=to_json(data),
    )


def _text(name: str) -> str:
    return (BUILT_IN / name).read_text(encoding="utf-8")


def _with_fonts(css: str) -> str:
    def inline(match: re.Match[str]) -> str:
        font = (BUILT_IN / "fonts" / match[1]).read_bytes()
        return f'url("data:font/woff2;base64,{base64.b64encode(font).decode()}")'

    return re.sub(r'url\("(?:[^"]*/)?([^"/]+\.woff2)"\)', inline, css)

"""Time a keystroke in the catalog page's search box, in headless Chromium.

Usage: python benchmarks/search.py [ROWS]

The catalog is made up. A keystroke is timed from its input event to the end of the layout that it
causes. Prints the figures, in milliseconds, as one line of JSON.
"""

import datetime
import json
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from ideos.builder.release.data.counts import count
from ideos.builder.release.data.info import ReleaseInfo, ReleaseSummary
from ideos.builder.release.records_file import record_of
from ideos.builder.release.store.staging import Staging
from ideos.builder.site.release_pages import ReleasePages
from ideos.builder.site.theme import asset_files, load_theme
from ideos.builder.site.view import View
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import catalog_rows

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium
from support.releases import made_up_entry, provenance_of

QUERIES = ("ngc720", "2masx j1234", "10023", "150.12 +2.2", "10:00:28 -02:12:00")
STATES = ("", "#sort=-z_final&zmin=0.1&without=needs_review", "#sort=name")

TYPE = """async (text) => {
    const box = document.querySelector("[name=q]");
    const times = [];
    for (let length = 0; length <= text.length; length++) {
        await new Promise((resume) => setTimeout(resume, 60));
        box.value = text.slice(0, length);
        const start = performance.now();
        box.dispatchEvent(new Event("input", { bubbles: true }));
        document.body.getBoundingClientRect();
        times.push(performance.now() - start);
    }
    return times;
}"""


def made_up_catalog(rows: int) -> Catalog:
    """Sources all over the sky, with names of the usual kinds."""
    random = np.random.default_rng(0)
    entries = []
    for row in range(rows):
        a, b = random.integers(10**7, size=2)
        name = (f"NGC {a % 8000:04}", f"2MASX J{a:08}+{b:07}", f"IRAS {a % 24000:05}-{b % 9000}")
        entry = made_up_entry(f"{10**7 + row}_0", z=random.exponential(0.5), name=name[row % 3])
        ra, dec = random.uniform(0, 360), np.degrees(np.arcsin(random.uniform(-1, 1)))
        source = replace(entry.source, name=f"Target {b}", ra=ra, dec=dec)
        entries.append(replace(entry, source=source))
    return Catalog(tuple(entries))


def main(rows: int) -> None:
    """Build the page, type every query in every state, and print the figures."""
    info = ReleaseInfo(version="1", date=datetime.date(2000, 1, 1), title="Search", simulated=True)
    theme, catalog = load_theme(), made_up_catalog(rows)
    counts = count(catalog, provenance_of(catalog))
    pages = ReleasePages(
        view=View(info=info, theme=theme, cited_title=info.title),
        summary=ReleaseSummary(
            info=info, sequence=1, previous=None, counts=counts, changes={}, files=()
        ),
        data=SimpleNamespace(
            catalog=catalog_rows(catalog.entries),
            records=[record_of(entry) for entry in catalog.entries],
            observables=None,
            exclusions=[],
            changes=None,
        ),
        versions=(),
    ).whole()
    times = []
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        release = Path(folder, "releases", "1")
        Staging(Path(folder)).write(asset_files(theme))
        Staging(release).write(pages)
        for state in STATES:
            page = browser.new_page()
            page.goto((release / "catalog.html").as_uri() + state)
            page.wait_for_selector(".preview path[d*=L]")
            for query in QUERIES:
                times += page.evaluate(TYPE, query)
            page.close()
    figures = {"median_ms": statistics.median(times), "slowest_ms": max(times)}
    rounded = {name: round(value, 1) for name, value in figures.items()}
    print(json.dumps({"rows": rows, "keystrokes": len(times)} | rounded))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 35_000)

"""Time the Explore page of a built release, in headless Chromium.

Usage: python benchmarks/explore.py RELEASE_FOLDER [THE_SAME_BY_ANOTHER_VERSION]
"""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium
from support.plots import redrawn, wait_for_plots

WATCH_FRAMES = """() => {
    window.frames_ms = [];
    let last = performance.now();
    const tick = (now) => { frames_ms.push(now - last); last = now; requestAnimationFrame(tick); };
    requestAnimationFrame(tick);
}"""
CHANGE = """async ([name, value, id]) => {
    const [field, host] = [document.getElementsByName(name)[0], document.getElementById(id)];
    const [before, start] = [host.dataset.drawn, performance.now()];
    field.value = value;
    field.dispatchEvent(new Event("change", { bubbles: true }));
    while (host.dataset.drawn === before || !Bokeh.documents.every((doc) => doc.is_idle))
        await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def _opened(browser: Any, release: Path) -> Any:
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.goto((release.resolve() / "explore.html").as_uri())
    return wait_for_plots(page)


def _opening_rows(browser: Any, release: Path, other: Path | None) -> list[tuple[str, str, str]]:
    """The median of five, by turns with any other version's page."""
    folders = [release, *filter(None, [other])]
    rounds = [
        [_seconds(lambda f=f: _opened(browser, f).close()) for f in folders] for _ in range(5)
    ]
    own, *others = map(statistics.median, zip(*rounds, strict=True))
    return [
        ("Opening the release's Explore page", f"{own:.2f} s", ""),
        *(("… over the other version's", f"{own / old:.2f}", "1.2") for old in others),
    ]


def _until_drawn(page: Any, name: str, value: str, host: str) -> float:
    """Seconds from a change of a field to its plot, by the page's own clock."""
    return float(page.evaluate(CHANGE, [name, value, host])) / 1000


def explore_rows(release: Path, other: Path | None = None) -> list[tuple[str, str, str]]:
    """Open the page, plot an expression, stack every source, then sweep and draw a lasso."""
    with chromium() as browser:
        opening = _opening_rows(browser, release, other)
        times = []
        for _ in range(3):
            with _opened(browser, release) as page:
                expression = _until_drawn(page, "ytext", "log10(L(pah_6_2)) - ne3/ne2", "scatter")
                times.append((expression, _until_drawn(page, "stack", "all", "stack")))
        expression, stack = map(statistics.median, zip(*times, strict=True))
        page = _opened(browser, release)
        redrawn(page, "scatter", lambda: page.select_option("[name=x]", "z_final"))
        box = page.locator("#scatter").bounding_box()
        assert box is not None

        def move(across: float, down: float) -> None:
            x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
            page.mouse.move(x, y, steps=40)

        page.evaluate(WATCH_FRAMES)
        for down in (0.3, 0.4, 0.5):
            move(0.9, down)
            move(0.15, down)
        page.mouse.down()
        for corner in ((0.15, 0.1), (0.9, 0.1), (0.9, 0.8), (0.15, 0.8)):
            move(*corner)
        page.mouse.up()
        page.wait_for_selector("#overlay[data-drawn]")
        frames = page.evaluate("frames_ms")
    usual, slow = statistics.median(frames), statistics.quantiles(frames, n=20)[-1]
    return [
        *opening,
        ("… a new expression", f"{expression:.2f} s", "0.5 s"),
        ("… a first stack of every source, loaded and drawn", f"{stack:.2f} s", "0.5 s"),
        ("… a frame under pointer and lasso, median", f"{usual:.0f} ms", ""),
        ("… and 95th percentile", f"{slow:.0f} ms", ""),
    ]


if __name__ == "__main__":
    for row in explore_rows(*map(Path, sys.argv[1:])):
        print(f"| {' | '.join(row)} |")

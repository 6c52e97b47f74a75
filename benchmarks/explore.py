"""Time the Explore page of a built release, in headless Chromium.

Usage: python benchmarks/explore.py RELEASE_FOLDER
"""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium
from support.plots import redrawn, wait_for_plots

WATCH_FRAMES = """() => {
    window.frames_ms = [];
    let last = performance.now();
    const tick = (now) => { frames_ms.push(now - last); last = now; requestAnimationFrame(tick); };
    requestAnimationFrame(tick);
}"""


def explore_rows(release: Path) -> list[tuple[str, str, str]]:
    """Open the page, change an axis, then sweep the pointer across the plot and draw a lasso."""
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        start = time.perf_counter()
        page.goto((release.resolve() / "explore.html").as_uri())
        wait_for_plots(page)
        opened = time.perf_counter()
        redrawn(page, "scatter", lambda: page.select_option("[name=x]", "z_final"))
        changed = time.perf_counter()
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
        ("Opening the release's Explore page", f"{opened - start:.2f} s", ""),
        ("… a new axis", f"{changed - opened:.2f} s", "0.5 s"),
        ("… a frame under pointer and lasso, median", f"{usual:.0f} ms", ""),
        ("… and 95th percentile", f"{slow:.0f} ms", ""),
    ]


if __name__ == "__main__":
    for row in explore_rows(Path(sys.argv[1])):
        print(f"| {' | '.join(row)} |")

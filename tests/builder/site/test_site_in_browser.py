import pytest

from ideos.pipeline.catalog.entry import Catalog
from support.browser import serious_violations
from support.plots import coloured_pixels, column, model, pixel_of, redrawn, wait_for_plots
from support.website import HOSTILE, entry, publish_site

pytestmark = pytest.mark.slow

PAGES = (
    "index.html",
    "releases/index.html",
    "releases/1.0/catalog.html",
    "releases/2.0/explore.html#pick=0.1",
    "releases/2.0/explore.html#stack=mir_class&where=z>",
    "releases/2.0/guide.html",
    "releases/2.0/quality.html",
    "releases/2.0/downloads.html",
    "releases/2.0/changes.html",
    "releases/2.0/sources/1000200_0.html",
    "manual/commands.html",
)


def test_home_charts_draw(visit, root):
    page = wait_for_plots(visit(f"{root}index.html"))
    assert all(coloured_pixels(page, host) > 40 for host in ("sky", "by-origin", "by-status"))
    assert sum(column(page, "CONFIRMED", "count")) == 3
    # Nothing has [Ne V] or an incorrect redshift, so those tiles are left out.
    assert page.locator("#census dd").all_inner_texts() == ["7", "4", "5", "5", "3", "2"]
    assert len(model(page, "example", "Array.from(m.renderers[0].data_source.data.x)")) > 300


def test_quality_charts_draw_and_points_open_their_sources(visit, root):
    page = wait_for_plots(visit(f"{root}releases/2.0/quality.html"))
    hosts = ("errors", "comparison", "r-gamma", "a-distribution")
    assert all(coloured_pixels(page, host) > 10 for host in hosts)
    assert "1 of the 7 sources was in the template library" in page.inner_text("#training")
    assert column(page, "comparison outliers", "name") == []
    redrawn(page, "comparison", lambda: page.check("[name=sample][value=all]"))
    assert column(page, "comparison outliers", "name") == ["NGC 7200"]
    page.mouse.move(*pixel_of(page, "comparison", 1.4, 1.4), steps=3)
    assert page.inner_text(".bk-tooltip-content b") == HOSTILE
    page.mouse.click(*pixel_of(page, "comparison", 1.3, 1.1))
    page.wait_for_url("**/sources/1000200_0.html")


def test_the_manual_can_be_searched(visit, root):
    page = visit(f"{root}manual/website.html")
    page.fill("#manual-search", "github pages")
    page.click("#manual-hits a")
    page.wait_for_url("**/manual/hosting.html#github-pages-by-hand")


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 360)])
def test_pages_are_accessible_and_fit_the_screen(visit, site, scheme, width):
    page = visit("about:blank", color_scheme=scheme, viewport={"width": width, "height": 800})
    for path in PAGES:
        page.goto(f"{site.as_uri()}/{path}")
        if page.locator(".plot").count():
            wait_for_plots(page)
        assert serious_violations(page) == [], path
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path


def test_without_literature_the_quality_page_has_no_empty_plots(visit, tmp_path, manual_cache):
    catalog = Catalog((entry("1_0", "A", 0.1), entry("2_0", "B", 0.3)))
    site = publish_site(tmp_path / "s", None, catalog, cache=manual_cache)
    page = wait_for_plots(visit(f"{site.as_uri()}/releases/draft/quality.html"))
    assert page.locator(".plot").count() == 2
    assert column(page, "r-gamma sources", "name") == ["A", "B"]

from dataclasses import replace

import numpy as np
import pytest

from ideos.builder.site.links import source_page
from ideos.pipeline.catalog.entry import Catalog
from support.plots import coloured_pixels, column, model, pixel_of, redrawn, wait_for_plots
from support.website import HOSTILE, SECOND_PEAK, catalogs, entry, publish_site

pytestmark = pytest.mark.slow

NGC_720 = "sources/1000100_0.html"

CLEAN = entry("1_0", "SIM", 0.1)


def pah_marker(page):
    return column(page, "markers", "x")[column(page, "markers", "name").index("PAH 6.2")]


def test_plots_draw_and_a_peak_moves_the_template_and_markers(visit, root):
    page = wait_for_plots(visit(f"{root}releases/2.0/{NGC_720}"))
    expected = catalogs()[1].entries[0]
    assert page.inner_text(".redshift") == "z = 0.00582 ± 0.00003"
    assert coloured_pixels(page, "spectrum") > 500
    assert coloured_pixels(page, "curves") > 500
    assert column(page, "stitched", "y") == pytest.approx(1000 * expected.source.spectrum.flux)
    assert pah_marker(page) == pytest.approx(6.22 * 1.00582)

    page.mouse.click(*pixel_of(page, "curves", 1 + SECOND_PEAK, 0.5))
    page.wait_for_selector(f"[value='{SECOND_PEAK}']:checked")
    assert pah_marker(page) == pytest.approx(6.22 * (1 + SECOND_PEAK))
    template = 1000 * expected.redshift.models[1].flux
    assert column(page, "template", "y") == pytest.approx(template, rel=5e-4)  # half precision
    assert model(page, "chosen", "m.location") == pytest.approx(1 + SECOND_PEAK)


def test_the_keyboard_reaches_a_peak_that_has_no_fit(visit, on_disk):
    page = wait_for_plots(visit(on_disk + NGC_720))
    page.focus("[name=solution]:checked")
    for _ in range(3):
        page.keyboard.press("ArrowDown")
    assert pah_marker(page) == pytest.approx(6.22 * 2.9)
    assert "without a new fit" in page.inner_text("#template-note")
    x, y = (np.array(column(page, "template", key)) for key in "xy")
    band, beside = (y[np.abs(x - rest * 2.9).argmin()] for rest in (6.22, 6.6))
    assert band > 1.3 * beside


def test_frame_scale_orders_and_theme(visit, on_disk):
    page = wait_for_plots(visit(f"{on_disk}sources/1000300_0.html"))
    observed = column(page, "stitched", "x")[0]
    redrawn(page, "spectrum", lambda: page.check("[value=rest]"))
    assert column(page, "stitched", "x")[0] == pytest.approx(observed / 2.2)
    assert pah_marker(page) == pytest.approx(6.22)

    assert model(page, "spectrum", "m.y_scale.type") == "LinearScale"
    redrawn(page, "spectrum", lambda: page.check("[value=log]"))
    assert model(page, "spectrum", "m.y_scale.type") == "LogScale"
    assert model(page, "spectrum", "m.y_range.start") > 0

    redrawn(page, "spectrum", lambda: page.check("[name=orders]"))
    assert len(column(page, "orders", "xs")) == 6

    light = model(page, "spectrum", "m.background_fill_color")
    redrawn(page, "spectrum", lambda: page.click("#theme"))
    assert model(page, "spectrum", "m.background_fill_color") != light
    assert page.locator("#spectrum > .bk-Column").count() == 1
    page.reload()
    assert page.get_attribute("html", "data-theme") == "dark"


@pytest.fixture
def flux_range(visit, tmp_path, manual_cache):
    """The default range of the spectrum plot, mJy, for ``CLEAN`` with these fluxes in Jy."""

    def shown(flux):
        source = replace(CLEAN.source, spectrum=replace(CLEAN.source.spectrum, flux=flux))
        catalog = Catalog((replace(CLEAN, source=source),))
        site = publish_site(tmp_path / "s", None, catalog, cache=manual_cache)
        page = wait_for_plots(visit(f"{site.as_uri()}/releases/draft/sources/1_0.html"))
        return model(page, "spectrum", "[m.y_range.start, m.y_range.end]")

    return shown


def test_bad_pixels_do_not_set_the_range(flux_range):
    flux = CLEAN.source.spectrum.flux.copy()
    top = 1000 * flux.max()
    flux[[0, 100, 101, 250]] = 1e4, 1e5, 1e5, -1e4
    low, high = flux_range(flux)
    assert -0.2 * top < low < 0.2 * top
    assert 0.6 * top < high < 2 * top


def test_noise_is_not_cut_off_as_bad_pixels(flux_range):
    flux = np.random.default_rng(0).normal(0.01, 0.001, len(CLEAN.source.spectrum.flux))
    low, high = flux_range(flux)
    assert low < 1000 * flux.min() < 1000 * flux.max() < high


def test_a_source_with_no_redshift_still_shows_its_spectrum(visit, on_disk):
    page = wait_for_plots(visit(f"{on_disk}sources/2000000_0.html"))
    assert page.inner_text(".redshift") == "No redshift"
    assert len(column(page, "stitched", "y")) > 300
    assert page.is_visible("#downloads a")


def test_hostile_text_is_only_text(visit, root):
    release = f"{root}releases/2.0/"
    page = wait_for_plots(visit(release + source_page(HOSTILE)))
    assert page.inner_text("h1") == HOSTILE
    page.wait_for_selector("#history tbody tr")
    assert page.locator("main img").count() == 0
    for address in ("catalog.html", "list/1.html"):
        page.goto(release + address)
        assert page.locator("main img").count() == 0
        page.get_by_role("link", name=HOSTILE).click()
        assert page.inner_text("h1") == HOSTILE


def test_an_old_page_knows_of_the_newer_release(visit, root):
    page = visit(f"{root}releases/1.0/sources/3000100_0.html")
    assert "the latest is release 2.0" in page.inner_text("#newer")
    page.wait_for_selector("#history tbody tr")
    assert page.locator("#history td.number").all_inner_texts() == ["2.20000", "0.20000"]
    page.click("#history a")
    page.wait_for_selector("#history tbody tr")
    assert page.url.endswith("releases/2.0/sources/3000100_0.html")
    assert page.is_hidden("#newer")
    page.click("[rel=next]")
    page.wait_for_selector("#history :text('Not in this release')")


def test_the_decomposition_and_the_place_in_the_diagram(visit, on_disk):
    page = wait_for_plots(visit(on_disk + NGC_720))
    observables = catalogs()[1].entries[0].observables
    fitted = 1000 * observables.decomposition.model
    assert column(page, "parts 0", "model") == pytest.approx(fitted, rel=1e-3)
    assert column(page, "place", "x") == pytest.approx([observables.ew_6_2_local], rel=1e-3)
    assert column(page, "place", "y") == pytest.approx([observables.s_9_7], rel=1e-3)
    assert f"Class {observables.mir_class}" in page.inner_text("#observables")


def test_a_permanent_address_opens_the_newest_page(visit, root):
    for address in ("sources/3000100_0.html", "releases/latest/sources/3000100_0.html"):
        visit(root + address).wait_for_url("**/releases/2.0/sources/3000100_0.html")


def test_any_redshift_can_be_tried_and_the_spectrum_smoothed(visit, on_disk):
    page = wait_for_plots(visit(f"{on_disk}sources/2000000_0.html"))  # which has no redshift
    redrawn(
        page, "spectrum", lambda: (page.fill("[name=typed]", "0,5"), page.keyboard.press("Enter"))
    )
    assert pah_marker(page) == pytest.approx(6.22 * 1.5)
    page.locator("[name=slider]").fill("0.5")
    assert pah_marker(page) == pytest.approx(6.22 * 5**0.5)

    rough = np.array(column(page, "stitched", "y"))
    redrawn(page, "spectrum", lambda: page.locator("[name=smooth]").fill("5"))
    assert column(page, "stitched", "y")[100] == pytest.approx(rough[98:103].mean())


def test_the_verdict_is_plain_and_empty_sections_are_left_out(visit, on_disk):
    page = visit(f"{on_disk}sources/1000300_0.html")
    assert page.inner_text(".reasoning > p").endswith("It may well be wrong.")
    assert page.is_hidden("#reasoning p")
    assert page.locator("#literature, #review, #similar").count() == 0
    assert page.inner_text("#aliases") == "Other names: Target 1000x · 1000300"

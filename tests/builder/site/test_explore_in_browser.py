"""The selection: plotted, overlaid, carried between pages, paged through and exported."""

import io
import zipfile

import numpy as np
import pytest
from astropy.table import Table

from support.plots import column, model, pixel_of, redrawn, wait_for_plots
from support.website import HOSTILE, catalogs

pytestmark = pytest.mark.slow


@pytest.fixture
def entries():
    return {entry.name: entry for entry in catalogs()[1].entries}


def lasso(page, corners):
    first, *others = (pixel_of(page, "scatter", *corner) for corner in corners)
    page.mouse.move(*first)
    page.mouse.down()
    for point in others:
        page.mouse.move(*point, steps=3)
    page.mouse.up()


def test_it_opens_on_the_classes_and_draws_limits_as_limits(visit, root, entries):
    page = wait_for_plots(visit(f"{root}releases/2.0/explore.html"))
    place, first = column(page, "points", "name").index("NGC 0720"), entries["NGC 0720"].observables
    assert column(page, "points", "x")[place] == pytest.approx(first.ew_6_2_local, rel=1e-3)
    assert column(page, "points", "y")[place] == pytest.approx(first.s_9_7, rel=1e-3)
    assert column(page, "points", "marker")[place] == "circle"

    redrawn(page, "scatter", lambda: page.select_option("[name=y]", "ne5_14"))
    place = column(page, "points", "name").index("NGC 0720")
    assert column(page, "points", "marker")[place] == "triangle"
    limit = max(first.ne5_14, 0) + 3 * first.ne5_14_err
    assert column(page, "points", "y")[place] == pytest.approx(limit, rel=0.01, abs=0)
    assert "y=ne5_14" in page.url


def test_a_lasso_carries_to_the_table_through_its_pages_and_back(visit, root, entries):
    page = wait_for_plots(visit(f"{root}releases/2.0/explore.html#x=ra&y=dec&c=status&xlog=0"))
    page.mouse.move(*pixel_of(page, "scatter", 200, 60), steps=3)
    page.wait_for_selector("#glimpse path")
    assert page.inner_text("#glimpse h2") == HOSTILE

    lasso(page, [(0, -16), (100, -16), (100, 20), (0, 20)])
    page.wait_for_selector("#overlay[data-drawn]")
    names = ["NGC 0720", "PG 0026+129", "MESSIER 082"]
    assert column(page, "overlaid", "name") == names
    for name, xs, ys in zip(names, *model(page, "overlaid", "[m.data.xs, m.data.ys]"), strict=True):
        entry = entries[name]
        assert xs[0] == pytest.approx(
            entry.source.spectrum.wavelength[0] / (1 + entry.verdict.z_final)
        )
        shared = (np.array(xs) > 5.3) & (np.array(xs) < 16.9)
        levels = np.nan_to_num(ys)  # a logarithmic axis leaves out what is not positive
        assert np.median(levels[shared]) == pytest.approx(1, abs=0.05)

    page.click("#to-table")
    page.wait_for_selector("#results tbody a")
    assert page.locator("#results tbody th").all_inner_texts() == names
    page.click("#results tbody a")
    page.click("#neighbours:has-text('1 of 3 selected') [rel=next]")
    page.wait_for_selector("#neighbours:has-text('2 of 3 selected')")
    assert page.inner_text("h1") == "PG 0026+129"
    page.click("text=2 of 3 selected")
    page.fill("[name=zmin]", "0.2")
    page.click("#to-explore")
    page.wait_for_selector("#overlay[data-drawn]")
    wait_for_plots(page)
    assert page.input_value("[name=x]") == "ra"
    chosen = model(page, "points", "Array.from(m.selected.indices, (i) => m.data.name[i])")
    assert chosen == names[1:]


def exported(page, kind):
    with page.expect_download() as download:
        page.click(f"[data-export={kind}]")
    return download.value.path().read_bytes()


@pytest.mark.parametrize(("kind", "format"), [("vot", "votable"), ("ecsv", "ascii.ecsv")])
def test_exports_hold_the_published_values(visit, on_disk, site, tmp_path, kind, format):
    page = visit(f"{on_disk}catalog.html#columns=pah_6_2")
    page.wait_for_selector("[data-sort=pah_6_2]")
    page.click("#export summary")
    (tmp_path / "saved").write_bytes(exported(page, kind))
    saved = Table.read(tmp_path / "saved", format=format)
    published = Table.read(site / f"releases/2.0/catalog.{kind}")
    published["pah_6_2"] = Table.read(site / f"releases/2.0/observables.{kind}")["pah_6_2"]
    for name in set(published.colnames) - {"simulated"}:
        assert saved[name].tolist() == published[name].tolist(), name
        assert (saved[name].unit, saved[name].meta["ucd"]) == (
            published[name].unit,
            published[name].meta["ucd"],
        )


def test_the_spectra_come_as_one_zip_or_as_lines_that_make_it(
    visit, root, site, tmp_path, monkeypatch
):
    page = visit(f"{root}releases/2.0/catalog.html#zmin=0.35")
    page.click("#export summary")
    if root.startswith("file:"):
        page.click("[data-export=zip]")
        monkeypatch.chdir(tmp_path)
        exec(page.input_value("#zip-recipe"), {})
        content = (tmp_path / "simulated-spectra-2.0.zip").read_bytes()
    else:
        content = exported(page, "zip")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert len(archive.namelist()) == page.locator("#results tbody tr").count() == 3
        for name in archive.namelist():
            assert archive.read(name) == (site / "releases/2.0/spectra" / name).read_bytes()


def test_an_empty_cone_names_the_nearest_source(visit, on_disk):
    page = visit(f"{on_disk}catalog.html#q=28.2521 -13.6387")
    assert "The nearest is NGC 0720, 6.0′ away." in page.inner_text("#nothing")


def test_a_table_wider_than_a_phone_says_so(visit, on_disk):
    page = visit(f"{on_disk}catalog.html", viewport={"width": 390, "height": 800})
    page.wait_for_selector(".scroll-cue")
    page.evaluate("document.querySelector('.scroll').scrollLeft = 1e4")
    page.wait_for_selector(".scroll:not([data-more])")
    page.goto(f"{on_disk}changes.html")
    fits = "[...document.querySelectorAll('.scroll')].every((b) => b.scrollWidth <= b.clientWidth)"
    assert page.evaluate(fits)

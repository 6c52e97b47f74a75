"""What readers ask: expressions, standard diagrams, stacks, figures, and their own files."""

import io
import xml.etree.ElementTree as ET

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table
from matplotlib.image import imread

import ideos
from support.plots import column, model, redrawn, wait_for_plots

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def release(site):
    return ideos.open_release(site)


def saved(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path().read_bytes()


def exported(page, kind="vot"):
    page.click("#export summary")
    content = saved(page, f"[data-export={kind}]")
    if kind == "vot":
        return Table.read(io.BytesIO(content), format="votable", use_names_over_ids=True)
    return Table.read(content.decode(), format="ascii.ecsv")


def test_a_filter_and_own_columns_are_exported_and_stay_in_the_address(visit, on_disk, release):
    page = visit(f"{on_disk}catalog.html")
    page.fill("#where", "z < 0.35 and detected(pah_6_2)")
    page.fill("#add", "power = L(pah_6_2); ne5_14/pah_6_2")
    page.wait_for_url("**ne5_14*")
    page = visit(page.url)
    page.wait_for_selector("[data-sort=power]")
    found, rows = exported(page), release.observables
    rows = rows[((rows["z_used"] < 0.35) & (rows["pah_6_2"] > 3 * rows["pah_6_2_err"])).filled(0)]
    assert found["id"].tolist() == rows["id"].tolist() != []
    sphere = 4 * np.pi * rows["distance_mpc"].quantity ** 2
    for own, name in (("power", "pah_6_2"), ("power_err", "pah_6_2_err")):
        expected = (sphere * rows[name].quantity).to_value(u.Lsun)
        assert found[own].quantity.to_value(u.Lsun) == pytest.approx(expected, rel=1e-5)
    assert set(found["ne5_14_over_pah_6_2_limit"]) == {"upper"}


def test_names_complete_and_a_mistake_is_pointed_at_and_selects_nothing(visit, on_disk):
    page = visit(f"{on_disk}catalog.html#where=snr > 0 and <img src=x onerror=alert(1)>")
    assert page.inner_text("#where-mistake mark") == "<"
    assert page.locator("#results tbody tr").count() == 0
    page.fill("#where", "")
    page.locator("#where").press_sequentially("detected(pah_11")
    page.keyboard.press("Tab")
    assert page.input_value("#where") == "detected(pah_11_3"


def test_every_standard_diagram_draws_and_has_an_address(visit, on_disk):
    page = wait_for_plots(visit(f"{on_disk}explore.html"))
    titles = page.locator("[name=diagram] option:not([hidden])").all_inner_texts()
    for title in titles[1:]:
        redrawn(page, "scatter", lambda title=title: page.select_option("[name=diagram]", title))
        assert page.locator(".mistake mark").count() == 0
        assert wait_for_plots(visit(page.url)).input_value("[name=diagram]") == title
    assert model(page, "scatter", "m.yaxes[0].axis_label") == "PAH 6.2 luminosity (L☉)"


def test_error_bars_and_the_key_to_limits(visit, on_disk, release):
    page = wait_for_plots(visit(f"{on_disk}explore.html#x=pah_6_2&y=ne5_14&xlog=0&c=&errors=1"))
    place = column(page, "points", "name").index("NGC 0720")
    width = column(page, "error-bars", "x1")[place] - column(page, "error-bars", "x0")[place]
    assert width == pytest.approx(2 * release.observables["pah_6_2_err"][0], rel=1e-6, abs=0)
    assert "▽" in page.inner_text("#scatter-key") and "◁" not in page.inner_text("#scatter-key")


def test_the_page_stacks_as_the_python_interface_does(visit, root, release):
    page = visit(f"{root}releases/2.0/explore.html#stack=all")
    page.wait_for_selector("#stack[data-drawn]")
    found = Table.read(saved(page, "[data-export=ecsv]").decode(), format="ascii.ecsv")
    with pytest.warns(UserWarning, match="1 of the sources have no redshift"):
        expected = release.stack(release.catalog["id"])
    assert expected.colnames == found.colnames[:5] == ["wavelength", "flux", "low", "high", "count"]
    for name in expected.colnames:
        assert found[name].tolist() == pytest.approx(expected[name].tolist(), rel=1e-9)
    assert found["count"].max() == 6

    redrawn(page, "stack", lambda: page.select_option("[name=stack]", "mir_class"))
    found = Table.read(saved(page, "[data-export=ecsv]").decode(), format="ascii.ecsv")
    kind = found["mir_class"][0]
    ids = release.observables["id"][release.observables["mir_class"].filled("") == kind]
    expected = release.stack(ids)["flux"].tolist()
    assert found["flux"][found["mir_class"] == kind].tolist() == pytest.approx(expected)


def test_many_spectra_stack_from_one_file_and_none_is_an_error(release, monkeypatch):
    singly = release.stack(["NGC 720", "1000200_0"])
    monkeypatch.setattr("ideos.release._MOST_READ_SINGLY", 1)
    assert (release.stack(["1000200_0", "1000100_0"]) == singly).all()
    for ids in ([], ["2000000_0"], ["nobody"]):
        with pytest.raises(ideos.IdeosError, match="expected"):
            release.stack(ids)


@pytest.mark.parametrize("path", ["index.html", "quality.html", "sources/1000100_0.html"])
def test_every_plot_saves_with_the_release_s_name(visit, on_disk, path):
    page = wait_for_plots(visit(on_disk + path))
    for host in page.locator(".plot").evaluate_all("(hosts) => hosts.map((host) => host.id)"):
        drawing = ET.fromstring(saved(page, f"#{host} + .save [data-save=svg]"))
        assert "Test atlas, release 2.0 (simulated data)" in drawing.itertext()
        assert len(drawing.findall(".//{*}path")) > 5 and not drawing.findall(".//{*}image")


def test_a_figure_saved_on_a_phone_is_whole(visit, on_disk):
    address = f"{on_disk}explore.html#y=ne5_14/pah_6_2&c=status"
    page = wait_for_plots(visit(address, viewport={"width": 390, "height": 800}))
    words = list(ET.fromstring(saved(page, "[data-save=svg]")).itertext())
    assert {"CONFIRMED", "3σ upper limit in y", "[Ne V] 14.32 / PAH 6.2"} <= set(words)
    pixels = imread(io.BytesIO(saved(page, "[data-save=png]")))
    assert pixels.shape[1] > 2400 and (np.ptp(pixels[..., :3], axis=2) > 0.3).sum() > 500
    assert page.locator("#scatter").bounding_box()["width"] < 390


def loaded(visit, on_disk, name, content):
    page = visit(f"{on_disk}catalog.html")
    page.click("#list-toggle")
    page.set_input_files("#list-file", {"name": name, "mimeType": "", "buffer": content})
    page.wait_for_selector("#unmatched:not(:empty)")
    return page


MINE = Table(
    {
        "name": ["Zoë’s <b>", "lost", "b"],
        "RA": [28.2521, 10.5, 7.307],
        "Dec": [-13.7387, 20.5, 13.268],
        'my "mag"': [11.5, 12.0, 13.25],
    }
)


@pytest.mark.filterwarnings("ignore:.*Implicitly generating an ID")
@pytest.mark.parametrize(
    ("format", "encoding"),
    [("ascii.csv", "utf-8-sig"), ("ascii.tab", "utf-16"), ("ascii.csv", "cp1252"), ("votable", "")],
)
def test_a_file_comes_back_whole_beside_ours(visit, on_disk, format, encoding):
    file = io.StringIO() if encoding else io.BytesIO()
    MINE.write(file, format=format)
    content = file.getvalue().encode(encoding) if encoding else file.getvalue()
    page = loaded(visit, on_disk, "mine", content)
    assert page.inner_text("[data-role=ra] :checked") == "RA"
    page.wait_for_url("**list=*")
    found = exported(visit(page.url), "vot" if encoding != "cp1252" else "ecsv")
    assert found["matched"].tolist() == [1, 0, 1]
    assert found["id"].tolist()[::2] == ["1000100_0", "1000300_0"]
    for own, name in zip(("my_name", "my_RA", "my_Dec", 'my "mag"'), MINE.colnames, strict=True):
        assert found[own].tolist() == MINE[name].tolist()


@pytest.mark.parametrize("name", ["catalog.csv", "catalog.ecsv", "catalog.vot", "observables.csv"])
def test_our_own_tables_match_themselves(visit, on_disk, site, release, name):
    page = loaded(visit, on_disk, name, (site / "releases/2.0" / name).read_bytes())
    assert exported(page)["id"].tolist() == release.catalog["id"].tolist()


def test_a_file_that_is_not_text_is_named(visit, on_disk, site):
    page = loaded(visit, on_disk, "mine.fits", (site / "releases/2.0/catalog.fits").read_bytes())
    assert "mine.fits is a FITS file" in page.inner_text("#unmatched")


def test_the_reading_of_a_list_can_be_corrected(visit, on_disk):
    page = loaded(visit, on_disk, "a.txt", b"1 0.006 28.2521 -13.7387\n")
    assert page.inner_text("#unmatched").startswith("0 of 1")
    page.select_option("[data-role=ra]", label="col3")
    page.select_option("[data-role=dec]", label="col4")
    assert page.inner_text("#results tbody th") == "NGC 0720"


def test_a_search_from_any_page_that_finds_nothing_offers_simbad(visit, on_disk):
    page = visit(f"{on_disk}guide.html")
    page.fill("[name=q]", "Arp 220 & co")
    page.keyboard.press("Enter")
    assert page.get_attribute("#advice a", "href").endswith("sim-id?Ident=Arp+220+%26+co")


def test_the_guide_s_examples_have_no_mistake(visit, on_disk):
    guide = visit(f"{on_disk}guide.html")
    links = guide.locator("#questions a[href*='#']").evaluate_all("(all) => all.map((a) => a.href)")
    columns = ";".join(guide.locator("#expressions th code").all_inner_texts())
    page = visit(f"{on_disk}catalog.html")
    page.fill("#add", columns)
    page.wait_for_selector("[data-sort=ratio]")
    for link in links:
        page = visit(link)
        page.wait_for_selector("#results th, #scatter[data-drawn]")
        assert page.locator(".mistake mark").count() == 0
    assert len(links) == 3


def test_a_ticked_column_is_on_the_screen(visit, on_disk):
    page = visit(f"{on_disk}catalog.html", viewport={"width": 390, "height": 800})
    page.click("summary:text-is('Columns')")
    for name in ("ra", "dec", "ne2"):
        page.check(f"[name=columns][value={name}]")
        box = page.locator(f"[data-sort={name}]").bounding_box()
        assert 0 < box["x"] < box["x"] + box["width"] < 390


def test_an_older_page_leads_to_its_source_or_says_that_it_is_gone(visit, root):
    page = visit(f"{root}releases/1.0/sources/3000100_0.html")
    assert "z = 2.2" in page.inner_text("#history tbody tr") and "caused by" in page.inner_text(
        "#history"
    )
    assert page.get_attribute("#newer a", "href").endswith("2.0/sources/3000100_0.html")
    page = visit(f"{root}releases/1.0/sources/3000200_0.html")
    page.wait_for_selector("#newer:has-text('This source is not in the latest release')")
    assert "Removed" in page.inner_text("#newer")


def test_either_frame_switch_moves_both_plots(visit, on_disk):
    page = wait_for_plots(visit(f"{on_disk}sources/3000300_0.html"))
    plots = ("decomposition", "spectrum")
    before = [model(page, name, "m.x_range.end") for name in plots]
    redrawn(page, "decomposition", lambda: page.check("[name=frame][value=rest]"))
    after = [model(page, name, "m.x_range.end") for name in plots]
    assert np.divide(before, after) == pytest.approx([1.3, 1.3])
    assert page.is_checked("[name=decomposition-frame][value=rest]")

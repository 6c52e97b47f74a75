import csv
import json

import pytest

from ideos.pipeline.catalog.entry import Catalog
from support.releases import made_up_entry
from support.website import HOSTILE, catalogs, entry, publish_site

pytestmark = pytest.mark.slow


def names(page):
    return page.locator("#results tbody th").all_text_contents()


@pytest.fixture
def page(visit, on_disk):
    return visit(f"{on_disk}catalog.html")


def test_search_from_home_filter_and_bookmark(visit, root):
    page = visit(f"{root}index.html")
    page.fill("[name=q]", "ngc720")
    page.keyboard.press("Enter")
    page.wait_for_selector("#results tbody th")
    assert names(page) == ["NGC 0720", "NGC 7200"]
    page.click("summary:text('Status')")
    page.check("[value=UNCERTAIN]")
    assert names(page) == ["NGC 7200"]
    page.wait_for_url("**/catalog.html#q=ngc720&status=UNCERTAIN")
    page.reload()
    assert names(page) == ["NGC 7200"]
    assert page.inner_text("#count") == "1 of 7 sources"
    page.click("#clear")
    assert len(names(page)) == 7


def test_what_is_typed_while_the_catalog_loads_is_kept(visit, root):
    page, held = visit(f"{root}index.html"), []
    page.route("**/scripts/catalog.js", lambda route: held.append(route))
    page.goto(f"{root}releases/2.0/catalog.html#status=UNCERTAIN", wait_until="commit")
    page.fill("[name=q]", "ngc720")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    page.wait_for_selector("#results tbody th")
    assert (page.input_value("[name=q]"), names(page)) == ("ngc720", ["NGC 7200"])


def test_names_and_positions_as_people_type_them(page):
    expected = {
        "NGC  0720": ["NGC 0720", "NGC 7200"],
        "ngc07": ["NGC 0720", "NGC 7200"],
        "m82": ["MESSIER 082"],
        "0026+12": ["PG 0026+129"],
        "1000300": ["PG 0026+129"],
        "target 2": [],
        "target 3000x": ["=Mover", "MESSIER 082"],
        "28.2521 -13.7387": ["NGC 0720"],
        "28.2521, −13.7387": ["NGC 0720"],
        "28,2521; -13,7387": ["NGC 0720"],
        "28.2521 -13.7487": [],
        "01:53:00.5 -13:44:19": ["NGC 0720"],
        "01 53 00.5 -13 44 19": ["NGC 0720"],
        "1h53m00.5s −13°44′19″": ["NGC 0720"],
        "00:29:13.7 13:16:05": ["PG 0026+129"],
        "00:00:00.5 -00:30:00": ["NGC 7200"],
        "00:00:00.5 +00:30:00": [],
        "RA=28.2521, Dec=-13.7387": ["NGC 0720"],
        "2MASX J01530052-1344192": ["NGC 0720"],
        "015300.5-134419": ["NGC 0720"],
        "J015300.5+134419": [],
        "(.*[": [],
    }
    found = {}
    for query in expected:
        page.fill("[name=q]", query)
        found[query] = names(page)
    assert found == expected

    page.fill("[name=q]", "28.2521 -13.7487")
    page.fill("[name=radius]", "40")
    assert page.inner_text("#results tbody td") == "36.0"


def test_other_catalogs_names_for_a_source(visit, tmp_path, manual_cache):
    entries = (entry("1_0", "IRAS F10214+4724", 0.2), entry("2_0", "A", 0.2, ra=15.0, dec=-1.0))
    site = publish_site(tmp_path / "s", None, Catalog(entries), cache=manual_cache)
    page = visit(f"{site.as_uri()}/releases/draft/catalog.html")
    for query in ("iras 10214+4724", "F10214", "IRAS F"):
        page.fill("[name=q]", query)
        assert names(page) == ["IRAS F10214+4724"]
    page.fill("[name=q]", "")
    page.click("#list-toggle")
    page.fill("[name=list]", "SDSS J010000.10-010001.0\nIRAS 10214+4724\nSDSS J020000.10-010001.0")
    assert names(page) == ["A", "IRAS F10214+4724"]


def test_filters_and_sorting_from_the_address(page, on_disk):
    expected = {
        "zmin=1&zmax=2": ["PG 0026+129"],
        "zmin=0,35&snr=10": [HOSTILE, "=Mover"],
        "qf=0,2": ["2000000_0", "MESSIER 082"],
        "z_source=zIRS&qf=2": ["MESSIER 082"],
        "with=redshift_conflict,not_fitted": ["NGC 7200", "2000000_0"],
        "q=ngc&without=needs_review": ["NGC 0720"],
        "qf=0,3&sort=-z_final": ["=Mover", HOSTILE, "NGC 0720", "2000000_0"],
        "q=ngc&sort=constructor&page=99&columns=x": ["NGC 0720", "NGC 7200"],
    }
    found = {}
    for state in expected:
        page.goto("about:blank")
        page.goto(f"{on_disk}catalog.html#{state}")
        found[state] = names(page)
    assert found == expected


def test_sorting_columns_and_previews(page):
    page.click("[data-sort=snr]")
    assert names(page)[:2] == ["PG 0026+129", "NGC 7200"]
    page.keyboard.press("Enter")
    assert names(page)[-3:] == ["NGC 7200", "PG 0026+129", "2000000_0"]
    assert page.inner_text("[aria-sort=descending]") == "Signal-to-noise ratio\nsnr"

    page.click("summary:text('Columns')")
    page.get_by_label("Share of Q(z) in its highest peak").check()
    page.keyboard.press("Escape")
    assert page.is_visible("[data-sort=gamma]")
    assert page.locator(".menu[open]").count() == 0
    page.wait_for_selector(".preview path[d*=L]")


def test_a_pasted_list(page):
    page.click("#list-toggle")
    lines = [
        "# mine",
        "m 82",
        "ngc720",
        "",
        "NGC 72",
        "my qso\t7.307\t13.268",
        "PG 0026-129",
        "1000200",
    ]
    page.fill("#list", "\n".join(lines))
    assert names(page) == ["MESSIER 082", "NGC 0720", "PG 0026+129", "NGC 7200"]
    assert page.inner_text("#unmatched") == "4 of 6 entries matched. Not found: NGC 72; PG 0026-129"


def test_rows_pasted_from_a_table(page):
    page.click("#list-toggle")
    rows = [
        "28.2521,-13.7387,0.0058",
        '"NGC 720, a galaxy",28.2521,-13.7387',
        "12 28.2521 -13.7387 0.0058",
        "mine\t01 53 00.5\t-13 44 19.3\t0.0058",
        "mine 01 53 00.5 -13 44 19",
        "mine | 01:53:00 | -13:44:19",
        "NGC 720;0,0058",
    ]
    page.fill("#list", "\n".join(rows))
    assert names(page) == ["NGC 0720"] * len(rows)


def test_paging(visit, tmp_path, manual_cache):
    entries = tuple(made_up_entry(f"{n:03}_0", name=f"SIM {n}") for n in range(60))
    site = publish_site(tmp_path / "s", None, Catalog(entries), cache=manual_cache)
    page = visit(f"{site.as_uri()}/releases/draft/catalog.html#sort=name")
    page.click("#next")
    page.click("#next")
    page.click("text=SIM 55")
    page.go_back()
    assert names(page) == [f"SIM {n}" for n in range(50, 60)]
    assert page.is_disabled("#next")


def test_export_holds_the_selection_at_full_precision(page, site):
    page.fill("[name=zmin]", "1")
    page.click("#export summary")
    saved = {}
    for kind in ("csv", "json"):
        with page.expect_download() as download:
            page.click(f"[data-export={kind}]")
        assert download.value.suggested_filename == f"simulated-selection-2.0.{kind}"
        saved[kind] = download.value.path().read_text()
    published = json.loads((site / "releases/2.0/catalog.json").read_text())["sources"]
    wanted = [row | {"simulated": True} for row in published if (row["z_final"] or 0) >= 1]
    assert json.loads(saved["json"]) == wanted
    rows = list(csv.DictReader(saved["csv"].splitlines()))
    assert [row["name"] for row in rows] == ["PG 0026+129", "'=Mover"]
    assert [float(row["z_final"]) for row in rows] == [1.2, 2.2]


def test_every_source_is_reachable_without_javascript(visit, on_disk):
    page = visit(f"{on_disk}catalog.html", java_script_enabled=False)
    page.click("main noscript a")
    assert page.locator("tbody th a").count() == 7
    page.click("tbody th a")
    assert page.inner_text(".redshift").startswith("z = 0.00582")


def test_observables_are_shown_sorted_filtered_and_exported(visit, on_disk):
    measured = {e.name: e.observables.values for e in catalogs()[1].entries if e.verdict.z_final}
    strengths = {name: v["s_9_7"] for name, v in measured.items() if v["s_9_7"] is not None}
    ordered = sorted(strengths, key=strengths.get)
    bound = (strengths[ordered[2]] + strengths[ordered[3]]) / 2
    page = visit(f"{on_disk}catalog.html#by=s_9_7&max={bound}&sort=s_9_7&columns=ne5_14")
    page.wait_for_selector("[data-sort=s_9_7]")
    assert page.locator("#results tbody th").all_inner_texts() == ordered[:3]
    assert page.inner_text("#results tbody td").startswith("< ")  # starbursts have no [Ne V]
    page.click("#export summary")
    with page.expect_download() as download:
        page.click("[data-export=json]")
    first = json.loads(download.value.path().read_text())[0]
    assert first["s_9_7"] == pytest.approx(strengths[ordered[0]], rel=1e-3)
    assert first["ne5_14_err"] > 0

    page.click("#observables summary")
    page.select_option("[name=by2]", "ne5_14")
    page.check("[name=detected]")
    assert page.is_visible("#nothing")
    page.keyboard.press("Escape")
    page.click("#clear")
    assert page.inner_text("#count") == "7 sources"

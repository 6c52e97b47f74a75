import datetime
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from ideos.builder.release.data.info import ReleaseInfo
from ideos.builder.release.data.thumbnails import thumbnail
from ideos.builder.site import markup, release_pages
from ideos.builder.site.downloads import recipes
from ideos.builder.site.links import external_links
from ideos.builder.site.observables import observables_shown
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.catalog.rows import row
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.observables.record import Observables
from support.releases import contents
from support.website import HOSTILE, catalogs, publish_site

INFO = ReleaseInfo(version="1.0", date=datetime.date(2020, 1, 1), title="Atlas")


def own_pages(site):
    return [path for path in site.rglob("*.html") if b"ideos-redirect" not in path.read_bytes()]


def test_every_page_and_data_file_says_simulated(site):
    for path in own_pages(site):
        assert "<strong>Simulated data." in path.read_text(), path
        assert "<strong>Draft." not in path.read_text(), path
    release = site / "releases/2.0"
    for path in (*release.rglob("*.js"), *release.glob("sources/*.json"), release / "catalog.json"):
        assert "SIMULATED" in path.read_text(), path


def test_a_draft_says_so_and_real_data_are_not_called_simulated(tmp_path, manual_cache):
    site = publish_site(tmp_path / "s", None, catalogs()[0], cache=manual_cache, simulated=False)
    for path in own_pages(site):
        assert "<strong>Draft." in path.read_text(), path
        assert "<strong>Simulated data." not in path.read_text(), path
    assert not (site / "sitemap.xml").exists()


def test_a_draft_leaves_the_home_page_on_the_latest_release(tmp_path, manual_cache):
    old, new = catalogs()
    site = publish_site(tmp_path / "s", "1.0", old, cache=manual_cache, title=HOSTILE)
    publish_site(site, None, new, cache=manual_cache, title=HOSTILE)
    assert 'action="releases/1.0/catalog.html"' in (site / "index.html").read_text()
    assert 'href="draft/index.html"' in (site / "releases/index.html").read_text()
    assert not any("<img src=x" in path.read_text() for path in own_pages(site))


def test_an_empty_catalog_has_pages(tmp_path, manual_cache):
    site = publish_site(tmp_path / "s", None, Catalog(()), cache=manual_cache)
    assert "spectra of 0 simulated sources" in (site / "index.html").read_text()


def test_the_same_input_gives_the_same_bytes_without_the_cache(site, tmp_path):
    for version, catalog in zip(("1.0", "2.0"), catalogs(), strict=True):
        publish_site(tmp_path / "s", version, catalog, site_url="https://example.org/a")
    assert contents(tmp_path / "s") == contents(site)


def test_a_source_page_is_small_with_its_plots(site):
    files = [
        site / "releases/2.0" / name for name in ("sources/1000100_0.html", "plots/1000100_0.js")
    ]
    assert 'id="decomposition"' in files[0].read_text()
    assert sum(file.stat().st_size for file in files) < 60_000


def test_a_source_keeps_an_address_that_leads_to_its_newest_page(site):
    for source_id, version in (("3000100_0", "2.0"), ("3000200_0", "1.0")):
        page = f"{version}/sources/{source_id}.html"
        assert f"url=../releases/{page}" in (site / f"sources/{source_id}.html").read_text()
        assert (
            f"url=../../{page}" in (site / f"releases/latest/sources/{source_id}.html").read_text()
        )


def test_the_root_pages_downloads_are_found_without_an_address(tmp_path, manual_cache):
    site = publish_site(tmp_path / "s", "1", catalogs()[0], cache=manual_cache, licence="CC BY 4.0")
    for folder in (site, site / "releases/1"):
        text = re.search(r'ld\+json">(.*?)</script>', (folder / "index.html").read_text())[1]
        dataset = json.loads(text)
        assert [(folder / d["contentUrl"]).is_file() for d in dataset["distribution"]] == [True] * 4
        assert dataset["license"] == "https://spdx.org/licenses/CC-BY-4.0"


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [(0.1234, 0.0123, "0.123 ± 0.012"), (0.02, 0.01, "< 0.050"), (-0.5, 0.1, "< 0.30")],
)
def test_a_value_under_three_sigma_is_a_limit_but_a_silicate_strength_never(value, error, text):
    values = {"ew_6_2_local": value, "ew_6_2_local_err": error, "s_9_7": -0.1, "s_9_7_err": 0.2}
    figures = observables_shown(Observables(values=values)).figures
    assert [shown for _, shown in figures] == [text, "−0.10 ± 0.20"]


def test_json_holds_the_published_rows(site):
    entries, release = catalogs()[1].entries, site / "releases/2.0"
    assert json.loads((release / "catalog.json").read_text())["sources"] == [*map(row, entries)]
    record = json.loads((release / "sources/1000100_0.json").read_text())
    assert record.items() >= row(entries[0]).items()
    assert record["literature"][0]["z"] == 0.00582
    assert all((release / path).is_file() for path in record["files"].values())


def test_dataset_markup_and_sitemap(site):
    text = re.search(r'ld\+json">(.*?)</script>', (site / "index.html").read_text())[1]
    dataset = json.loads(text)
    assert (dataset["@type"], dataset["version"]) == ("Dataset", "2.0")
    downloads = {item["contentUrl"] for item in dataset["distribution"]}
    assert "https://example.org/a/releases/2.0/catalog.fits" in downloads
    listed = {item[0].text for item in ElementTree.parse(site / "sitemap.xml").getroot()}
    assert "https://example.org/a/releases/2.0/sources/1000100_0.html" in listed
    assert all((site / url.removeprefix("https://example.org/a/")).exists() for url in listed)


def test_a_long_sitemap_is_split(monkeypatch):
    monkeypatch.setattr(markup, "SITEMAP_LIMIT", 2)
    files = markup.sitemaps("https://example.org/", ["a", "b", "c"])
    sizes = {name: len(ElementTree.fromstring(text)) for name, text in files.items()}
    assert sizes == {"sitemap.xml": 2, "sitemap-1.xml": 2, "sitemap-2.xml": 1}


def test_the_plain_list_is_paged(monkeypatch, tmp_path, manual_cache):
    monkeypatch.setattr(release_pages, "LIST_PAGE_SIZE", 3)
    site = publish_site(tmp_path / "s", None, catalogs()[0], cache=manual_cache)
    lists = [(site / f"releases/draft/list/{number}.html").read_bytes() for number in (1, 2, 3)]
    assert [page.count(b'href="../sources/') for page in lists] == [3, 3, 1]
    assert b'href="3.html"' in lists[0]


def test_the_changes_page_gives_causes_and_links_into_the_right_release(site):
    text = (site / "releases/2.0/changes.html").read_text()
    assert 'href="../../releases/1.0/sources/3000200_0.html">Leaver' in text
    assert re.search(r'href="sources/3000100_0.html">=Mover.*2\.2.*the literature', text)
    assert "first release" in (site / "releases/1.0/changes.html").read_text()


@pytest.mark.parametrize("tool", ["astropy", "pandas"])
def test_the_loading_lines_run(site, monkeypatch, tool):
    monkeypatch.chdir(site / "releases/2.0")
    scope = {}
    exec(recipes(INFO)[tool], scope)
    assert list(scope["catalog"]["id"]) == [entry.source.id for entry in catalogs()[1].entries]


def test_external_links_encode_names():
    links = dict(external_links(catalogs()[0].entries[2]))
    assert links["NED"].endswith("objname=PG%200026%2B129")
    assert "Coord=7.307000%20%2B13.268000" in links["SIMBAD"]
    assert links["CASSIS 1000300_0"].endswith("aorkey=1000300&ptg=0")


@pytest.mark.parametrize("flux", [np.zeros(100), -np.ones(100), np.linspace(-1, 1, 100)])
def test_a_thumbnail_is_blank_where_there_is_no_data(flux):
    letters = thumbnail(Spectrum(np.geomspace(5.3, 14, 100), flux))
    assert re.fullmatch(r"[0-o]{36} {36}", letters)

"""The life of a site: render, amend, withdraw, archive and restore, in both release formats."""

import json
import os
import shutil
import tarfile
from dataclasses import replace

import pytest

from ideos.builder.release.store import journal
from ideos.builder.runtime.cache import Cache
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.errors import IdeosError
from support.browser import browser, visit  # noqa: F401
from support.commands import ideos, tree
from support.released import unpack_released
from support.website import HOSTILE, catalogs, entry, observed, publish_site

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    monkeypatch.setattr(journal, "_flush", lambda _: None)


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    site = tmp_path_factory.mktemp("curate") / "site"
    for version, catalog in zip(("1.0", "2.0"), catalogs(), strict=True):
        publish_site(site, version, catalog, cache=Cache(), doi=f"10.5072/v{version}")
    return site


@pytest.fixture
def site(published, tmp_path):
    return shutil.copytree(published, tmp_path / "site")


@pytest.fixture
def old_site(tmp_path):
    return unpack_released(tmp_path / "old")[1]


@pytest.fixture(params=["site", "old_site"])
def either(request):
    return request.getfixturevalue(request.param)


def data(site, version):
    files = tree(site / "releases" / version)
    drawn = (".html", "-pages")
    return {p: c for p, c in files.items() if not p.endswith(drawn) and "scripts/" not in p}


def text(site, path):
    return (site / path).read_text(encoding="utf-8")


def listed(site, version):
    index = json.loads(text(site, "releases/index.json"))
    return index["latest"], next(r for r in index["releases"] if r["version"] == version)


def test_render_gives_what_the_build_gave_from_the_site_alone(site, tmp_path, monkeypatch):
    before = tree(site)
    monkeypatch.setenv("IDEOS_CACHE_DIR", str(tmp_path / "empty"))
    for page in site.rglob("*.html"):
        page.unlink()
    for folder in ("assets", "manual", "releases/1.0/scripts"):
        shutil.rmtree(site / folder)
    assert "those of 1.0, 2.0 were redrawn" in ideos("render", site).stdout
    assert tree(site) == before
    assert "up to date" in ideos("render", site).stdout


def test_a_project_brings_a_new_look_which_the_site_then_keeps(site, tmp_path):
    before, project = data(site, "1.0"), tmp_path / "project"
    (project / "look").mkdir(parents=True)
    (project / "look/source-data.html").write_text("<p>Ours: {{ source.id }}</p>")
    (project / "logo.png").write_bytes(b"logo")
    (project / "ideos.toml").write_text(
        'title = "Mended"\n[site]\nurl = "https://example.org/b"\nlogo = "logo.png"\n'
        'templates = "look"'
    )
    ideos("render", site, "--project", project)
    page = text(site, "releases/1.0/sources/1000100_0.html")
    assert all(part in page for part in ("<span>Mended", "logo.png", "Ours: 1000100_0"))
    assert "https://example.org/b/releases/1.0/catalog.ecsv" in text(
        site, "releases/1.0/downloads.html"
    )
    assert "Test atlas (simulated data), release 2.0" in text(site, "index.html")  # as cited
    assert data(site, "1.0") == before
    shutil.rmtree(project)
    assert "up to date" in ideos("render", site).stdout
    ideos("check", site)


def test_render_does_not_pass_on_damage(site):
    (site / "releases/1.0/records.jsonl.gz").write_bytes(b"junk")
    before = tree(site)
    assert "records.jsonl.gz: does not match" in ideos("render", site, status=1).stderr
    assert tree(site) == before
    assert "were not redrawn" in ideos("release", "withdraw", site, "1.0", "--reason", "x").stderr


def test_format_1_keeps_every_byte_whatever_is_said_of_it(old_site, visit):  # noqa: F811
    before = [tree(old_site / "releases" / version) for version in ("1.0", "2.0", "draft")]
    assert "1.0, 2.0, draft are of format 1" in ideos("render", old_site).stdout
    ideos("release", "amend", old_site, "1.0", "--doi", "10.5072/late", "--note", HOSTILE)
    ideos("release", "withdraw", old_site, "2.0", "--reason", "Wrong.")
    assert [tree(old_site / "releases" / version) for version in ("1.0", "2.0", "draft")] == before
    assert "doi:10.5072/late" in text(old_site, "index.html")
    ideos("check", old_site)

    page = visit(f"{old_site.as_uri()}/releases/2.0/downloads.html")
    assert page.inner_text(".standing") == "Withdrawn on 2023-11-14. Wrong."
    assert "newer release" not in page.inner_text("header")
    page.goto(f"{old_site.as_uri()}/releases/1.0/downloads.html")
    assert page.locator(".standing").all_inner_texts() == [
        f"Erratum, 2023-11-14. {HOSTILE}",
        "DOI. Cite this release as doi:10.5072/late.",
    ]


def test_an_amendment_shows_everywhere_but_in_the_data(site):
    before = data(site, "2.0")
    for _ in range(2):
        ideos(
            "release", "amend", site, "2.0", "--doi", "https://doi.org/10.5072/B", "--note", HOSTILE
        )
    for page in ("index.html", "releases/index.html", "releases/2.0/sources/1000100_0.html"):
        assert "doi:10.5072/B" in text(site, page)
        assert "Erratum, 2023-11-14.</strong> &lt;/script&gt;" in text(site, page)
    assert "doi = {10.5072/B}" in text(site, "index.html")
    _, release = listed(site, "2.0")
    assert (release["doi"], release["notes"]) == (
        "10.5072/B",
        [{"date": "2023-11-14", "text": HOSTILE}],
    )
    assert "DOI: 10.5072/v1.0 → 10.5072/B." in ideos("diff", "1.0", "2.0", "--site", site).stdout
    assert data(site, "2.0") == before
    ideos("check", site)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("amend 2.0 --doi 10.5072/V1.0", "is that of release 1.0"),
        ("amend 2.0 --doi zenodo", "expected one such as"),
        ("amend 3.0 --note x", "no such release; the site has 1.0, 2.0"),
        ("withdraw draft --reason x", "a draft is simply built again"),
        ("withdraw 2.0 --reason=", "--reason: expected some text"),
        ("archive 1.0 --to {site}/a.tar.gz", "lies in the site"),
        ("archive 1.0 --to {site}/../mine.tar.gz", "exists already"),
        ("restore {site}/../mine.tar.gz", "is no .tar.gz"),
    ],
)
def test_a_mistake_changes_nothing(site, words, message):
    (site.parent / "mine.tar.gz").write_text("mine")
    before, (command, *rest) = tree(site.parent), words.format(site=site).split()
    assert message in ideos("release", command, site, *rest, status=1).stderr
    assert tree(site.parent) == before


def test_withdrawal_moves_latest_back_and_keeps_the_name_for_ever(site):
    before = data(site, "2.0")
    assert (
        "The latest is 1.0" in ideos("release", "withdraw", site, "2.0", "--reason", "Bad").stdout
    )
    latest, release = listed(site, "2.0")
    assert (latest, release["withdrawn"]["text"]) == ("1.0", "Bad")
    assert data(site, "2.0") == before
    assert text(site, "releases/latest/catalog.csv") == text(site, "releases/1.0/catalog.csv")
    assert "Release 1.0 ·" in text(site, "index.html")
    assert "releases/1.0/" in text(site, "sources/3000100_0.html")
    for page in ("releases/index.html", "releases/2.0/sources/3000100_0.html"):
        assert "Withdrawn on 2023-11-14.</strong> Bad" in text(site, page)
    assert "2.0: 7 sources (simulated), withdrawn" in ideos("check", site).stdout

    shutil.rmtree(site / "releases/2.0")
    ideos("render", site)
    ideos("check", site)
    with pytest.raises(IdeosError, match="was withdrawn before its folder was deleted"):
        publish_site(site, "2.0", catalogs()[0], cache=Cache())
    ideos("release", "withdraw", site, "1.0", "--reason", "Also")
    assert listed(site, "1.0")[0] is None
    assert not (site / "releases/latest").exists()
    ideos("check", site)


def test_a_deleted_release_no_longer_breaks_the_check(either):
    shutil.rmtree(either / "releases/1.0")
    assert "run `ideos render`" in ideos("check", either, status=1).stdout
    ideos("render", either)
    ideos("check", either)


def test_a_merged_source_leads_to_the_one_that_it_joined(site):
    kept, joined = catalogs()[1].entries[:2]
    observations = kept.source.observations + joined.source.observations
    merged = replace(kept, source=replace(kept.source, observations=observations))
    publish_site(site, "3.0", Catalog((merged,)), cache=Cache())
    assert "url=../releases/3.0/sources/1000100_0.html" in text(site, "sources/1000200_0.html")


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_an_archive_comes_back_byte_for_byte(either, tmp_path, version):
    site, file = either, tmp_path / "deposit" / "a.tar.gz"
    before, changes = tree(site / "releases" / version), ideos("diff", "1.0", "2.0", "--site", site)
    for _ in range(2):
        ideos("release", "archive", site, version, "--to", file)
    left = tree(site / "releases" / version)
    assert "spectra.fits" not in left
    assert {path for path in before if path.endswith(".html")} <= left.keys()
    assert left["catalog.fits"] == before["catalog.fits"]
    assert all(file["path"] in left for file in listed(site, version)[1]["files"])
    assert ", archived" in ideos("check", site).stdout
    assert ideos("diff", "1.0", "2.0", "--site", site).stdout == changes.stdout
    with tarfile.open(file) as archive:
        top = f"release-{version}/releases/{version}/"
        assert {
            m.name.removeprefix(top): archive.extractfile(m).read()
            for m in archive
            if top in m.name
        } == before

    ideos("render", site)
    ideos("release", "restore", site, file)
    assert tree(site / "releases" / version) == before
    ideos("check", site)


def test_an_archived_release_is_searched_and_leads_to_its_deposit(either, tmp_path, visit):  # noqa: F811
    ideos("release", "archive", either, "1.0", "--to", tmp_path / "a.tar.gz")
    ideos("release", "amend", either, "1.0", "--doi", "10.5072/deposit")
    page = visit(f"{either.as_uri()}/releases/1.0/catalog.html#q=1000")
    page.click("#results tbody a")
    link = page.get_by_role("link", name="The deposit")
    assert link.get_attribute("href") == "https://doi.org/10.5072/deposit"
    assert 'href="../../../sources/1000' in page.content()
    ideos("release", "restore", either, tmp_path / "a.tar.gz")
    assert listed(either, "1.0")[1]["doi"] == "10.5072/deposit"
    ideos("check", either)


def test_a_restored_release_shows_what_was_said_meanwhile(site, tmp_path):
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "a.tar.gz")
    ideos("release", "withdraw", site, "1.0", "--reason", "Bad")
    ideos("release", "restore", site, tmp_path / "a.tar.gz")
    assert "</strong> Bad" in text(site, "releases/1.0/sources/1000100_0.html")


def test_a_lost_site_is_made_again_from_its_archives(site, tmp_path):
    before = [tree(site / "releases" / version) for version in ("1.0", "2.0")]
    for version in ("2.0", "1.0"):
        ideos("release", "archive", site, version, "--to", tmp_path / f"{version}.tar.gz")
        ideos("release", "restore", tmp_path / "new", tmp_path / f"{version}.tar.gz")
        ideos("check", tmp_path / "new")
    assert [tree(tmp_path / "new/releases" / version) for version in ("1.0", "2.0")] == before


def test_damaged_and_foreign_archives_are_refused(site, old_site, tmp_path):
    ideos("release", "archive", old_site, "1.0", "--to", tmp_path / "other.tar.gz")
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "a.tar.gz")
    content, before = (tmp_path / "a.tar.gz").read_bytes(), tree(site)
    (tmp_path / "cut.tar.gz").write_bytes(content[:-4])
    (tmp_path / "flipped.tar.gz").write_bytes(content[:90_000] + b"junk" + content[90_004:])
    with tarfile.open(tmp_path / "escape.tar.gz", "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("release-1.0/../../../../escaped"))
    causes = {"other": "did not publish", "cut": "damaged", "flipped": "damaged", "escape": "holds"}
    for name, cause in causes.items():
        assert (
            cause in ideos("release", "restore", site, tmp_path / f"{name}.tar.gz", status=1).stderr
        )
    assert tree(site) == before


def test_a_damaged_release_is_not_archived(site, tmp_path):
    (site / "releases/1.0/spectra/1000100_0.fits").write_text("junk")
    result = ideos("release", "archive", site, "1.0", "--to", tmp_path / "a.tar.gz", status=1)
    assert "1000100_0.fits: does not match" in result.stderr
    assert list(tmp_path.glob("*.gz*")) == []


def test_nothing_is_removed_unless_the_archive_reads_back(site, tmp_path, monkeypatch):
    before = tree(site)
    monkeypatch.setattr("os.fsync", lambda descriptor: os.ftruncate(descriptor, 9999))
    ideos("release", "archive", site, "1.0", "--to", tmp_path / "a.tar.gz", status=1)
    assert (tree(site), list(tmp_path.glob("*.gz*"))) == (before, [])


def test_at_most_8_kb_of_each_source_remain(tmp_path):
    def remaining(count):
        site = tmp_path / str(count)
        for version, z in (("1", 0.1), ("2", 0.2)):  # every source changes
            one = observed(entry("1_0", "2MASX J01530052-1344192", z, known=z))
            sources = (replace(one.source, id=f"{14191360 + n}_0") for n in range(count))
            entries = tuple(replace(one, source=source) for source in sources)
            publish_site(
                site, version, Catalog(entries), cache=Cache(), doi="10.5072/zenodo.1234567"
            )
        ideos("release", "archive", site, "2", "--to", tmp_path / f"{count}.tar.gz")
        return sum(map(len, tree(site / "releases/2").values()))

    assert (remaining(21) - remaining(1)) / 20 <= 8000

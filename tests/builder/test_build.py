import json
import shutil
import time
from dataclasses import replace

import pytest
from astropy.table import Table

from ideos.builder.build import build_site
from ideos.builder.guards import Guards
from ideos.builder.process.inventory import take_inventory
from ideos.builder.process.sample import make_sample
from ideos.builder.project.project import load_project
from ideos.builder.release import write
from ideos.builder.release.store import sizes, transaction
from ideos.builder.runtime.cache import Cache, Runner
from ideos.builder.runtime.workers import parallel_map
from ideos.builder.site import source_page
from ideos.pipeline.fit.library import load_library
from support.commands import add_spectrum, ideos, small_project, started, tree

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("IDEOS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    return tmp_path / "cache"


@pytest.fixture
def project(tmp_path):
    return small_project(tmp_path / "project")


@pytest.fixture
def site(tmp_path):
    return tmp_path / "site"


def build(project, site, **options):
    return build_site(load_project(project), site, **options)


def catalog(site, version="draft", name="catalog"):
    return Table.read(site / "releases" / version / f"{name}.ecsv")


def decide(project, source_id, z):
    (project / "decisions").mkdir(exist_ok=True)
    (project / "decisions" / "a.csv").write_text(f"id,reviewer,z\n{source_id},Reviewer A,{z}\n")


def test_a_build_measures_publishes_and_leaves_the_input_alone(project, site):
    before = tree(project)
    result = ideos("build", project, "--out", site, "--release", "1.0")
    assert "Release 1.0 published: 3 simulated sources" in result.stdout
    assert str(site / "index.html") in result.stdout.splitlines()[-1]
    assert list(catalog(site, "1.0")["z_final"]) == pytest.approx([0.05, 0.1, 0.15], abs=0.003)
    assert tree(project) == before
    assert not any(str(site.parent).encode() in content for content in tree(site).values())
    ideos("check", site)


def test_bad_files_cost_only_themselves_unless_strict(project, site):
    (project / "spectra" / "page.fits").write_text("<html><body>503</body></html>")
    (project / "spectra" / "empty.fits").touch()
    refusal = ideos("build", project, "--out", site, "--strict", status=1)
    assert "empty.fits: the file is empty" in refusal.stderr
    assert not site.exists()
    for _ in range(2):
        result = ideos("build", project, "--out", site)
        assert "Left out: empty.fits: the file is empty" in result.stderr
    assert len(catalog(site)) == 3
    assert list(catalog(site, name="exclusions")["file"]) == ["empty.fits", "page.fits"]
    ideos("build", project, "--out", site, "--strict", status=1)


def test_strict_accepts_what_the_settings_exclude(project, site):
    (project / "ideos.toml").write_text("[selection]\nexclude = ['1001_0']")
    ideos("build", project, "--out", site, "--strict")
    assert list(catalog(site)["id"]) == ["1000_0", "1002_0"]


def test_no_usable_spectrum_is_a_failure_with_the_causes(tmp_path, site):
    (tmp_path / "empty.fits").touch()
    result = ideos("build", tmp_path / "empty.fits", "--out", site, status=1)
    assert "no usable spectrum:\n  empty.fits: the file is empty" in result.stderr
    assert not site.exists()


def test_an_empty_folder_is_named(tmp_path, site):
    project = small_project(tmp_path, 0)
    (project / "spectra").mkdir()
    assert "spectra: holds no spectra" in ideos("build", project, "--out", site, status=1).stderr


def test_a_site_and_the_projects_files_among_the_spectra_are_not_inputs(project):
    folder = project / "spectra"
    decide(folder, "1000_0", 0.05)
    (folder / "review.html").write_text("<html>")
    build(folder, folder / "site", version="1")
    report = build(folder, folder / "site", version="2")
    assert (report.summary.counts.sources, report.exclusions) == (3, ())
    assert any("ideos.toml is not used" in warning for warning in report.warnings)


def test_a_site_may_not_hold_the_input_or_the_cache(project, cache):
    assert "with the input" in ideos("build", project, "--out", project, status=1).stderr
    assert "IDEOS_CACHE_DIR" in ideos("build", project, "--out", cache, status=1).stderr


def test_settings_that_fit_nothing_and_mixed_versions_are_reported(project, site):
    add_spectrum(project / "spectra", 3, cassis_version="6")
    (project / "ideos.toml").write_text("[selection]\nexclude = ['77']\n[stitching.88]")
    warnings = " ".join(build(project, site).warnings)
    assert "'77' matches no input" in warnings
    assert '[stitching."88"]: no source' in warnings
    assert "CASSIS versions: 6 (1 source), 7 (3 sources)" in warnings


def test_a_source_keeps_its_published_id_when_an_older_observation_arrives(project, site):
    build(project, site, version="1")
    add_spectrum(project / "spectra", 0, id="999_0", mjd=53000.0)
    build(project, site, version="2")
    assert list(catalog(site, "2")["id"]) == list(catalog(site, "1")["id"])
    build(project, site.with_name("fresh"))
    assert "999_0" in catalog(site.with_name("fresh"))["id"]


def test_an_unexpected_failure_names_its_source(project, site, monkeypatch):
    monkeypatch.setattr("ideos.builder.process.measuring.measure", lambda *_: 1 / 0)
    result = ideos("build", project, "--out", site, status=1)
    assert "ZeroDivisionError" in result.stderr
    assert "source 1000_0" in result.stderr


def test_an_unchanged_rerun_reads_no_spectrum_but_damage_is_repaired(project, site, monkeypatch):
    build(project, site, version="1")
    sound = tree(site)
    with monkeypatch.context() as patch:
        patch.setattr("ideos.builder.build.make_sample", None)
        assert build(project, site, version="1").outcome == "unchanged"
    (site / "releases/1/sources/1000_0.html").write_text("damaged")
    (site / "releases/1/spectra/1001_0.fits").unlink()
    assert build(project, site, version="1").outcome == "repaired"
    assert tree(site) == sound


def test_only_what_changed_is_fitted_and_written(project, site, monkeypatch):
    written, draw = [], source_page.render

    def spy(*arguments, row, **values):
        written.append(row["id"])
        return draw(*arguments, row=row, **values)

    def rebuild():
        written.clear()
        return build(project, site).fitted, written

    monkeypatch.setattr(source_page, "render", spy)
    # Among so few sources, each page would show every other as similar.
    monkeypatch.setattr(source_page, "neighbours", lambda records: [()] * len(records))
    assert rebuild() == (3, ["1000_0", "1001_0", "1002_0"])
    decide(project, "1001_0", 0.1)
    assert rebuild() == (0, ["1001_0"])
    assert catalog(site)["status"][1] == "VERIFIED"
    add_spectrum(project / "spectra", 3)
    assert rebuild() == (1, ["1002_0", "1003_0"])  # its neighbour gains a link
    (project / "ideos.toml").write_text("[stitching.1000_0]\nscales = { SL = 1.5 }")
    assert rebuild() == (1, ["1000_0"])
    (project / "ideos.toml").write_text("[method]\nz_max = 2")
    assert rebuild()[0] == 4


def test_a_changed_table_renews_only_the_sources_that_it_bears_on(project, site, monkeypatch):
    renewed, contribute = [], write.source_files

    def spy(entry, info):
        renewed.append(entry.source.id)
        return contribute(entry, info)

    def rebuild(*rows):
        renewed.clear()
        (project / "known.csv").write_text("\n".join(["id,z,z_type,reference", *rows]))
        build(project, site)
        return renewed

    monkeypatch.setattr(write, "source_files", spy)
    (project / "ideos.toml").write_text('[inputs]\nliterature = ["known.csv"]')
    assert rebuild("1000_0,0.3,SPEC,A") == ["1000_0", "1001_0", "1002_0"]
    assert rebuild("1000_0,0.3,SPEC,A", "1002_0,0.5,SPEC,B") == ["1002_0"]
    assert rebuild("1000_0,0.3,SPEC,C", "1002_0,0.5,SPEC,B") == ["1000_0"]
    assert rebuild("1000_0,0.3,SPEC,A") == ["1000_0", "1002_0"]
    monkeypatch.setenv("IDEOS_CACHE_DIR", str(site.with_name("empty")))
    build(project, site.with_name("cold"))
    assert tree(site) == tree(site.with_name("cold"))


def test_new_content_under_an_old_name_and_date_is_noticed(project, site, tmp_path):
    build(project, site)
    old = project / "spectra" / "1000_0.fits"
    new = add_spectrum(tmp_path / "other", 5)
    shutil.copystat(old, new)
    shutil.copy2(new, old)
    assert build(project, site).fitted == 1
    assert "1005_0" in catalog(site)["id"]


def test_another_library_refits_everything(project, site, tmp_path):
    build(project, site)
    library = load_library()
    (project / "mine.npz").write_bytes(replace(library, name="mine").to_bytes())
    (project / "ideos.toml").write_text("[method]\nlibrary = 'mine.npz'")
    assert build(project, site).fitted == 3
    manifest = json.loads((site / "releases/draft/manifest.json").read_text())
    assert manifest["library_sha256"] != library.digest


def test_cached_corrupted_and_uncached_builds_equal_a_cold_one(project, site, cache, monkeypatch):
    build(project, site)
    decide(project, "1001_0", 0.1)
    add_spectrum(project / "spectra", 3)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    build(project, site)

    for entry in [path for path in cache.rglob("*") if path.is_file()]:
        entry.write_bytes(entry.read_bytes()[:-9] + b"corrupted")
    assert build(project, site.with_name("corrupted")).fitted == 4
    monkeypatch.setenv("IDEOS_CACHE_DIR", str(project / "ideos.toml" / "impossible"))
    assert "Nothing can be cached" in build(project, site.with_name("cold")).warnings[-1]
    assert tree(site) == tree(site.with_name("cold")) == tree(site.with_name("corrupted"))


def eager(function, items, jobs, description, *, serial_below):
    return parallel_map(function, items, jobs, description)


def test_workers_give_the_same_bytes(project, site, cache, monkeypatch):
    build(project, site, version="1", jobs=1)
    shutil.rmtree(cache / "entries")
    monkeypatch.setattr("ideos.builder.runtime.cache.parallel_map", eager)
    monkeypatch.setattr(transaction, "parallel_map", eager)
    monkeypatch.setattr("ideos.builder.runtime.cache.MANY_SOURCES", 1)
    assert build(project, site.with_name("parallel"), version="1", jobs=2).fitted == 3
    assert tree(site) == tree(site.with_name("parallel"))


def test_pages_that_workers_wrote_are_reused(project, site, monkeypatch):
    monkeypatch.setattr(source_page, "neighbours", lambda records: [()] * len(records))
    monkeypatch.setattr(transaction, "parallel_map", eager)
    build(project, site, jobs=2)
    kept = site.with_name("kept")
    kept.hardlink_to(site / "releases/draft/sources/1002_0.html")
    decide(project, "1001_0", 0.1)
    assert build(project, site, jobs=2).outcome == "published"
    assert kept.samefile(site / "releases/draft/sources/1002_0.html")


def test_a_draft_does_not_reuse_a_file_that_was_changed(project, site):
    build(project, site)
    page = site / "releases/draft/sources/1002_0.html"
    page.write_bytes(page.read_bytes().swapcase())
    (site / "sources/1001_0.html").unlink()
    decide(project, "1000_0", 0.05)
    build(project, site)
    ideos("check", site)
    assert (site / "sources/1001_0.html").exists()


def test_any_one_stage_may_be_missing_from_the_cache(project, site, cache):
    decide(project, "1001_0", 0.1)
    build(project, site.with_name("cold"))
    whole = tree(site.with_name("cold"))
    kinds = (b"Observation", b"Source", b"Redshift", b"Observables", b"Stamp")
    for kind in kinds:
        lost = [path for path in cache.glob("entries/*/*") if kind in path.read_bytes()[:200]]
        assert lost, kind
        for entry in lost:
            entry.unlink()
        build(project, site.with_name(kind.decode()))
        assert tree(site.with_name(kind.decode())) == whole


def test_a_file_that_changes_under_a_build_is_not_cached_as_the_old_one(project, tmp_path):
    loaded, runner = load_project(project), Runner(1, Cache(tmp_path / "own"))
    inventory, file = take_inventory([loaded]), project / "spectra" / "1000_0.fits"
    original = file.read_bytes()
    shutil.copy(add_spectrum(tmp_path / "other", 5), file)
    assert make_sample(inventory, loaded.settings, runner).sources[-1].id == "1005_0"
    file.write_bytes(original)
    assert make_sample(inventory, loaded.settings, runner).sources[0].id == "1000_0"


def test_a_killed_build_resumes_from_the_cache(tmp_path, site, cache):
    count = 25
    project = small_project(tmp_path / "larger", count)
    with started("build", project, "--out", site, "--release", "1", "--jobs", 1) as process:
        # Each source has an entry when read, another when stitched and a third when fitted.
        while len(list(cache.glob("entries/*/*"))) < 2 * count + 3 and process.poll() is None:
            time.sleep(0.002)
    assert build(project, site, version="1").fitted < count
    ideos("check", site)


def test_the_real_cassis_files_build(shared_data, site):
    result = ideos("build", shared_data / "cassis", "--out", site, "--release", "1.0")
    table = catalog(site, "1.0")
    assert list(table["id"]) == ["10450944_0", "14191360_0", "14203136_0"]
    assert (table["name"][1], round(table["ra"][1], 3)) == ("PG 1011-040", 153.586)
    assert sorted(table["z_ned"]) == [0.058314, 0.06196, 0.4333]
    assert result.stderr.count("high-resolution") == 2
    ideos("check", site)


def test_the_reference_sample_builds(shared_data, site):
    ideos(
        "build",
        shared_data / "reference/sources.csv",
        "--out",
        site,
        "--release",
        "1.0",
        "--strict",
    )
    table = catalog(site, "1.0")
    assert table.to_pandas()[["id", "z_ned", "z_post"]].count().tolist() == [307] * 3
    ideos("check", site)


def test_a_source_table_steers_the_build_and_is_in_its_provenance(project, site):
    table = project / "sources.csv"
    for z, status in ((0.05, "CONFIRMED"), (0.9, "UNCERTAIN")):
        table.write_text(f"id,file,z,ztype\nMine,spectra/1000_0.fits,{z},SPEC\n")
        build(table, site)
        assert (catalog(site)["id"][0], catalog(site)["status"][0]) == ("Mine", status)
    manifest = json.loads((site / "releases/draft/manifest.json").read_text())
    assert set(manifest["inputs"]) == {"sources.csv", "spectra/1000_0.fits"}


def test_two_builds_on_one_day_give_the_same_bytes_anywhere(project, tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    by_day = {}
    for name in "abc":  # midnight can come between two of them, but not twice
        monkeypatch.setenv("IDEOS_CACHE_DIR", str(tmp_path / name / "cache"))
        copy = shutil.copytree(project, tmp_path / name / "input", copy_function=shutil.copy)
        day = build(copy, tmp_path / name / "site", version="1").summary.info.date
        if day in by_day:
            break
        by_day[day] = tree(tmp_path / name / "site")
    assert name != "a"
    assert tree(tmp_path / name / "site") == by_day[day]


def test_the_page_to_open_is_that_of_what_was_built(project, site):
    def page(*options):
        return ideos("build", project, "--out", site, *options).stdout.splitlines()[-1].split()[1]

    assert page() == page("--release", "1") == str(site / "index.html")
    assert page() == page() == str(site / "releases/draft/index.html")


NAMED = "authors = ['Simulated team']\nlicence = 'CC0-1.0'\n"


def test_a_doi_is_one_releases_alone(project, site):
    (project / "ideos.toml").write_text(f"{NAMED}doi = '10.5072/a'")
    assert build(project, site, version="1").warnings == ()
    assert "is that of release 1; reserve a new one" in build(project, site).warnings[0]
    assert not any(b"10.5072/a" in content for content in tree(site / "releases/draft").values())
    assert build(project, site, version="1").warnings == ()

    before = tree(site)
    refusal = ideos("build", project, "--out", site, "--release", "2", "--strict", status=1)
    assert "--strict: nothing was published: doi: 10.5072/a is that of" in refusal.stderr
    assert tree(site) == before
    assert "It is left out" in build(project, site, version="2").warnings[0]
    assert not any(b"10.5072/a" in (site / "releases/2" / name).read_bytes() for name in CITING)
    assert build(project, site, version="2", guards=Guards(strict=True)).outcome == "unchanged"


CITING = ("catalog.ecsv", "CITATION.cff", "datacite.json", "manifest.json", "index.html")


def test_what_cannot_be_undone_is_said_before_the_release_is_written(project, site):
    build(project, site, version="1")
    assert "catalog (simulated data), release 1 (2023)<" in (site / "index.html").read_text()
    (site / "releases/1/qz.fits").write_text("damaged")
    add_spectrum(project / "spectra", 3, z=0.9)
    said = []

    def listen(sentence):
        assert not (site / "releases/2").exists()
        said.append(sentence)

    assert build(project, site, version="2", on_notice=listen).outcome == "published"
    assert len(said) == 3
    assert "names no authors or licence" in said[0]
    assert "1 unreviewed conflict over a redshift (1003_0)" in said[1]
    assert "Release 1 fails its checksums in 1 file" in said[2]


def test_a_dry_run_says_the_same_and_writes_nothing(project, site):
    result = ideos("build", project, "--out", site, "--release", "1", "--dry-run")
    assert "Release 1 would be published: 3 simulated sources" in result.stdout
    assert "no authors or licence" in result.stderr
    assert not site.exists()
    assert build(project, site, version="1").outcome == "published"
    before = tree(site)
    add_spectrum(project / "spectra", 3)
    assert "since 1: added 1." in ideos("build", project, "--out", site, "--dry-run").stdout
    ideos("build", project, "--out", site, "--release", "1", "--dry-run", status=1)
    assert tree(site) == before


def test_the_newest_release_may_be_deleted_and_built_again(project, site):
    (project / "ideos.toml").write_text(NAMED)
    build(project, site, version="1")
    shutil.rmtree(site / "releases/1")
    add_spectrum(project / "spectra", 3)
    (warning,) = build(project, site, version="1").warnings
    assert "its folder has been deleted" in warning
    ideos("check", site)


def test_a_release_is_still_reproduced_after_it_was_retitled_amended_or_archived(project, site):
    build(project, site, version="1")
    (project / "ideos.toml").write_text(
        "title = 'New'\ndoi = '10.5072/a'\n[site]\nurl = 'https://example.org'"
    )
    ideos("render", site, "--project", project)
    ideos("release", "amend", site, "1", "--doi", "10.5072/a")
    assert build(project, site, version="1").outcome == "unchanged"
    ideos("release", "archive", site, "1", "--to", site.with_name("1.tar.gz"))
    assert "is archived" in build(project, site, version="1").warnings[0]
    add_spectrum(project / "spectra", 3)
    assert (
        "other inputs" in ideos("build", project, "--out", site, "--release", "1", status=1).stderr
    )


def test_a_site_or_file_that_grows_too_large_is_announced(project, site, monkeypatch):
    (project / "ideos.toml").write_text(NAMED)
    build(project, site, version="1")
    monkeypatch.setattr(sizes, "LARGEST_SITE", sum(map(len, tree(site).values())) + 1000)
    monkeypatch.setattr(sizes, "LARGEST_FILE", 1_000_000)
    total, file = build(project, site, version="2", dry_run=True).warnings
    assert (
        f"GitHub Pages allows. Archive an older release with `ideos release archive {site} 1"
        in total
    )
    assert "bokeh.min.js will take 1 MB, over" in file


def test_observables_follow_the_adopted_redshift_and_can_be_turned_off(project, site):
    build(project, site, version="1")
    decide(project, "1001_0", 0.7)
    build(project, site)
    before, after = (catalog(site, version, "observables") for version in ("1", "draft"))
    assert list(after["z_used"]) == list(catalog(site)["z_final"])
    assert list(before["pah_6_2"] == after["pah_6_2"]) == [True, False, True]
    assert "observables: z_used" in ideos("diff", "1", "draft", "--site", site).stdout
    assert "file: observables.dat" in (site / "releases/1/ReadMe").read_text()
    (project / "ideos.toml").write_text("[observables]\nenabled = false")
    build(project, site)
    assert list(site.glob("releases/draft/**/observables.*")) == []
    assert "Table removed: observables." in (site / "releases/draft/changes.html").read_text()
    ideos("check", site)


def test_a_stitching_section_follows_a_source_whatever_its_id(project, site):
    build(project, site, version="1")
    add_spectrum(project / "spectra", 0, id="999_0", mjd=53000.0)
    (project / "ideos.toml").write_text("[stitching.1000_0]\nscales = { SL = 1.5 }")
    build(project, site)
    # Like `ideos review`, this build does not know the published ids.
    assert build(project, site.with_name("fresh")).warnings == ()
    published = Table.read(site / "releases/draft/spectra/1000_0.fits")
    unaware = Table.read(site.with_name("fresh") / "releases/draft/spectra/999_0.fits")
    assert list(unaware["flux"]) == list(published["flux"])


def test_a_listed_source_keeps_its_other_names_and_gets_a_fit_at_its_own_redshift(project, site):
    add_spectrum(project / "spectra", 3, id="14191360_1", name="SIM header")
    table = project / "sources.csv"
    table.write_text(
        "id,file,name,z,ztype,aliases\n"
        "Mine,spectra/14191360_1.fits,SIM table,0.9,SPEC,A 1; B 2;a1\n"
    )
    build(table, site)
    script = (site / "releases/draft/scripts/catalog.js").read_text()
    assert '"aliases":[["A 1","B 2","SIM header","14191360_1","14191360"' in script
    assert "aorkey=14191360" in (site / "releases/draft/sources/Mine.html").read_text()
    plots = json.loads(
        (site / "releases/draft/plots/Mine.js").read_text().partition("Plot=")[2][:-2]
    )
    assert plots["models"][0]["z"] == pytest.approx(0.9)

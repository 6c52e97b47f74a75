import csv
import re

import pytest
from click.testing import CliRunner

from ideos.builder.cli import main
from support.browser import browser, visit  # noqa: F401
from support.simulated import simulated_header, write_cassis_file

pytestmark = pytest.mark.slow


def ideos(*arguments, status=0):
    result = CliRunner().invoke(main, [*map(str, arguments), "--jobs", "1"])
    assert result.exit_code == status, result.output
    return result.output


def write_spectrum(folder, number, z_header, seed=0):
    header = simulated_header(f"{number}_0", ra=10.0 * number, z=z_header)
    write_cassis_file(folder, header, z=0.2, snr=30, seed=seed)


@pytest.fixture
def spectra(tmp_path):
    """Three galaxies at z = 0.2, of which the literature has two wrong."""
    for number, z in enumerate((0.2, 0.9, 1.3), start=1):
        write_spectrum(tmp_path / "spectra", number, z)
    return tmp_path / "spectra"


def built(spectra):
    output = ideos("build", spectra, "--out", spectra.parent / "site", "--strict")
    with (spectra.parent / "site/releases/draft/catalog.csv").open(encoding="utf-8-sig") as file:
        return output, {row["id"]: row for row in csv.DictReader(file)}


def test_an_empty_queue_points_to_the_other_sources(tmp_path):
    write_spectrum(tmp_path, 1, 0.2)
    assert "0 of 1.\nTo inspect the others, add --all" in ideos("review", tmp_path)


def test_the_round_trip(spectra, visit):  # noqa: F811
    output = ideos("review", spectra)
    assert "2 of 3" in output
    page = visit(re.search(r"file://\S+", output)[0])
    page.fill("#reviewer", "Reviewer A")
    for source_id, key in (("2_0", "Enter"), ("3_0", "i")):
        page.fill("#search", source_id)
        page.keyboard.press("Enter")
        page.keyboard.press(key)
    with page.expect_download() as download:
        page.keyboard.press("e")
    download.value.save_as(spectra / "decisions" / download.value.suggested_filename)

    _, rows = built(spectra)
    assert (rows["2_0"]["status"], rows["2_0"]["z_source"]) == ("VERIFIED", "zIRS")
    assert float(rows["2_0"]["z_final"]) == pytest.approx(0.2, abs=0.003)
    assert (rows["3_0"]["rule"], float(rows["3_0"]["z_final"])) == ("conflict", 1.3)
    assert "1 of 3." in ideos("review", spectra)

    write_spectrum(spectra, 2, 0.9, seed=1)
    (spectra / "decisions/b.csv").write_text("id,reviewer,z\n3_0,Reviewer B,0.2\n")
    output, rows = built(spectra)
    assert rows["2_0"]["status"] == "VERIFIED" and "review_stale" in rows["2_0"]["flags"]
    assert "Reviewers disagree on 3_0" in output
    ideos("review", spectra)
    page.reload()
    assert page.locator("#queue small").all_inner_texts() == [
        "Reviewers disagree",
        "Spectrum changed",
    ]


def test_out_never_replaces_somebody_elses_file(spectra, tmp_path):
    (tmp_path / "notes.html").write_text("mine")
    assert "not a review page" in ideos(
        "review", spectra, "--out", tmp_path / "notes.html", status=1
    )
    assert (tmp_path / "notes.html").read_text() == "mine"
    ideos("review", spectra, "--all", "--out", tmp_path / "pages")
    assert '"id":"1_0"' in (tmp_path / "pages/review.html").read_text(encoding="utf-8")

"""The review page in Chromium, opened from a file as a curator would."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ideos.builder.review.page import review_page, review_queue
from ideos.builder.review.payload import MOST_PIXELS, source_payload
from ideos.pipeline.catalog.assess import AssessOptions, assess
from ideos.pipeline.catalog.evidence import Evidence
from ideos.pipeline.core.spectrum import Spectrum
from ideos.pipeline.fit.result import Curves, Model, Redshift
from ideos.pipeline.verify.decisions import read_decisions
from support.assessed import candidate, fit
from support.browser import browser, serious_violations, visit  # noqa: F401
from support.simulated import simulated_source

pytestmark = pytest.mark.slow

HOSTILE = "</script><img src=x onerror=alert(1)>"
SOURCE = simulated_source(z=0.2, z_header=0.9)
GRID = np.linspace(0, 1, 800)
FIT = replace(
    fit(0.2, 0.3, peaks=[0.5, 1.5]),
    snr=20.0,
    models=(Model(0.2, "one line", SOURCE.spectrum.flux),),
    curves=Curves(0.0, 0.002, GRID, GRID[::-1]),
)


def template(name):
    rest = np.geomspace(1, 40, 2000)
    return rest, 1 + 50 * np.exp(-0.5 * (np.log(rest / 12.81) / 0.003) ** 2)


def entries(count=3, fits=None, **fields):
    """Sources at one spot with two candidates there, and so all in the queue."""
    sources = [replace(SOURCE, id=f"{n:03}", **fields) for n in range(count)]
    near = [candidate("NGC 1", 2, 0.9, origin="table"), candidate(HOSTILE, 4, origin="table")]
    return assess(sources, fits or [FIT] * count, Evidence(counterparts=near), AssessOptions())


@pytest.fixture
def write(tmp_path):
    def write_page(queue, filed=(), key="k"):
        html = review_page(
            queue, title=HOSTILE, project_key=key, advice="Keep it.", filed=filed, template=template
        )
        (tmp_path / "review.html").write_text(html, encoding="utf-8")
        return (tmp_path / "review.html").as_uri()

    return write_page


@pytest.fixture
def show(visit, write):  # noqa: F811
    def open_page(queue, **options):
        page = visit(write(queue), **options)
        page.fill("#reviewer", "Reviewer A")
        page.keyboard.press("Enter")
        return page

    return open_page


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def exported(page, folder):
    with page.expect_download() as download:
        page.click("#export")
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def template_peak(page):
    """The x of the highest point drawn in the template's colour."""
    return page.evaluate("""() => {
      const canvas = document.getElementById("spectrum");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      for (let i = 0; i < data.length; i += 4) {
        const [r, g, b, a] = data.subarray(i, i + 4);
        if (a > 200 && r > 190 && g > 70 && g < 110 && b < 30) return (i / 4) % canvas.width;
      }
    }""")


def test_the_queue_is_the_doubtful_ones_worst_first():
    sources = [replace(SOURCE, id=name) for name in "abc"]
    made = assess(sources, [fit(0.9), fit(0.2), fit(0.2, 0.001)], Evidence(), AssessOptions())
    assert [entry.source.id for entry in review_queue(made)] == ["c", "b"]
    assert [entry.source.id for entry in review_queue(made, everything=True)] == ["c", "b", "a"]


def test_a_finely_sampled_spectrum_is_averaged_down():
    wavelength = np.linspace(5, 38, 40_001)
    [entry] = entries(1, spectrum=Spectrum(wavelength, wavelength, wavelength))
    assert len(source_payload(entry)["spectrum"]["flux"]) <= MOST_PIXELS * 16 / 3


def test_keys_step_through_the_candidates_and_the_sources(show):
    page = show(entries())
    seen = []
    for key in ("ArrowRight", "ArrowRight", "4", "ArrowRight", "ArrowLeft", "Shift+ArrowRight"):
        press(page, key)
        seen.append(page.input_value("#z"))
    assert seen == ["0.9000", "0.5000", "1.5000", "0.2000", "1.5000", "1.5013"]
    press(page, "ArrowDown")
    assert page.inner_text("#facts").startswith("001") and page.input_value("#z") == "0.2000"


def test_dragging_moves_the_redshift_the_template_and_the_markers(show):
    page = show(entries())
    press(page, "f")
    box = page.locator("#spectrum").bounding_box()
    labels = {**box, "height": 40}
    before, markers = template_peak(page), page.screenshot(clip=labels)
    page.mouse.move(box["x"] + 300, box["y"] + 150)
    page.mouse.down()
    page.mouse.move(box["x"] + 380, box["y"] + 150, steps=3)
    assert template_peak(page) - before == pytest.approx(80, abs=4)
    assert page.screenshot(clip=labels) != markers
    page.mouse.up()
    per_pixel = (np.ptp(np.log(SOURCE.spectrum.wavelength)) + 0.03) / (box["width"] - 66)
    z = float(page.input_value("#z"))
    assert z == pytest.approx(1.2 * math.exp(80 * per_pixel) - 1, abs=0.002)
    page.click("#strip")
    assert float(page.input_value("#z")) > 1


def test_every_kind_of_decision_is_exported_as_it_was_made(show, tmp_path):
    page = show(entries())
    comment = '=1+1, "PAH"; é\n# second line'
    page.fill("#comment", comment)
    press(page, "Escape", "3", "Enter", "i", "c", "c", "o")
    path = exported(page, tmp_path)
    first, second, third = read_decisions(path)[1]
    assert (first.id, first.reviewer, first.z, first.comment) == ("000", "Reviewer A", 0.5, comment)
    assert first.fingerprint == SOURCE.fingerprint
    assert (second.z, second.inconclusive, second.comment) == (None, True, "")
    assert (third.z, third.inconclusive, third.counterpart) == (None, False, HOSTILE)
    assert "\"'=1+1" in path.read_text(encoding="utf-8")
    assert page.inner_text("#count") == "3 of 3 decided"


def test_nothing_is_recorded_without_a_name_or_with_a_mistyped_redshift(show):
    page = show(entries())
    page.fill("#z", "0.2.1")
    press(page, "Enter", "Enter")
    assert "Expected a redshift" in page.inner_text("#message")
    page.fill("#z", "0,25")
    page.fill("#reviewer", " ")
    page.click("#accept")
    assert page.inner_text("#count") == "0 of 3 decided"
    page.keyboard.type("Reviewer B")
    press(page, "Enter", "Enter")
    assert "z = 0.2500" in page.inner_text("#queue .done")


def test_undo_and_withdraw(show):
    page = show(entries())
    press(page, "2", "Enter", "u")
    assert (page.inner_text("#count"), page.input_value("#z")) == ("0 of 3 decided", "0.9000")
    press(page, "i", "ArrowUp")
    page.click("text=Withdraw")
    assert page.is_disabled("#export")


def test_work_survives_a_closed_tab_and_a_second_tab(show, tmp_path):
    page = show(entries())
    url, context = page.url, page.context
    press(page, "Enter", "2", "m")
    page.keyboard.type("half a thought")
    page.close()
    again, other = context.new_page(), context.new_page()
    again.goto(url)
    other.goto(url)
    fields = [again.input_value(f"#{name}") for name in ("reviewer", "z", "comment")]
    assert fields == ["Reviewer A", "0.9000", "half a thought"]
    press(other, "ArrowDown", "i")
    press(again, "Enter")
    again.wait_for_selector("text=3 of 3 decided")
    assert len(read_decisions(exported(again, tmp_path))[1]) == 3


def test_a_new_page_keeps_what_no_build_has_read_and_only_for_its_project(show, write, tmp_path):
    page = show(entries())
    press(page, "Enter", "i")
    read, _ = read_decisions(exported(page, tmp_path))[1]
    page.goto(write(entries(), key="another project"))
    assert page.is_disabled("#export")
    page.goto(write(entries(fingerprint="new"), filed=[read]))
    assert page.inner_text("#count") == "0 of 3 decided"
    assert [d.id for d in read_decisions(exported(page, tmp_path))[1]] == ["001"]


def test_a_browser_that_saves_nothing_says_so_and_still_exports(show, tmp_path):
    page = show(entries())
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    press(page, "Enter")
    assert page.is_visible("#storage-warning")
    assert len(read_decisions(exported(page, tmp_path))[1]) == 1


def test_seven_hundred_sources(show, tmp_path):
    page = show(entries(700))
    assert (tmp_path / "review.html").stat().st_size < 8_000_000
    press(page, "/", "6", "9", "9", "Enter", "i")
    assert page.locator("#queue li:visible").count() == 1
    page.fill("#search", "")
    page.click("text=To do")
    assert page.locator("#queue li:not([hidden])").count() == 699


def test_poor_sources_and_an_empty_queue_still_show(show):
    flat = Spectrum(np.array([5.0, 6.0, 30.0]), np.array([-1.0, 0.0, 0.0]))
    page = show(entries(1, [Redshift(z_max=4)], spectrum=flat, ra=None, dec=None))
    press(page, "l", "s", "f", "t", "c", "ArrowRight", "i")
    assert page.inner_text("#count") == "1 of 1 decided"
    assert show([]).is_visible("#empty")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_names_are_only_text_and_the_page_is_accessible(show, scheme):
    page = show(entries(name=HOSTILE), color_scheme=scheme)
    assert HOSTILE in page.inner_text("h1") and HOSTILE in page.inner_text("#candidates")
    assert page.locator("img").count() == 0 and page.is_visible("text=Simulated data")
    assert serious_violations(page) == []


def test_on_a_phone_a_long_queue_does_not_squash_the_controls(show):
    page = show(entries(40), viewport={"width": 390, "height": 700})
    for control in ("#search", "[data-show=open]", "#accept", "#suggestions button"):
        assert page.locator(control).first.bounding_box()["height"] >= 22, control
    assert page.locator("#progress").bounding_box()["width"] > 100
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_source_or_its_whole_programme_is_called_galactic_or_a_galaxy(show, tmp_path):
    page = show(entries(observations=(replace(SOURCE.observations[0], programme=179),)))
    press(page, "g")
    page.check("#whole-programme")
    press(page, "x")
    assert page.text_content("#count") == "3 of 3 decided"
    assert "Galactic · all of programme 179" in page.text_content("#recorded")
    decisions = read_decisions(exported(page, tmp_path))[1]
    assert [(d.id, d.galactic, d.z) for d in decisions] == [
        ("000", False, None),
        ("programme 179", True, None),
    ]

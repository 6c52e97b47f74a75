"""Draws the manual's pictures from simulated data: python docs/img/draw.py."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

import ideos
from ideos.pipeline.core.irs import SEGMENTS
from ideos.pipeline.simulate.galaxy import draw_galaxy
from ideos.pipeline.simulate.observe import observe

HERE = Path(__file__).parent
Z = 0.05


def save(figure: Figure, name: str) -> None:
    """Label a figure as simulated, and write it."""
    figure.suptitle("Simulated data", x=0.99, ha="right", fontsize=9, color="0.35")
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(HERE / name, dpi=110)
    compress(HERE / name)


def compress(picture: Path) -> None:
    """Reduce a picture to a palette, since every site carries a copy."""
    image = Image.open(picture).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        picture
    )


def draw_method() -> None:
    """A stitch, a fit and a decomposition of one starburst."""
    random = np.random.default_rng(3)
    galaxy = draw_galaxy(random, "starburst")
    orders = observe(galaxy, random, z=Z, snr=40, sl_throughput=0.6)
    spectrum = ideos.read_spectrum(orders)

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    ax = spectrum.plot(figure.subplots())
    ax.lines[-1].set_label("Stitched")
    for number, segment in enumerate(SEGMENTS):
        order = orders.take(np.asarray(orders.segment == number))
        ax.plot(order.wavelength, order.flux, linewidth=1, label=segment.name)
    ax.set(xscale="linear", yscale="log")
    ax.legend(frameon=False, ncols=4, loc="lower right")
    save(figure, "stitch.png")

    redshift = ideos.measure_redshift(observe(galaxy, random, z=0.8, snr=1.2))
    figure = Figure(figsize=(8, 5), layout="constrained")
    above, below = figure.subplots(2, height_ratios=(2, 1))
    redshift.plot(above)
    assert redshift.curves is not None
    redshift.curves.plot(below).set(yscale="log", ylim=(1e-4, 2))
    save(figure, "fit.png")

    figure = Figure(figsize=(8, 3.4), layout="constrained")
    ideos.measure_observables(spectrum, Z).plot(spectrum.plot(figure.subplots())).set_yscale("log")
    save(figure, "decomposition.png")


def draw_pages(folder: Path) -> None:
    """Screenshots of the demo's site and review page."""
    for command in (("demo", folder), ("review", folder / "input")):
        subprocess.run([sys.executable, "-m", "ideos", *command], check=True)
    release = folder / "site" / "releases" / "2.0"
    catalog = ideos.open_release(release).catalog
    clear = catalog[(catalog["qf"] == 3) & (catalog["z_final"] < 0.3)]
    explore = (release / "explore.html").as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, address in {
            "source-page.png": (release / "sources" / f"{clear['id'][0]}.html").as_uri(),
            "explore.png": f"{explore}#c=mir_class",
            "stacks.png": f"{explore}#stack=mir_class&where=qf>=2 and z<1",
            "review.png": (folder / "input" / "review.html").as_uri(),
        }.items():
            height = 1180 if name == "stacks.png" else 900
            page = browser.new_page(viewport={"width": 1200, "height": height})
            page.goto(address)
            page.wait_for_timeout(2500)
            page.screenshot(path=HERE / name)
            compress(HERE / name)


if __name__ == "__main__":
    draw_method()
    with tempfile.TemporaryDirectory() as scratch:
        draw_pages(Path(scratch) / "demo")

"""The accuracy and the cost of the observables: python benchmarks/observables.py DATA."""

import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from spectra import simulated

from ideos.builder.runtime.threads import one_thread
from ideos.pipeline.observables.measure import measure
from ideos.pipeline.sample.merge import read_source

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import blank_lines as blanks
from support import observable_checks as checks

TRIALS, TIMED, BLANK_ROUNDS = 600, 300, 16
Row = tuple[str, ...]


def _published(cases: dict, data: Path) -> Iterator[Row]:
    for table, column, least_sigma in checks.PUBLISHED:
        found = checks.distances(cases, data / "published" / table, column, least_sigma)
        against = "PAHFIT" if table == "pahfit.csv" else "the published value"
        yield (
            f"`{column}` against {against}, {len(found)} spectra: median distance",
            f"{np.median(found):.2%}",
        )


def _by_order(found: blanks.Blank) -> Iterator[Row]:
    yield "Order", "Spectra", "Blanks", "Scatter", "Over 3σ"
    for (order, snr), ratios in blanks.by_order_and_snr(found).items():
        yield (
            order,
            snr,
            f"{len(ratios)}",
            f"{blanks.rms(ratios):.2f}",
            f"{np.mean(ratios > 3):.1%}",
        )


def _by_column(cases: dict, found: blanks.Blank) -> Iterator[Row]:
    yield (
        *("Column", "Spectra", "Over 3σ", "Under −3σ"),
        *(
            "Blanks beside it: scatter",
            "… over 3σ",
            "Added: bias, σ",
            "… scatter",
            "Simulated: false",
        ),
    )
    added = [checks.injection_pulls(cases, snr, TRIALS) for snr in (3, 10, 30)]
    bare = [checks.false_detections(kind, TRIALS) for kind in ("quasar", "buried nucleus")]
    for name, ratios in checks.significances(cases).items():
        near = blanks.beside(found, checks.EMISSIONS[name].wavelength)
        blank = (f"{blanks.rms(near):.2f}", f"{np.mean(near > 3):.1%}")
        pulls = np.concatenate([run.get(name, []) for run in added])
        yield (
            *(f"`{name}`", f"{len(ratios)}", f"{np.sum(ratios > 3)}", f"{np.sum(ratios < -3)}"),
            *(("", "") if name.startswith("pah") else blank),
            *(f"{pulls.mean():+.2f}", f"{pulls.std():.2f}"),
            f"{max(np.mean(run[name] > 3) for run in bare):.1%}",
        )


def _the_rest(cases: dict, data: Path) -> Iterator[Row]:
    yield "Check", "Measured"
    yield from _published(cases, data)
    false, in_agn = checks.neon_five(cases)
    yield "Galaxies with `ne5_14` over 3σ and `ne5_24` under 2σ, of 76", f"{len(false)}"
    yield "AGN with `ne5_14` over 3σ, of 231", f"{len(in_agn)}"
    ratios = {"plain": [], "absent": []}
    for name, (z, *columns) in checks.JWST.items():
        values = measure(read_source(data / f"jwst/galaxies/{name}.csv").spectrum, z).values
        for kind, names in zip(ratios.values(), columns, strict=True):
            kind += [values[column] / values[f"{column}_err"] for column in names]
    yield (
        f"Three JWST spectra: the weakest of {len(ratios['plain'])} plain features",
        f"{min(ratios['plain']):.1f}σ",
    )
    yield (
        f"… the strongest of {len(ratios['absent'])} absent lines",
        f"{max(ratios['absent']):.1f}σ",
    )
    for kind, found in sorted(checks.residuals(cases).items()):
        yield (
            f"Median residual at S/N > 20: {kind}, {len(found)} spectra",
            f"{np.median(found):.1%}",
        )
    pulls, classes = checks.shifted(cases)
    sizes = abs(checks.pooled(pulls))
    yield (
        "Galaxies moved to z = 0.5 to 2: widths and `s_9_7` within 1σ",
        f"{np.mean(sizes < 1):.0%}",
    )
    yield "… within 3σ", f"{np.mean(sizes < 3):.1%}"
    for name in ("same", "masked", "changed but flagged", "changed"):
        yield f"… `mir_class` {name}", f"{classes[name]}"


def cpu_row() -> Row:
    """The cost of simulated spectra of 387 pixels, each on a wavelength grid of its own."""
    work = list(simulated(TIMED, lambda drawn: 2 * drawn**2))
    measure(*work[0])
    start = time.process_time()
    for spectrum, z in work:
        measure(spectrum, z)
    return (
        "CPU for 387 pixels, errors included",
        f"{(time.process_time() - start) / TIMED * 1e3:.1f} ms",
    )


def _show(rows: Iterable[Row]) -> None:
    headings, *body = rows
    for row in (headings, ("---",) * len(headings), *body):
        print(f"| {' | '.join(row)} |")
    print()


def main() -> None:
    """Print the manual's tables. Without the real spectra they hold only the CPU time."""
    data = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "data"
    if not data.is_dir():
        print(f"{data}: no such folder, so the accuracy is not measured", file=sys.stderr)
        _show([("Check", "Measured"), cpu_row()])
        return
    cases = checks.real_cases(data)
    found = blanks.blank_lines(cases.values(), BLANK_ROUNDS)
    _show(_by_order(found))
    _show(_by_column(cases, found))
    _show([*_the_rest(cases, data), cpu_row()])


if __name__ == "__main__":
    with one_thread():
        main()

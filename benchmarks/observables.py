"""The accuracy and the cost of the observables: python benchmarks/observables.py DATA."""

import sys
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from spectra import simulated

from ideos.builder.runtime.threads import one_thread
from ideos.pipeline.observables.measure import measure

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support import observable_checks as checks

TRIALS, TIMED = 600, 300
Row = tuple[str, str, str]


def _published(cases: dict, data: Path) -> Iterator[Row]:
    for (table, column, least_sigma), target in checks.PUBLISHED.items():
        found = checks.distances(cases, data / "published" / table, column, least_sigma)
        against = "PAHFIT" if table == "pahfit.csv" else "the published value"
        result = f"{np.median(found):.2%} ({len(found)} spectra)"
        yield f"`{column}` against {against}: median distance", f"≤ {target:.0%}", result


def _injections(cases: dict) -> Iterator[Row]:
    runs = {snr: checks.injection_pulls(cases, snr, TRIALS) for snr in (3, 10, 30)}
    for snr, pulls in runs.items():
        every = checks.pooled(pulls)
        result = f"{every.mean():+.2f}σ; {np.mean(abs(every) < 1):.0%}"
        yield f"Known features, S/N {snr}: bias; within 1σ", "< 0.3σ; 60–76%", result
    columns = {name: np.concatenate([run[name] for run in runs.values()]) for name in runs[3]}
    bias = sorted(columns, key=lambda name: -abs(columns[name].mean()))
    worst = ", ".join(f"`{name}` {columns[name].mean():+.2f}σ" for name in bias[:3])
    yield "The same by column: largest biases", "< 0.3σ", worst
    covered = {name: np.mean(abs(pulls) < 1) for name, pulls in columns.items()}
    outside = [
        f"`{name}` {share:.0%}" for name, share in covered.items() if not 0.6 <= share <= 0.76
    ]
    yield "The same by column: outside the range", "60–76%", ", ".join(outside) or "none"


def _the_rest(cases: dict) -> Iterator[Row]:
    for kind in ("quasar", "buried nucleus"):
        ratios = checks.pooled(checks.false_detections(kind, TRIALS))
        result = f"{np.mean(ratios > 3):.2%} ({np.mean(ratios < -3):.2%} under −3σ)"
        yield f"Simulated {kind} with no band or line: values over 3σ", "≤ 1%", result
    for kind, found in sorted(checks.residuals(cases).items()):
        result = f"{np.median(found):.1%} ({len(found)} spectra, the worst {max(found):.1%})"
        yield f"Median residual at S/N > 20: {kind}", "≤ 3%", result
    pulls, classes = checks.shifted(cases)
    sizes = abs(checks.pooled(pulls))
    result = f"{np.mean(sizes < 1):.0%} within 1σ, {np.mean(sizes < 3):.1%} within 3σ"
    yield "Galaxies moved to z = 0.5 to 2: widths and `s_9_7`", "same within errors", result
    counts = ", ".join(f"{count} {name}" for name, count in Counter(classes).most_common())
    yield "The same: `mir_class`", "same within errors, or masked", counts


def cpu_row() -> Row:
    """The cost of simulated spectra of 387 pixels, each on a wavelength grid of its own."""
    work = list(simulated(TIMED, lambda drawn: 2 * drawn**2))
    with one_thread():
        measure(*work[0])
        start = time.process_time()
        for spectrum, z in work:
            measure(spectrum, z)
    each = (time.process_time() - start) / TIMED
    return "CPU for 387 pixels, errors included", "≤ 10 ms", f"{each * 1e3:.1f} ms"


def main() -> None:
    """Print a Markdown table. Without the real spectra it holds only the CPU time."""
    data = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "data"
    rows = []
    if data.is_dir():
        with one_thread():
            cases = checks.real_cases(data)
            rows += [*_published(cases, data), *_injections(cases), *_the_rest(cases)]
    else:
        print(f"{data}: no such folder, so the accuracy is not measured", file=sys.stderr)
    print("| Check | Target | Measured |\n|---|---|---|")
    for row in (*rows, cpu_row()):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()

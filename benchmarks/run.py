"""Measures speed and memory on simulated surveys, and prints the manual's table of them."""

import argparse
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from explore import explore_rows
from timing import IDEOS, Run, hardware, run_ideos

from ideos.builder.demo import write_survey
from ideos.pipeline.simulate.history import Epoch
from ideos.pipeline.simulate.survey import BOTH, draw_foreground_target, draw_target

ATLAS = 3361
ARCHIVE, GALACTIC_SHARE = 13_000, 0.62
PARTS = ("fit", "build", "life", "archive")
ROUNDS = 3  # of each build that has a budget

# What was measured, the figure, and any budget for it.
Row = tuple[str, str, str]


def survey(sources: int) -> Epoch:
    """A survey with one full native CASSIS file for each source."""
    targets = (replace(draw_target(number), visits=(BOTH,)) for number in range(sources))
    return Epoch(z_max=4.0, targets=tuple(targets))


def archive(files: int) -> Epoch:
    """A whole CASSIS version: galaxies and Galactic objects, in programmes of about 50 files."""
    galaxies = round(files * (1 - GALACTIC_SHARE))
    targets = [replace(draw_target(n), programme=98000 + n // 50) for n in range(galaxies)]
    targets += map(draw_foreground_target, range(galaxies, files))
    return Epoch(z_max=4.0, targets=tuple(replace(t, visits=(BOTH,)) for t in targets))


def _site_and_cache(folder: Path, program: Path) -> list[Path]:
    return [folder / f"{name}{'-other' * (program != IDEOS)}" for name in ("site", "cache")]


def build(folder: Path, *options: str, program: Path = IDEOS) -> Run:
    """Build the folder's project into the site and the cache that the program has there."""
    site, cache = _site_and_cache(folder, program)
    run = run_ideos(
        "build", folder / "input", "--out", site, *options, cache=cache, program=program
    )
    print(f"  {run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU: {run.output}", file=sys.stderr)
    return run


def _cold_build(folder: Path, program: Path = IDEOS) -> Run:
    for made in _site_and_cache(folder, program):
        shutil.rmtree(made, ignore_errors=True)
    return build(folder, "--release", "1.0", program=program)


def _timed(work: str, run: Run) -> Row:
    return work, f"{run.seconds:.1f} s", ""


def _decide(folder: Path, number: int) -> None:
    target = draw_target(number)
    table = folder / "input" / "decisions" / f"{number}.csv"
    table.parent.mkdir(exist_ok=True)
    table.write_text(f"id,reviewer,z\n{target.observation_id()},Reviewer A,{target.z}\n")


def _round(folder: Path, other: Path | None) -> dict[str, Run]:
    """Any other version's cold build, ours, and the rebuilds of a curator's day, back to back."""
    shutil.rmtree(folder / "input" / "decisions", ignore_errors=True)
    runs = {"other": _cold_build(folder, other)} if other else {}
    runs["cold"] = _cold_build(folder)
    runs["unchanged"] = build(folder, "--release", "1.0")
    for number, name in enumerate(("draft", "again")):
        _decide(folder, number)
        runs[name] = build(folder)
    return runs


def _bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def render_row(folder: Path) -> Row:
    """Under a new title, on a copy of the site while it has one release and no draft."""
    look, site = folder / "look", shutil.copytree(folder / "site", folder / "renamed")
    look.mkdir()
    (look / "ideos.toml").write_text('title = "Simulated survey, renamed"')
    render = run_ideos("render", site, "--project", look, cache=folder / "cache")
    shutil.rmtree(site)
    return _timed("`ideos render` of a release, every page changed", render)


def life_rows(folder: Path, sources: int) -> Iterator[Row]:
    """Nine more releases after a cold build, each archiving the one before.

    Every spectrum is the same in each, but the search is narrowed, so every source's fit changes.
    """
    site, cache = folder / "site", folder / "cache"
    whole = _bytes(site / "releases" / "1.0")
    yield "Size of that release", f"{whole / 1e6:.0f} MB", ""
    settings = folder / "input" / "ideos.toml"
    text, seconds = settings.read_text(), []
    for number in range(2, 11):
        settings.write_text(text.replace("z_max = 4.0", f"z_max = {3.9 + number % 2 / 10}"))
        build(folder, "--release", f"{number}.0")
        file = folder / "deposit.tar.gz"
        run = run_ideos("release", "archive", site, f"{number - 1}.0", "--to", file, cache=cache)
        seconds.append(run.seconds)
        packed = file.stat().st_size
        file.unlink()
    left = max(_bytes(site / "releases" / f"{number}.0") for number in range(1, 10)) / sources
    yield "`ideos release archive`", f"{statistics.median(seconds):.0f} s", ""
    yield "… its file", f"{packed / 1e6:.0f} MB", ""
    yield "… the most that remains of a source", f"{left / 1e3:.1f} kB", "8 kB"
    yield "The site with ten releases, the newest whole", f"{_bytes(site) / 1e6:.0f} MB", "700 MB"


def startup_rows(folder: Path) -> Iterator[Row]:
    """The median of five runs, each with an empty cache."""
    spectrum = min((folder / "input" / "spectra").iterdir())
    for work, target, arguments in (
        ("`ideos --help`", "0.3 s", ["--help"]),
        ("`ideos redshift`, one file", "2 s", ["redshift", spectrum]),
    ):
        runs = [run_ideos(*arguments, cache=folder / f"cache-{repeat}") for repeat in range(5)]
        yield work, f"{statistics.median(run.seconds for run in runs):.2f} s", target


def larger_rows(
    scratch: Path, sources: int, work: str, larger: Epoch, *budgets: str
) -> Iterator[Row]:
    """A larger build against the mean of one just before and one just after, as machines drift."""
    small, large = scratch / "small", scratch / "large"
    write_survey(small / "input", survey(sources))
    write_survey(large / "input", larger)
    before, run, after = map(_cold_build, (small, large, small))
    times = run.seconds / statistics.mean((before.seconds, after.seconds))
    yield _timed(f"Cold `ideos build` of {work}", run)
    yield f"… over that of {sources:,} galaxies", f"{times:.2f}", budgets[0]
    yield "… its memory", f"{run.gigabytes:.2f} GB", budgets[1]


def build_rows(scratch: Path, sources: int, other: Path | None, rounds: int) -> Iterator[Row]:
    """A cold build and what follows it. A ratio is taken within each round, as machines drift."""
    write_survey(scratch / "input", survey(sources))
    runs = [_round(scratch, other) for _ in range(rounds)]

    def timed(work: str, name: str) -> Row:
        return work, f"{statistics.median(one[name].seconds for one in runs):.1f} s", ""

    def ratio(name: str, whole: str) -> str:
        return f"{statistics.median(one[name].seconds / one[whole].seconds for one in runs):.2f}"

    work = f"Cold `ideos build` of {sources:,} CASSIS files, release and site included"
    yield timed(work, "cold")
    if other:
        yield "… over the other version's", ratio("cold", "other"), "1.25"
    yield "… its memory", f"{max(one['cold'].gigabytes for one in runs):.2f} GB", "1.5 GB"
    yield timed("The same build, nothing changed", "unchanged")
    yield "… over the cold build", ratio("unchanged", "cold"), "0.1"
    yield timed("A first draft", "draft")
    yield timed("The draft again, after a review decision", "again")
    yield "… over the cold build", ratio("again", "cold"), "0.2"
    write_survey(scratch / "input", survey(sources + 10))
    yield _timed("The draft again, after ten new spectra", build(scratch))
    yield from startup_rows(scratch)
    yield from explore_rows(
        scratch / "site/releases/1.0", other and scratch / "site-other/releases/1.0"
    )


def part_rows(part: str, scratch: Path, options: argparse.Namespace) -> Iterator[Row]:
    """The rows of one part of the benchmark. Simulating a survey is not timed."""
    sources = options.sources
    if part == "fit":
        from peer import peer_rows, simulated_spectra

        yield from peer_rows(simulated_spectra(20))
    elif part == "build":
        yield from build_rows(scratch, sources, options.against, options.rounds)
    elif part == "life":
        write_survey(scratch / "input", survey(sources))
        _cold_build(scratch)
        yield render_row(scratch)
        yield from life_rows(scratch, sources)
    elif part == "archive":
        files = sources * ARCHIVE // ATLAS
        work = f"{files:,} files, {GALACTIC_SHARE:.0%} Galactic"
        yield from larger_rows(scratch, sources, work, archive(files), "2.6", "1.5 GB")
    else:
        work = f"{10 * sources:,} galaxies"
        yield from larger_rows(scratch, sources, work, survey(10 * sources), "11", "4 GB")


def main() -> None:
    """Print the table in Markdown, row by row as it is measured."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sources", type=int, default=ATLAS, help="the budgets are for 3361")
    parser.add_argument("--large", action="store_true", help="also build ten times as many")
    parser.add_argument("--only", choices=(*PARTS, "large"), nargs="+", default=PARTS)
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="of the builds, for the median")
    parser.add_argument("--against", type=Path, help="the ideos command of another version")
    options = parser.parse_args()

    print(f"{hardware()}\n\n| Work | Measured | Budget |\n|---|---|---|", flush=True)
    for part in (*options.only, *["large"] * options.large):
        with tempfile.TemporaryDirectory(prefix="ideos-benchmark-") as scratch:
            for row in part_rows(part, Path(scratch), options):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

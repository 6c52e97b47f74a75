"""Measures speed and memory on simulated surveys, and prints the manual's table of them."""

import argparse
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterable, Iterator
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
# A run of this version, and the same of any other.
Pair = tuple[Run, Run | None]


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


def build(folder: Path, *options: str, program: Path = IDEOS) -> Run:
    """Build the folder's project into the site and the cache that the program has there."""
    site, cache = (folder / f"{name}{'-other' * (program != IDEOS)}" for name in ("site", "cache"))
    run = run_ideos(
        "build", folder / "input", "--out", site, *options, cache=cache, program=program
    )
    print(f"  {run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU: {run.output}", file=sys.stderr)
    return run


def builds(folder: Path, other: Path | None, *options: str) -> Pair:
    """A build by this version, and the same by any other."""
    return build(folder, *options), other and build(folder, *options, program=other)


def _median(pairs: Iterable[Pair]) -> Pair:
    """The middle one by the ratio of its times, or by its time if there is no other version."""
    ranked = sorted(pairs, key=lambda pair: pair[0].seconds / (pair[1].seconds if pair[1] else 1))
    return ranked[len(ranked) // 2]


def _cold_builds(folder: Path, other: Path | None) -> Pair:
    for made in (*folder.glob("site*"), *folder.glob("cache*")):
        shutil.rmtree(made)
    return builds(folder, other, "--release", "1.0")


def _share(run: Run, whole: Run) -> str:
    return f"{run.seconds / whole.seconds:.2f}"


def _timed(work: str, run: Run) -> Row:
    return work, f"{run.seconds:.1f} s", ""


def _decide(folder: Path, number: int) -> None:
    target = draw_target(number)
    table = folder / "input" / "decisions" / f"{number}.csv"
    table.parent.mkdir(exist_ok=True)
    table.write_text(f"id,reviewer,z\n{target.observation_id()},Reviewer A,{target.z}\n")


def rebuild_rows(folder: Path, sources: int, cold: Run) -> Iterator[Row]:
    """The rebuilds of a curator's day, after a cold build in the same folder."""
    unchanged = build(folder, "--release", "1.0")
    yield _timed("The same build, nothing changed", unchanged)
    yield "… over the cold build", _share(unchanged, cold), "0.1"
    drafts = []
    for number in range(1 + ROUNDS):
        _decide(folder, number)
        drafts.append(build(folder))
    yield _timed("A first draft", drafts[0])
    again, _ = _median((run, None) for run in drafts[1:])
    yield _timed("The draft again, after a review decision", again)
    yield "… over the cold build", _share(again, cold), "0.2"
    write_survey(folder / "input", survey(sources + 10))
    yield _timed("The draft again, after ten new spectra", build(folder))


def _bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def render_row(folder: Path) -> Row:
    """Under a new title, on a copy of the site while it has one release and no draft."""
    look, site = folder / "look", shutil.copytree(folder / "site", folder / "renamed")
    look.mkdir()
    (look / "ideos.toml").write_text('title = "Simulated survey, renamed"')
    render = run_ideos("render", site, "--project", look, cache=folder / "cache")
    shutil.rmtree(site)
    return _timed("`ideos render` of that release, every page changed", render)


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
    before, run, after = (_cold_builds(folder, None)[0] for folder in (small, large, small))
    times = run.seconds / statistics.mean((before.seconds, after.seconds))
    yield _timed(f"Cold `ideos build` of {work}", run)
    yield f"… over that of {sources:,} galaxies", f"{times:.2f}", budgets[0]
    yield "… its memory", f"{run.gigabytes:.2f} GB", budgets[1]


def build_rows(scratch: Path, sources: int, other: Path | None, rounds: int) -> Iterator[Row]:
    """A cold build, and all that follows it on the same day."""
    write_survey(scratch / "input", survey(sources))
    cold, before = _median(_cold_builds(scratch, other) for _ in range(rounds))
    yield _timed(f"Cold `ideos build` of {sources:,} CASSIS files, release and site included", cold)
    if before:
        yield "… over the other version's", _share(cold, before), "1.25"
    yield "… its memory", f"{cold.gigabytes:.2f} GB", "1.5 GB"
    yield render_row(scratch)
    yield from rebuild_rows(scratch, sources, cold)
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
        _cold_builds(scratch, None)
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
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="cold builds, for the median")
    parser.add_argument("--against", type=Path, help="the ideos command of another version")
    options = parser.parse_args()

    print(f"{hardware()}\n\n| Work | Measured | Budget |\n|---|---|---|", flush=True)
    for part in (*options.only, *["large"] * options.large):
        with tempfile.TemporaryDirectory(prefix="ideos-benchmark-") as scratch:
            for row in part_rows(part, Path(scratch), options):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

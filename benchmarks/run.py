"""Measures speed and memory on simulated surveys, and prints the manual's table of them."""

import argparse
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from explore import explore_row
from timing import IDEOS, Run, hardware, run_ideos

from ideos.builder.demo import write_survey
from ideos.pipeline.simulate.history import Epoch
from ideos.pipeline.simulate.survey import BOTH, draw_foreground_target, draw_target

ATLAS = 3361
ARCHIVE, GALACTIC_SHARE = 13_000, 0.62
ROUNDS = 3  # of each build that has a ratio for its target

# The work, its target, and what was measured.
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


def _drafts(folder: Path, other: Path | None, number: int) -> Pair:
    _decide(folder, number)
    return builds(folder, other)


def _with_fits(run: Run, other: Run | None = None) -> str:
    fitted = re.findall(r"([0-9]+) fitted", run.output)[0]
    return f"{run.seconds:.1f} s, {fitted} fitted{_against(run, other)}"


def _against(run: Run, other: Run | None) -> str:
    return f"; {run.seconds / other.seconds:.2f} of {other.seconds:.1f} s" if other else ""


def _decide(folder: Path, number: int) -> None:
    target = draw_target(number)
    table = folder / "input" / "decisions" / f"{number}.csv"
    table.parent.mkdir(exist_ok=True)
    table.write_text(f"id,reviewer,z\n{target.observation_id()},Reviewer A,{target.z}\n")


def rebuild_rows(folder: Path, sources: int, other: Path | None) -> Iterator[Row]:
    """The rebuilds of a curator's day, after a cold build in the same folder."""
    yield "The same build, nothing changed", "5 s", _with_fits(build(folder, "--release", "1.0"))
    first = _drafts(folder, other, 0)
    yield "A first draft, after one review decision", "15 s", _with_fits(*first)
    again = _median(_drafts(folder, other, 1 + number) for number in range(ROUNDS))
    yield "The draft again, after another", "15 s; 0.4", _with_fits(*again)
    write_survey(folder / "input", survey(sources + 10))
    yield "The draft again, after ten new spectra", "15 s", _with_fits(build(folder))


def _bytes(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def render_row(folder: Path, cold: Run) -> Row:
    """Under a new title, on a copy of the site while it has one release and no draft."""
    look, site = folder / "look", shutil.copytree(folder / "site", folder / "renamed")
    look.mkdir()
    (look / "ideos.toml").write_text('title = "Simulated survey, renamed"')
    render = run_ideos("render", site, "--project", look, cache=folder / "cache")
    shutil.rmtree(site)
    measured = f"{render.seconds:.1f} s{_against(render, cold)}"
    return "`ideos render` of that release, every page changed", "0.3 of the cold build", measured


def life_rows(folder: Path, sources: int) -> Iterator[Row]:
    """Nine more releases after a cold build, each archiving the one before.

    Every spectrum is the same in each, but the search is narrowed, so every source's fit changes.
    """
    site, cache = folder / "site", folder / "cache"
    whole = _bytes(site / "releases" / "1.0")
    yield (
        "Size of that release",
        "",
        f"{whole / 1e6:.0f} MB, {whole / sources / 1e3:.0f} kB a source",
    )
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
    measured = f"{statistics.median(seconds):.0f} s, {packed / 1e6:.0f} MB; {left / 1e3:.1f} kB"
    yield "`ideos release archive`: time, file; the most that remains of a source", "8 kB", measured
    yield "The site with ten releases, the newest whole", "700 MB", f"{_bytes(site) / 1e6:.0f} MB"


def startup_rows(folder: Path) -> Iterator[Row]:
    """The median of five runs, each with an empty cache."""
    spectrum = min((folder / "input" / "spectra").iterdir())
    for work, target, arguments in (
        ("`ideos --help`", "0.3 s", ["--help"]),
        ("`ideos redshift`, one file", "2 s", ["redshift", spectrum]),
    ):
        runs = [run_ideos(*arguments, cache=folder / f"cache-{repeat}") for repeat in range(5)]
        yield work, target, f"{statistics.median(run.seconds for run in runs):.2f} s"


def large_row(scratch: Path, sources: int) -> Row:
    """Against the mean of a build just before and one just after, as a machine's speed drifts."""
    small, large = scratch / "small", scratch / "large"
    write_survey(small / "input", survey(sources))
    write_survey(large / "input", survey(10 * sources))
    before, run, after = (_cold_builds(folder, None)[0] for folder in (small, large, small))
    times = run.seconds / statistics.mean((before.seconds, after.seconds))
    measured = f"{times:.1f} times ({run.seconds:.0f} s), {run.gigabytes:.2f} GB"
    return f"Cold `ideos build` of {10 * sources:,} files", "11 times the time, 4 GB", measured


def archive_row(scratch: Path, sources: int) -> Row:
    """Against the mean of a build of the galaxies' survey just before, and one just after."""
    files = sources * ARCHIVE // ATLAS
    small, whole = scratch / "galaxies", scratch / "archive"
    write_survey(small / "input", survey(sources))
    write_survey(whole / "input", archive(files))
    before, run, after = (_cold_builds(folder, None)[0] for folder in (small, whole, small))
    times = run.seconds / statistics.mean((before.seconds, after.seconds))
    measured = f"{times:.2f} times ({run.seconds:.0f} s), {run.gigabytes:.2f} GB"
    return f"Cold `ideos build` of {files:,} files, 62% Galactic", "2.6 times, 1.5 GB", measured


def build_rows(scratch: Path, sources: int, other: Path | None, *, large: bool) -> Iterator[Row]:
    """Every row but those of the fit alone. Simulating a survey is not timed."""
    atlas = scratch / "atlas"
    write_survey(atlas / "input", survey(sources))
    cold, before = _median(_cold_builds(atlas, other) for _ in range(ROUNDS))
    work = f"Cold `ideos build` of {sources:,} CASSIS files, release and site included"
    measured = f"{cold.seconds:.0f} s, {cold.gigabytes:.2f} GB{_against(cold, before)}"
    yield work, "90 s, 1.5 GB; 0.75", measured
    yield render_row(atlas, cold)
    yield from rebuild_rows(atlas, sources, other)
    yield from startup_rows(atlas)
    yield explore_row(atlas / "site" / "releases" / "1.0")
    yield from life_rows(atlas, sources)
    shutil.rmtree(atlas)
    yield archive_row(scratch, sources)
    if large:
        yield large_row(scratch, sources)


def main() -> None:
    """Print the table in Markdown, row by row as it is measured."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sources", type=int, default=ATLAS, help="the targets are for 3361")
    parser.add_argument("--large", action="store_true", help="also build ten times as many")
    parser.add_argument("--only", choices=("fit", "build"))
    parser.add_argument("--against", type=Path, help="the ideos command of another version")
    options = parser.parse_args()

    print(f"{hardware()}\n\n| Work | Target | Measured |\n|---|---|---|", flush=True)
    if options.only != "build":
        from peer import peer_row, simulated_spectra

        print(f"| {' | '.join(peer_row(simulated_spectra(20)))} |", flush=True)
    if options.only != "fit":
        with tempfile.TemporaryDirectory(prefix="ideos-benchmark-") as scratch:
            for row in build_rows(
                Path(scratch), options.sources, options.against, large=options.large
            ):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()

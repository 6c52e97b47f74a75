"""A transaction on a site: staged changes that appear all together or not at all."""

import filecmp
import hashlib
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from ideos.builder.release.data.citation import labelled_title
from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.builder.release.data.info import DRAFT, LATEST, ReleaseSummary
from ideos.builder.release.store import journal
from ideos.builder.release.store.addresses import REDIRECT_START, newest_pages, redirect
from ideos.builder.release.store.checksums import (
    PAGE_SUMS,
    SUMS,
    hash_file,
    identity,
    is_page,
    list_files,
    read_sums,
    read_verified,
    stat_files,
    sums_bytes,
    verify_folder,
)
from ideos.builder.release.store.history import HISTORY, history_bytes, newest, read_history
from ideos.builder.release.store.journal import Step
from ideos.builder.release.store.listing import index_bytes, latest_copies
from ideos.builder.release.store.ownership import own_site, refuse_foreign, refuse_strangers
from ideos.builder.release.store.records import (
    INDEX,
    MANIFEST,
    RELEASES,
    in_order,
    read_fingerprints,
    read_releases,
)
from ideos.builder.release.store.staging import Staging, Stamp, write_failure
from ideos.builder.runtime.cache import Runner, cache_key
from ideos.builder.runtime.workers import parallel_map
from ideos.pipeline.core.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

FEW_SOURCES = 150  # whose files one process writes in the time that workers take to start
_OWN_ASSETS = re.compile(rb"assets/[0-9a-f]{12}")
_FRAMES = ("index.html", "releases/index.html")
_LATEST = f"{RELEASES}/{LATEST}"
# A line for each of Git's files: keep the line ends, and leave out the work folders.
GIT_LINES = {".gitattributes": b"* -text", ".gitignore": b".ideos-work*"}
_OVERTAKEN = (
    "A command was stopped while it updated this site, and the site has changed since, so what it"
    " had left to do was dropped. Run it again, and then `ideos render` and `ideos check`."
)


@contextmanager
def work_folder(
    site: Path, notify: Callable[[str], None], *, dry_run: bool = False
) -> Iterator[Path]:
    """Lock a site, finish what an earlier command left, and give a folder to stage in.

    If another command holds the site, this one says so and waits its turn. A ``dry_run``
    stages elsewhere, and does not touch the site.
    """
    try:
        if dry_run:
            refuse_foreign(site)
            with tempfile.TemporaryDirectory(prefix="ideos-dry-run-") as folder:
                yield Path(folder)
            return
        waiting = f"Waiting for another command to finish with {site}..."
        with own_site(site, partial(notify, waiting)):
            if not journal.recover(site):
                notify(_OVERTAKEN)
            work = journal.new_work_folder(site)
            try:
                yield work
            finally:
                journal.discard(work)
    except OSError as error:
        raise write_failure(error) from error


class Transaction:
    """Stage files, update ``summaries`` and ``history``, then ``commit`` the ``plan``.

    Attributes:
        site: Where files are staged, laid out like the site. They replace their namesakes.
        summaries, history: By version, as the commit will leave them.
    """

    def __init__(self, root: Path, work: Path, runner: Runner) -> None:
        self.root, self.work, self.runner = root, work, runner
        self.site = Staging(journal.staged_site(work))
        found = read_releases(root)
        self.summaries = {release.info.version: release for release in found}
        self.history = read_history(root, found)
        self._swapped: list[str] = []
        self._removed: list[str] = []
        self._sources: dict[Path, tuple[Fingerprint, ...]] = {}

    @property
    def releases(self) -> tuple[ReleaseSummary, ...]:
        """Oldest first, the draft last."""
        return in_order(self.summaries.values())

    @property
    def latest(self) -> ReleaseSummary | None:
        """The last numbered release that is not withdrawn."""
        return newest(self.releases, self.history)

    @property
    def shown(self) -> ReleaseSummary:
        """The release whose home page is the site's."""
        return self.latest or self.releases[-1]

    def staging(self, version: str) -> Staging:
        """Where a release's files are staged."""
        return Staging(self.site.path / RELEASES / version)

    def folder(self, version: str, name: str = MANIFEST) -> Path:
        """The folder, staged or published, that holds a file of a release as it will be."""
        staged = self.staging(version).path
        return staged if (staged / name).exists() else self.root / RELEASES / version

    def sources(self, version: str) -> tuple[Fingerprint, ...]:
        """What a release remembers of its sources."""
        folder = self.folder(version)
        if folder not in self._sources:
            self._sources[folder] = read_fingerprints(folder)
        return self._sources[folder]

    def put(self, files: Mapping[str, bytes]) -> None:
        """Stage those of the files that the site does not have already."""
        self.site.write({p: data for p, data in files.items() if self._published(p) != data})

    def stage_each(
        self,
        version: str,
        make: Callable[[Item], tuple[dict[str, bytes], Result]],
        items: Sequence[Item],
        description: str,
    ) -> tuple[dict[str, Stamp], list[Result]]:
        """Stage each item's files, by their paths in a release, and give each item's result.

        The cache remembers the results and the files' hashes. Files that are published already
        with those hashes are staged as they are, which is what makes a draft quick to rebuild.
        """
        staging, published = self.staging(version), self.root / RELEASES / version
        cache, shared = self.runner.cache, cache_key(make)
        keys = [cache_key(shared, item) for item in items]
        done = {
            key: known
            for key in keys
            if (known := cache.get(key)) and staging.link_all(known[0], published)
        }
        due = {key: item for key, item in zip(keys, items, strict=True) if key not in done}
        write = partial(_write, staging, make)
        written = parallel_map(
            write, [*due.values()], self.runner.jobs, description, serial_below=FEW_SOURCES
        )
        for key, made in zip(due, written, strict=True):
            cache.put(key, made)
            done[key] = made
        stamps = {path: stamp for key in keys for path, stamp in done[key][0].items()}
        return stamps, [done[key][1] for key in keys]

    def swap(self, version: str) -> None:
        """Have the staged folder of a release take the place of the published one."""
        self._swapped.append(f"{RELEASES}/{version}")

    def drop_draft(self) -> None:
        """Remove the draft."""
        self.summaries.pop(DRAFT, None)
        self._removed.append(f"{RELEASES}/{DRAFT}")

    def seal_pages(self, version: str, hashes: Mapping[str, str]) -> None:
        """List the pages of a release, staged or kept, by their hashes. Its others are removed."""
        staging, published = self.staging(version), self.root / RELEASES / version
        staging.write({PAGE_SUMS: sums_bytes(hashes)})
        if f"{RELEASES}/{version}" not in self._swapped:
            with suppress(InputError):
                outdated = filter(is_page, read_sums(published, PAGE_SUMS).keys() - hashes.keys())
                self._removed += [f"{RELEASES}/{version}/{path}" for path in sorted(outdated)]

    def pages_change(self, version: str) -> bool:
        """Whether the sealed pages of a release differ from the published ones."""
        return self._differs(f"{RELEASES}/{version}/{PAGE_SUMS}")

    def plan(self) -> list[Step]:
        """Stage the listings. Returns what to rename, no page before what it links to."""
        self._stage_listings()
        self._stage_addresses()
        self._removed += self._unused_assets()
        steps, inner = [], tuple(f"{folder}/" for folder in self._swapped)
        loose = [p for p in list_files(self.site.path) if not p.startswith(inner)]
        for folder in self._swapped:
            staged = self.site.path / folder
            if identity(staged) != identity(self.root / folder):
                refuse_strangers(self.root / folder)
                steps.append(Step("folder", folder, identity(staged)))
            else:  # it is in place, though it may be damaged
                loose += [f"{folder}/{path}" for path in list_files(staged)]
        due = [path for path in loose if self._differs(path)]
        absent = {path for path in due if not (self.root / path).exists()}
        early = {path for path in absent if path.startswith(("assets/", "manual/"))}
        late = sorted(set(due) - early, key=lambda p: (p in (INDEX, HISTORY), p not in absent, p))
        return [
            *(Step("file", path) for path in sorted(early)),
            *steps,
            *(Step("file", path) for path in late),
            *(Step("remove", path) for path in self._removed if (self.root / path).exists()),
        ]

    def sizes_after(self, steps: Sequence[Step]) -> dict[str, int]:
        """The size of each of the site's files, as the plan will leave them."""
        gone = tuple(f"{step.path}/" for step in steps if step.action != "file")
        files = {
            path: stat for path, stat in stat_files(self.root).items() if not path.startswith(gone)
        }
        return {path: stat.st_size for path, stat in (files | stat_files(self.site.path)).items()}

    def commit(self, steps: list[Step], *, durable: bool = True) -> None:
        """Carry out the plan. ``durable`` first waits for the staged files to reach the disk."""
        if steps:
            journal.commit(self.root, self.work, steps, durable=durable)

    def _unused_assets(self) -> list[str]:
        """The folders of styles and scripts that no page will load, as those of earlier drafts."""
        places = [self.folder(version, "index.html") for version in self.summaries]
        pages = [folder / "index.html" for folder in places]
        pages += [
            self.site.path / name if (self.site.path / name).exists() else self.root / name
            for name in _FRAMES
        ]
        if not all(page.is_file() for page in pages):
            return []
        pages += [page for folder in places for page in folder.glob("*.html")]
        used = {name.decode() for page in pages for name in _OWN_ASSETS.findall(page.read_bytes())}
        there = (f"assets/{folder.name}" for folder in (self.root / "assets").glob("*"))
        return sorted(n for n in there if _OWN_ASSETS.fullmatch(n.encode()) and n not in used)

    def _stage_listings(self) -> None:
        draft = self.folder(DRAFT, SUMS) / SUMS
        seal = hash_file(draft) if DRAFT in self.summaries and draft.is_file() else None
        self.put({INDEX: index_bytes(self.releases, self.history, seal)})
        for name, needed in GIT_LINES.items():
            if needed not in (lines := (self._published(name) or b"").splitlines()):
                self.put({name: b"".join(line + b"\n" for line in (*lines, needed))})
        if self.history:
            self.put({HISTORY: history_bytes(self.history, simulated=self.shown.info.simulated)})

    def _stage_addresses(self) -> None:
        pages = newest_pages(self._by_preference())
        title = "This source" + " (simulated data)" * self.shown.info.simulated
        self.put({path: redirect(f"../{RELEASES}/{to}", title) for path, to in pages.items()})
        for name in list_files(self.root / "sources"):
            path = f"sources/{name}"
            if path not in pages and (self._published(path) or b"").startswith(
                REDIRECT_START.encode()
            ):
                self._removed.append(path)
        self._stage_latest({path: redirect(f"../../{to}", title) for path, to in pages.items()})

    def _by_preference(self) -> list[tuple[str, tuple[Fingerprint, ...]]]:
        """Each release's sources: newest first, withdrawn last, the draft's for want of others."""
        numbered = [r.info.version for r in reversed(self.releases) if not r.info.draft]
        found = []
        for version in sorted(numbered, key=lambda v: bool(self.history[v].withdrawn)) or [DRAFT]:
            try:
                found.append((version, self.sources(version)))
            except InputError:
                continue  # `ideos check` names it, and it must not stop the release's withdrawal
        return found

    def _stage_latest(self, pages: dict[str, bytes]) -> None:
        published, latest = self.root / _LATEST, self.latest
        if latest is None:
            refuse_strangers(published)
            self._removed.append(_LATEST)
            return
        version = latest.info.version
        copies = latest_copies(latest, self.history[version])
        pages["index.html"] = redirect(f"../{version}/index.html", labelled_title(latest.info))
        hashes = {path: hashlib.sha256(page).hexdigest() for path, page in pages.items()}
        sums = sums_bytes(hashes | copies)
        if self._published(f"{_LATEST}/{SUMS}") == sums and not verify_folder(published):
            return
        try:
            files = {name: read_verified(self.folder(version), name, copies) for name in copies}
        except InputError:
            # Damage is not copied; but nor may another release pass for the latest.
            if (published / MANIFEST).exists() and (
                hash_file(published / MANIFEST) != copies[MANIFEST]
            ):
                refuse_strangers(published)
                self._removed.append(_LATEST)
            return
        self.staging(LATEST).write(files | pages | {SUMS: sums})
        self.swap(LATEST)

    def _published(self, path: str) -> bytes | None:
        try:
            return (self.root / path).read_bytes()
        except OSError:
            return None

    def _differs(self, path: str) -> bool:
        staged, published = self.site.path / path, self.root / path
        if not published.exists():
            return True
        return not (staged.samefile(published) or filecmp.cmp(staged, published, shallow=False))


def _write(
    staging: Staging, make: Callable[[Item], tuple[dict[str, bytes], Result]], item: Item
) -> tuple[dict[str, Stamp], Result]:
    files, result = make(item)
    return staging.write(files), result

"""Kills, full disks, rival builds and other people's files, with real processes."""

import errno
import itertools
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from ideos.builder.release.audit.check import check
from ideos.builder.release.audit.links import broken_links
from ideos.builder.release.store import journal
from ideos.builder.release.store.checksums import verify_folder
from ideos.builder.release.store.listing import read_seals
from ideos.builder.release.store.records import read_releases
from ideos.pipeline.core.errors import IdeosError
from support.releases import contents, publish, small_catalog

pytestmark = pytest.mark.slow

FORK = multiprocessing.get_context("fork")


@pytest.fixture(autouse=True)
def one_day(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")


@pytest.fixture
def site(tmp_path):
    publish(tmp_path / "site", "1.0")
    publish(tmp_path / "site", None, small_catalog(1))
    return tmp_path / "site"


def start(function, *arguments, **options):
    process = FORK.Process(target=function, args=arguments, kwargs=options, daemon=True)
    process.start()
    return process


def finish(process):
    process.join(60)
    return process.exitcode


def publish_until_killed(site, version, step):
    """Dies before its ``step``-th rename; of its many other changes, every 40th counts too."""
    steps, others = itertools.count(), itertools.count()

    def watch(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        other = writes or event in ("os.mkdir", "os.remove", "os.rmdir")
        decisive = event in ("os.rename", "ctypes.dlsym") or "journal" in str(arguments[:1])
        if (decisive or (other and next(others) % 40 == 0)) and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    publish(site, version, small_catalog(3))


@pytest.mark.parametrize(
    ("version", "first", "can_swap"),
    [("2.0", False, True), (None, False, True), (None, False, False), ("2.0", True, True)],
)
def test_a_build_killed_at_any_step_is_recovered(
    site, tmp_path, monkeypatch, version, first, can_swap
):
    if not can_swap:
        monkeypatch.setattr(journal, "_exchange", lambda a, b: False)
    if first:
        shutil.rmtree(site)
        site.mkdir()
    old = contents(site / "releases/1.0")
    clean = shutil.copytree(site, tmp_path / "clean")
    publish(clean, version, small_catalog(3))
    expected, unfinished = contents(clean), 0

    for step in itertools.count():
        copy = shutil.copytree(site, tmp_path / "copy", copy_function=os.link)
        code = finish(start(publish_until_killed, copy, version, step))
        if code == 0:
            break
        assert code == -signal.SIGKILL
        assert contents(copy / "releases/1.0") == old
        for folder in copy.glob("releases/*/"):
            assert verify_folder(folder) == []
        if can_swap and not first:
            assert list(broken_links(copy, whole_site=True)) == []
            assert all((copy / "releases" / name).is_dir() for name in read_seals(copy))
            if journal.is_unfinished(copy) and unfinished == 2:
                assert check(copy).problems == ()
        unfinished += journal.is_unfinished(copy)
        publish(copy, version, small_catalog(3))
        assert contents(copy) == expected
        assert list(copy.glob(".ideos-work*")) == []
        shutil.rmtree(copy)
    assert step > unfinished >= 3


def test_an_interrupted_commit_is_finished_by_a_build_of_something_else(site, monkeypatch):
    def interrupt(a, b):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(journal, "_exchange", interrupt)
        with pytest.raises(KeyboardInterrupt):
            publish(site, "2.0", small_catalog(3))
    assert check(site).unfinished
    publish(site, None, small_catalog(4))
    assert [release.previous for release in read_releases(site)] == [None, "1.0", "2.0"]
    assert check(site).problems == ()


def publish_with_limit(site, size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    with pytest.raises(IdeosError, match=r"File too large.*What was published is intact"):
        publish(site, "2.0", small_catalog(3))


@pytest.mark.parametrize("size", [0, 10_000, 40_000])
def test_a_write_that_the_system_refuses_changes_nothing(site, size):
    before = contents(site, times=True)
    assert finish(start(publish_with_limit, site, size)) == 0
    assert contents(site, times=True) == before
    assert publish(site, "2.0", small_catalog(3)) == "published"


FILL_THE_DISK = """
import sys
from pathlib import Path
from ideos.pipeline.core.errors import IdeosError
from support.releases import contents, publish, small_catalog

site, filler = Path(sys.argv[1], "site"), open(Path(sys.argv[1], "filler"), "wb", buffering=0)
publish(site, "1.0")
before, size, failures = contents(site, times=True), filler.write(bytes(4 << 20)), 0
while True:
    try:
        print(publish(site, "2.0", small_catalog(3)), failures)
        break
    except IdeosError as error:
        assert "the disk is full" in str(error), error
        assert contents(site, times=True) == before
        failures += 1
        size -= 8192
        filler.truncate(size)
"""


def fill_a_small_disk(folder):
    tests = Path(__file__).parents[3]
    result = on_a_small_disk(folder, sys.executable, "-c", FILL_THE_DISK, folder, cwd=tests)
    assert result.returncode == 0, result.stderr
    outcome, failures = result.stdout.split()
    assert (outcome, int(failures) > 30) == ("published", True)


def on_a_small_disk(folder, *command, **options):
    mount = 'mount -t tmpfs -o size=2m tmpfs "$0" && exec "$@"'
    namespace = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, folder]
    return subprocess.run([*namespace, *command], capture_output=True, text=True, **options)


def can_mount():
    return shutil.which("unshare") and not on_a_small_disk(tempfile.gettempdir(), "true").returncode


def publish_with_room_for_more_and_more_files(site):
    room = 0

    def refuse(event, arguments):
        nonlocal room
        if event == "open" and arguments[2] & os.O_CREAT and (room := room - 1) < 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    publish(site, "1.0")
    before = contents(site, times=True)
    sys.addaudithook(refuse)
    for files in itertools.count():
        room = files
        try:
            assert (publish(site, "2.0", small_catalog(3)), files > 30) == ("published", True)
            return
        except IdeosError as error:
            assert "the disk is full" in str(error)
        assert contents(site, times=True) == before


def refuse_each_file_in_turn(folder):
    assert finish(start(publish_with_room_for_more_and_more_files, folder / "site")) == 0


# A real disk needs a mount namespace, which macOS and many containers do not give.
@pytest.mark.parametrize(
    "fill", [refuse_each_file_in_turn, *([fill_a_small_disk] if can_mount() else [])]
)
def test_a_full_disk_changes_nothing_wherever_it_fills(tmp_path, fill):
    fill(tmp_path)


def transaction(site, version, holding, proceed):
    def pause(_):
        holding.set()
        proceed.recv()

    publish(site, version, small_catalog(3), before_commit=pause)


@pytest.mark.parametrize("killed", [False, True])
def test_a_second_build_waits_for_the_first(site, killed):
    holding, waiting, (proceed, go) = FORK.Event(), FORK.Event(), FORK.Pipe()
    first = start(transaction, site, "2.0", holding, proceed)
    assert holding.wait(60)
    before = contents(site / "releases")
    second = start(publish, site, "3.0", small_catalog(4), on_status=lambda _: waiting.set())
    assert waiting.wait(60)
    assert contents(site / "releases") == before
    first.kill() if killed else go.send("go")
    assert (finish(first), finish(second)) == (-signal.SIGKILL if killed else 0, 0)
    found = [(release.info.version, release.previous) for release in read_releases(site)]
    assert found[1:] == ([("3.0", "1.0")] if killed else [("2.0", "1.0"), ("3.0", "2.0")])
    assert check(site).problems == ()


def publish_or_be_refused(site, count):
    try:
        publish(site, "1.0", small_catalog(count))
    except IdeosError as error:
        sys.exit(7 if "already published" in str(error) else 1)


def test_of_rivals_for_one_version_in_a_new_folder_one_wins(tmp_path):
    rivals = {count: start(publish_or_be_refused, tmp_path / "new", count) for count in range(1, 6)}
    codes = {count: finish(process) for count, process in rivals.items()}
    assert sorted(codes.values()) == [0, 7, 7, 7, 7]
    assert codes[read_releases(tmp_path / "new")[0].counts.sources - 1] == 0
    assert check(tmp_path / "new").problems == ()


@pytest.mark.parametrize("name", ["thesis.tex", "index.html", "releases/index.json"])
def test_someone_elses_folder_is_left_alone(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("{}")
    before = contents(tmp_path, times=True)
    with pytest.raises(IdeosError, match=f"not a catalog site .{name.split('/')[0]}.*new or empty"):
        publish(tmp_path, "1.0")
    assert contents(tmp_path, times=True) == before


def test_a_file_is_not_a_site(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(IdeosError, match="expected a folder"):
        publish(tmp_path / "out", "1.0")


def test_a_clone_for_hosting_and_files_added_later_are_kept(tmp_path):
    Path(tmp_path, ".git").mkdir()
    for name in (".git/HEAD", "CNAME", "README.md"):
        (tmp_path / name).write_text("mine")
    publish(tmp_path, "1.0")
    (tmp_path / "assets/poster.pdf").write_text("mine")
    (tmp_path / ".ideos-site").unlink()  # As a copy that skips hidden files would.
    publish(tmp_path, "2.0")
    for name in (".git/HEAD", "CNAME", "README.md", "assets/poster.pdf"):
        assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("folder", "version"), [("draft", None), ("draft", "2.0"), ("latest", "2.0"), ("2.0", "2.0")]
)
def test_a_folder_that_holds_someones_notes_is_not_replaced(site, folder, version):
    (site / "releases" / folder).mkdir(exist_ok=True)
    (site / "releases" / folder / "notes.txt").write_text("mine")
    before = contents(site)
    with pytest.raises(IdeosError, match=r"notes\.txt.*Move them"):
        publish(site, version, small_catalog(3))
    assert contents(site) == before


def test_a_first_build_that_fails_leaves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError):
        publish(tmp_path / "site", "1.0", before_commit=lambda _: 1 / 0)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("folder", ["releases/2.0", "releases/1.0/more", "releases"])
def test_a_site_is_not_built_among_the_releases_of_another(site, folder):
    before = contents(site)
    with pytest.raises(IdeosError, match="among the releases of the site"):
        publish(site / folder, "2.0")
    assert contents(site) == before

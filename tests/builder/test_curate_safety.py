"""Each curator's command, killed at every step and refused every write, loses nothing."""

import errno
import itertools
import multiprocessing
import os
import shutil
import signal
import sys

import pytest

from ideos.builder.curate import curating
from ideos.builder.release.store import journal
from ideos.builder.release.store.archive import read_archive
from ideos.builder.release.store.checksums import verify_folder
from ideos.builder.site import site_pages
from ideos.pipeline.catalog.entry import Catalog
from ideos.pipeline.core.errors import IdeosError
from support.commands import tree
from support.website import entry, publish_site

pytestmark = pytest.mark.slow

COMMANDS = {
    "render": lambda curator, _: curator.render(),
    "amend": lambda curator, _: curator.amend("2", doi="10.5072/a", note="Erratum"),
    "withdraw": lambda curator, _: curator.withdraw("2", "Bad"),
    "archive": lambda curator, file: curator.archive("2", file),
    "restore": lambda curator, file: curator.restore(file),
}


def run(name, home):
    with curating(home / "site", jobs=1) as curator:
        COMMANDS[name](curator, home / "a.tar.gz")


@pytest.fixture(params=COMMANDS)
def case(request, tmp_path, monkeypatch):
    """The command's name, a folder to run it in, and the files that it should leave."""
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    monkeypatch.setattr(journal, "_flush", lambda _: None)
    monkeypatch.setattr(site_pages, "manual_pages", lambda *_: {})  # they only add to the time
    monkeypatch.setattr(site_pages, "asset_files", lambda _: {})
    name, home = request.param, tmp_path / "home"
    for version in "12":
        publish_site(home / "site", version, Catalog((entry("1_0", "SIM", 0.1 * int(version)),)))
    if name == "render":
        for page in home.glob("site/releases/2/**/*.html"):
            page.write_text("outdated")
    if name == "restore":
        run("archive", home)
    run(name, shutil.copytree(home, tmp_path / "clean"))
    return name, home, tree(tmp_path / "clean")


def in_a_process(function):
    process = multiprocessing.get_context("fork").Process(target=function, daemon=True)
    process.start()
    process.join(60)
    return process.exitcode


def assert_nothing_is_lost(home):
    for version in "12":
        assert verify_folder(home / "site/releases" / version, pages=False) == []
    if not (home / "site/releases/2/spectra.fits").exists():
        assert "releases/2/spectra.fits" in read_archive(home / "a.tar.gz", lambda _, p: list(p))


def test_a_kill_at_any_step(case, tmp_path):
    name, home, expected = case
    for step in itertools.count():
        copy = shutil.copytree(home, tmp_path / "copy")

        def doomed(step=step, copy=copy):
            steps, others = itertools.count(), itertools.count()

            def watch(event, arguments):
                """Dies before each rename, and before every eighth other change."""
                writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
                other = writes or event in ("os.mkdir", "os.remove", "os.link")
                decisive = event in ("os.rename", "ctypes.dlsym")
                if (decisive or (other and next(others) % 8 == 0)) and next(steps) == step:
                    os.kill(os.getpid(), signal.SIGKILL)

            sys.addaudithook(watch)
            run(name, copy)

        if (code := in_a_process(doomed)) == 0:
            break
        assert code == -signal.SIGKILL
        assert_nothing_is_lost(copy)
        run(name, copy)
        assert tree(copy) == expected
        shutil.rmtree(copy)
    assert step > 10


def test_a_disk_that_fills_at_any_file(case):
    name, home, expected = case
    before = tree(home / "site")

    def with_more_and_more_room():
        room = 0

        def refuse(event, arguments):
            nonlocal room
            if event == "open" and arguments[2] & os.O_CREAT and (room := room - 1) < 0:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        sys.addaudithook(refuse)
        for files in itertools.count():
            room = files
            try:
                run(name, home)
                assert files > 10
                return
            except IdeosError as error:
                assert "the disk is full" in str(error) or "No space left" in str(error)
            assert tree(home / "site") == before

    assert in_a_process(with_more_and_more_room) == 0
    assert tree(home) == expected

import re
import subprocess
import sys
from pathlib import Path

from ideos.builder import built_manual
from ideos.builder.runtime.cache import Cache
from ideos.builder.site import manual
from ideos.builder.site.columns_page import columns_page
from ideos.pipeline.catalog.columns import COLUMNS
from ideos.pipeline.catalog.rows import FLAGS


def test_the_published_manual_builds_strictly_and_lists_every_column():
    page = manual.build_manual(strict=True)["columns.html"].decode()
    assert set(re.findall(r"<td><code>(\w+)<", page)) >= {c.name for c in COLUMNS} | set(FLAGS)


def test_the_checkout_builds_with_plain_mkdocs(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(command, cwd=Path(__file__).parents[3], check=True)
    assert (tmp_path / "columns.html").is_file()


def test_the_build_is_cached_and_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    builds = []
    chapters = {"a.html": b"T\nbody"}
    monkeypatch.setattr(built_manual, "build_manual", lambda: builds.append(1) or chapters)

    def pages():
        return built_manual.built_manual(Cache(tmp_path))

    first = pages()
    assert (pages(), len(builds)) == (first, 1)
    (entry,) = tmp_path.glob("entries/*/*")
    entry.write_bytes(entry.read_bytes().replace(b"body", b"junk"))
    assert (pages(), len(builds)) == (first, 2)


def test_the_page_of_columns_is_what_the_declarations_give():
    page = Path(__file__).parents[3] / "docs/columns.md"
    assert page.read_text(encoding="utf-8") == columns_page(), "run `make columns`"

"""Finds links between a site's files that lead nowhere."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

from ideos.builder.release.store.checksums import list_files
from ideos.builder.runtime.messages import counted
from ideos.builder.runtime.progress import track
from ideos.pipeline.core.errors import InputError

_EXTERNAL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|//")
_CSS_URL = re.compile(r"""url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)""")


class _Links(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found: set[str] = set()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.found.update(v for name, v in attrs if v and name in ("href", "src", "action"))


def _links(path: Path) -> set[str]:
    text = path.read_text(encoding="utf-8", errors="replace")
    if path.suffix == ".css":
        return {"".join(groups) for groups in _CSS_URL.findall(text)}
    parser = _Links()
    parser.feed(text)
    return parser.found


def broken_links(
    root: Path, *, whole_site: bool, excused: tuple[str, ...] = ()
) -> Iterator[InputError]:
    """One error for each missing target, naming the first file that links to it.

    Unless ``root`` is the ``whole_site``, links that lead out of it are not followed; nor are those
    into the ``excused`` folders.
    """
    files = {path for path in list_files(root) if not path.startswith(".")}
    referrers = defaultdict(list)
    linking = sorted(p for p in files if p.endswith((".html", ".css")) and (root / p).is_file())
    for page in track(linking, "Following links", len(linking)):
        for link in sorted(_links(root / page)):
            address = unquote(re.split("[?#]", link.strip())[0])
            if not address or _EXTERNAL.match(link.strip()):
                continue
            target = posixpath.normpath(posixpath.join(posixpath.dirname(page), address))
            if target in files or posixpath.normpath(f"{target}/index.html") in files:
                continue
            if target.startswith(excused):
                continue
            # A host shows the "not found" page at any address, so its links start at the root.
            rooted = target.startswith("/") and posixpath.basename(page) == "404.html"
            if not rooted and (whole_site or not target.startswith("..")):
                referrers[target].append(page)
    for target, pages in referrers.items():
        others = len(set(pages)) - 1
        more = f" ({counted(others, 'other file')} too)" if others else ""
        yield InputError(root / pages[0], f"links to {target}, which is not in the site{more}")

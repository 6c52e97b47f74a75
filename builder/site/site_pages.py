"""The pages outside any release, which every build may replace."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ideos.builder.release.data.changes import KINDS
from ideos.builder.release.data.info import ReleaseInfo, ReleaseSummary
from ideos.builder.runtime.cache import Cache
from ideos.builder.site.downloads import file_groups, recipes
from ideos.builder.site.manual import manual_pages
from ideos.builder.site.markup import sitemaps
from ideos.builder.site.packing import to_json
from ideos.builder.site.render import JSON_FORMAT, render, script_file
from ideos.builder.site.theme import Theme, asset_files

# Users' text has its angle brackets and quotes escaped, so these match only real markup.
_TAG = re.compile(rb"<[a-z][^<>]*>")
_RELATIVE_ADDRESS = re.compile(rb'(?<=\s)(href|src|action)="(?![a-zA-Z][\w+.-]*:|[#/"])([^"]+)"')


def site_pages(
    summaries: Sequence[ReleaseSummary],
    folders: Mapping[str, Path],
    *,
    theme: Theme,
    cache: Cache,
) -> dict[str, bytes]:
    """The home page, list of releases, assets, manual and sitemap, by path in the site.

    Args:
        summaries: Every release, oldest first and the draft last.
        folders: Where each version's files are now, staged or published.
        cache: Keeps the built manual.
    """
    numbered = [summary for summary in summaries if not summary.info.draft]
    info = (numbered or summaries)[-1].info
    current = f"releases/{info.version}/"
    manual = manual_pages(theme=theme, info=info, cache=cache)
    pages = asset_files(theme) | manual
    # Without this, GitHub Pages would run the site through Jekyll.
    pages[".nojekyll"] = b""
    pages["index.html"] = _moved_to_root(
        (folders[info.version] / "index.html").read_bytes(), current
    )
    pages["releases/versions.js"] = _versions_script(numbered, info)
    pages["releases/index.html"] = render(
        "releases.html",
        theme=theme,
        info=replace(info, simulated=any(summary.info.simulated for summary in summaries)),
        site="../",
        release=f"{info.version}/",
        releases=[(s, file_groups(s.files), recipes(s.info)) for s in reversed(summaries)],
        kinds=KINDS,
    )
    if site_url := summaries[-1].info.site_url:
        folder = folders[info.version]
        own = sorted(current + p.relative_to(folder).as_posix() for p in folder.rglob("*.html"))
        older = [f"releases/{summary.info.version}/index.html" for summary in numbered[:-1]]
        chapters = sorted(name for name in manual if name.endswith(".html"))
        pages |= sitemaps(site_url, ["", "releases/index.html", *chapters, *older, *own])
    return pages


def _moved_to_root(page: bytes, folder: str) -> bytes:
    """A page of ``folder``, with its relative addresses corrected for the site's root."""

    def corrected(match: re.Match[bytes]) -> bytes:
        return b'%s="%s"' % (match[1], posixpath.normpath(folder.encode() + match[2]))

    return _TAG.sub(lambda tag: _RELATIVE_ADDRESS.sub(corrected, tag[0]), page)


def _versions_script(numbered: Sequence[ReleaseSummary], info: ReleaseInfo) -> bytes:
    """Published pages read this for ever, so its fields may only be added to."""
    releases = [{"version": s.info.version, "date": str(s.info.date)} for s in reversed(numbered)]
    latest = releases[0]["version"] if releases else None
    listing = {"format": JSON_FORMAT, "latest": latest, "releases": releases}
    return script_file(info, f"window.ideosReleases={to_json(listing)}")

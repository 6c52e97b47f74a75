"""The pages outside any release, which every command may replace."""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import replace
from urllib.parse import unquote

from markupsafe import Markup

from ideos.builder.release.data.changes import KINDS
from ideos.builder.release.data.citation import bibtex, citation_text
from ideos.builder.release.data.credits import cassis_label
from ideos.builder.release.data.documents import JSON_FORMAT, script_file
from ideos.builder.release.data.packing import to_json
from ideos.builder.release.store.listing import files_in_site
from ideos.builder.release.store.transaction import Transaction
from ideos.builder.site.branding import BRANDING_FILE, Branding
from ideos.builder.site.downloads import file_groups, recipes
from ideos.builder.site.links import source_page
from ideos.builder.site.manual import manual_pages
from ideos.builder.site.markup import sitemaps
from ideos.builder.site.render import render
from ideos.builder.site.theme import AMENDMENTS, Theme, asset_files
from ideos.builder.site.view import Notice, View, view_of
from ideos.pipeline.core.errors import InputError

# Users' text has its angle brackets and quotes escaped, so these match only real markup.
_TAG = re.compile(rb"<[a-z][^<>]*>")
_RELATIVE_ADDRESS = re.compile(rb'(?<=\s)(href|src|action)="(?![a-zA-Z][\w+.-]*:|[#/"])([^"]+)"')
_RELATIVE_DOWNLOAD = re.compile(rb'(?<="contentUrl":")(?!https?:)')
_NOTICE = Markup('<div class="notice standing"><p class="wrap"><strong>{}</strong> {}</p></div>')


def draw_site(
    transaction: Transaction, branding: Branding, theme: Theme, chapters: Mapping[str, bytes]
) -> None:
    """Stage the home page, list of releases, assets, manual, sitemap and branding.

    Args:
        chapters: What ``manual.build_manual`` gives.
    """
    views = {
        version: view_of(release.info, transaction.history.get(version), branding, theme)
        for version, release in transaction.summaries.items()
    }
    version = transaction.shown.info.version
    frame = replace(
        views[version],
        notices=(),
        explorable=not _is_frozen(transaction, version),
        guided=(transaction.folder(version, "index.html") / "guide.html").is_file(),
    )
    manual = manual_pages(frame, chapters)
    # Without .nojekyll, GitHub Pages would run the site through Jekyll.
    pages = asset_files(theme) | manual | {".nojekyll": b"", BRANDING_FILE: branding.to_bytes()}
    pages["index.html"] = _home(transaction, views[version])
    pages["releases/versions.js"] = _versions_script(transaction, views)
    pages["releases/index.html"] = _listing(transaction, views, frame)
    if site_url := views[transaction.releases[-1].info.version].info.site_url:
        pages |= sitemaps(
            site_url, _addresses(transaction, [p for p in manual if p.endswith(".html")])
        )
    transaction.put(pages)


def _home(transaction: Transaction, view: View) -> bytes:
    """The shown release's home page, with its relative addresses corrected for the site's root."""
    version = view.info.version
    folder, file = (
        f"releases/{version}/".encode(),
        transaction.folder(version, "index.html") / "index.html",
    )
    if not file.is_file():
        raise InputError(file, "is missing, and is the site's home page; run `ideos render`")

    def corrected(match: re.Match[bytes]) -> bytes:
        return b'%s="%s"' % (match[1], posixpath.normpath(folder + match[2]))

    page = _TAG.sub(lambda tag: _RELATIVE_ADDRESS.sub(corrected, tag[0]), file.read_bytes())
    if _is_frozen(transaction, version):
        notices = "".join(_NOTICE.format(n.lead, n.text) for n in _notices(transaction, view))
        page = page.replace(b"</header>", notices.encode(errors="replace") + b"</header>", 1)
    return _RELATIVE_DOWNLOAD.sub(folder, page)


def _is_frozen(transaction: Transaction, version: str) -> bool:
    """Whether a release's pages are those of format 1, which are never redrawn."""
    status = transaction.history.get(version)
    return transaction.summaries[version].format_version == 1 and not (status and status.archive)


def _notices(transaction: Transaction, view: View) -> tuple[Notice, ...]:
    version, doi = view.info.version, view.info.doi
    if _is_frozen(transaction, version) and doi != transaction.summaries[version].info.doi:
        return (*view.notices, Notice("doi", "DOI.", f"Cite this release as doi:{doi}."))
    return view.notices


def _versions_script(transaction: Transaction, views: dict[str, View]) -> bytes:
    """Pages of format 1 run this for ever, so its fields may only be added to."""
    numbered = [views[r.info.version] for r in reversed(transaction.releases) if not r.info.draft]
    listing = {
        "format": JSON_FORMAT,
        "latest": transaction.latest and transaction.latest.info.version,
        "releases": [
            {"version": view.info.version, "date": str(view.info.date)}
            for view in numbered
            if not view.withdrawn
        ],
        "shown": transaction.shown.info.version,
        "amended": {
            view.info.version: {
                "notices": notices,
                "citation": citation_text(view.cited),
                "bibtex": bibtex(view.cited),
            }
            for view in numbered
            if (notices := _notices(transaction, view))
        },
    }
    script = script_file(transaction.shown.info, f"window.ideosReleases={to_json(listing)}")
    return script + AMENDMENTS.read_bytes()


def _listing(transaction: Transaction, views: dict[str, View], frame: View) -> bytes:
    simulated = any(release.info.simulated for release in transaction.releases)
    releases = []
    for release in reversed(transaction.releases):
        view, status = views[release.info.version], transaction.history.get(release.info.version)
        groups = file_groups(files_in_site(release, status))
        releases.append((replace(release, info=view.info), groups, recipes(view.info)))
    return render(
        "releases.html",
        replace(frame, info=replace(frame.info, simulated=simulated)),
        site="../",
        release=f"{frame.info.version}/",
        releases=releases,
        latest=transaction.latest and transaction.latest.info.version,
        history=transaction.history,
        deleted=[
            one for one in transaction.history.values() if one.version not in views and one.settled
        ],
        cassis_label=cassis_label,
        kinds=KINDS,
    )


def _addresses(transaction: Transaction, chapters: list[str]) -> list[str]:
    """What search engines are offered: all of the shown release, and the others' home pages."""
    shown = transaction.shown.info.version
    others = [
        v
        for v, one in transaction.history.items()
        if v in transaction.summaries and not one.withdrawn
    ]
    pages = [f"{name}.html" for name in ("index", "catalog", "quality", "downloads", "changes")]
    if shown in others or shown not in transaction.history:
        pages += [unquote(source_page(source.id)) for source in transaction.sources(shown)]
    homes = sorted(f"releases/{version}/index.html" for version in others if version != shown)
    return [
        "",
        "releases/index.html",
        *sorted(chapters),
        *homes,
        *(f"releases/{shown}/{p}" for p in pages),
    ]

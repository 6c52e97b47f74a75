"""Addresses that outlast a release: small pages that lead on to the newest one."""

from collections.abc import Sequence
from html import escape
from urllib.parse import quote

from ideos.builder.release.data.fingerprints import Fingerprint
from ideos.pipeline.core.names import file_stem

# Also tells our pages from a curator's own files in the same folder.
REDIRECT_START = '<!doctype html><html lang="en" class="ideos-redirect">'


def redirect(address: str, title: str) -> bytes:
    """A page that opens another at once, with or without JavaScript."""
    return (
        f'{REDIRECT_START}<meta charset="utf-8">'
        f'<meta http-equiv="refresh" content="0; url={address}">'
        f'<link rel="canonical" href="{address}"><link rel="icon" href="data:,">'
        f'<title>{escape(title)}</title><a href="{address}">{escape(title)}</a></html>\n'
    ).encode(errors="replace")


def newest_pages(releases: Sequence[tuple[str, Sequence[Fingerprint]]]) -> dict[str, str]:
    """For every id ever published, ``sources/ID.html`` and its newest page under ``releases/``.

    Args:
        releases: Each version with its sources, the one to lead to first.
    """
    pages: dict[str, str] = {}
    owners: dict[str, tuple[int, str]] = {}
    for rank, (version, sources) in enumerate(releases):
        for source in sources:
            path = f"sources/{file_stem(source.id)}.html"
            own = rank, f"{version}/{quote(path)}"
            # A source that was merged leads to the one that now has its observations.
            heir = min((owners[o] for o in source.observations if o in owners), default=own)
            pages.setdefault(path, heir[1])
            for observation in source.observations:
                owners.setdefault(observation, heir)
    return pages

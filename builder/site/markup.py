"""What search engines read: schema.org Dataset markup, and sitemaps."""

import re
from collections.abc import Sequence
from html import escape
from typing import Any
from urllib.parse import quote

from ideos.builder.release.data.citation import abstract, spdx_name
from ideos.builder.release.data.credits import missions
from ideos.builder.release.data.info import METHOD_REFERENCE, Counts, ReleaseFile, ReleaseInfo
from ideos.pipeline.catalog.columns import COLUMNS

SITEMAP_LIMIT = 50_000

_MEDIA_TYPES = {
    "catalog.csv": "text/csv",
    "catalog.ecsv": "text/plain",
    "catalog.fits": "application/fits",
    "catalog.vot": "application/x-votable+xml",
}


def dataset_markup(
    info: ReleaseInfo, counts: Counts, files: Sequence[ReleaseFile]
) -> dict[str, Any]:
    """The release as a schema.org Dataset, for a JSON-LD element."""
    markup = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": info.title,
        "description": abstract(info, counts),
        "version": info.version,
        "datePublished": str(info.date),
        "url": info.url,
        "identifier": info.doi and f"https://doi.org/{info.doi}",
        "license": _licence(info),
        "creator": [
            {"@type": "Person" if "," in author else "Organization", "name": author}
            for author in info.authors
        ],
        "citation": METHOD_REFERENCE,
        "keywords": ["galaxies", "redshifts", "infrared spectroscopy", *missions(counts)],
        "isAccessibleForFree": True,
        "variableMeasured": [column.name for column in COLUMNS],
        "distribution": [
            {
                "@type": "DataDownload",
                "encodingFormat": _MEDIA_TYPES[file.path],
                "contentUrl": (info.url or "") + file.path,
                "sha256": file.sha256,
            }
            for file in files
            if file.path in _MEDIA_TYPES
        ],
    }
    return {key: value for key, value in markup.items() if value}


def _licence(info: ReleaseInfo) -> str | dict[str, str] | None:
    """An address; or, for a licence that has none, a work of that name."""
    licence = (info.licence or "").strip()
    if spdx := spdx_name(info):
        return f"https://spdx.org/licenses/{spdx}"
    if re.fullmatch(r"https?://\S+", licence):
        return licence
    return {"@type": "CreativeWork", "name": licence} if licence else None


def sitemaps(site_url: str, paths: Sequence[str]) -> dict[str, bytes]:
    """``sitemap.xml`` for pages of the site; past the protocol's limit, an index of several."""

    def listing(outer: str, inner: str, some: Sequence[str]) -> bytes:
        base = escape(site_url.rstrip("/"), quote=False)
        items = "".join(f"<{inner}><loc>{base}/{quote(p)}</loc></{inner}>\n" for p in some)
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<{outer} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{items}</{outer}>\n'
        ).encode()

    if len(paths) <= SITEMAP_LIMIT:
        return {"sitemap.xml": listing("urlset", "url", paths)}
    parts = {
        f"sitemap-{number}.xml": listing("urlset", "url", paths[start : start + SITEMAP_LIMIT])
        for number, start in enumerate(range(0, len(paths), SITEMAP_LIMIT), start=1)
    }
    return parts | {"sitemap.xml": listing("sitemapindex", "sitemap", list(parts))}

"""The manual as MkDocs builds it, which takes seconds and so is kept in the cache."""

from ideos.builder.runtime.cache import Cache, cache_key
from ideos.builder.site.manual import build_manual, manual_digest


def built_manual(cache: Cache) -> dict[str, bytes]:
    """The manual's chapters and pictures, before they are set in a site's frame."""
    return cache.memo(cache_key("manual", manual_digest()), build_manual)

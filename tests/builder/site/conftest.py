import pytest

from ideos.builder.runtime.cache import Cache
from support.browser import browser, serve, visit  # noqa: F401
from support.website import catalogs, publish_site


@pytest.fixture(scope="session")
def manual_cache(tmp_path_factory):
    return Cache(tmp_path_factory.mktemp("manual"))


@pytest.fixture(scope="session")
def site(tmp_path_factory, manual_cache):
    """Releases 1.0 and 2.0 of ``support.website.catalogs``."""
    folder = tmp_path_factory.mktemp("web") / "atlas"
    for version, catalog in zip(("1.0", "2.0"), catalogs(), strict=True):
        publish_site(folder, version, catalog, cache=manual_cache, site_url="https://example.org/a")
    return folder


@pytest.fixture(scope="session")
def on_disk(site):
    """The address of release 2.0 under file://."""
    return f"{site.as_uri()}/releases/2.0/"


@pytest.fixture(scope="session")
def served(site):
    """Outlives every page, which may still be loading when its test ends."""
    with serve(site) as address:
        yield address


@pytest.fixture(params=["file", "http"])
def root(request, site, served):
    """The site's address, from file:// and over HTTP under a sub-path."""
    return served if request.param == "http" else f"{site.as_uri()}/"

"""Headless Chromium for tests: ``from support.browser import browser, visit  # noqa: F401``."""

import contextlib
import functools
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def find_chromium():
    """The path of a Chromium on PATH, or None."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip("needs chromium on PATH")
    with chromium() as running:
        yield running


def watch(page):
    """A list that collects the page's errors, failed loads and requests to other hosts.

    Such requests are stopped before they leave the browser.
    """
    problems = []

    def is_foreign(url):
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and parts.hostname != "127.0.0.1"

    def refuse(route):
        problems.append(f"request to another host: {route.request.url}")
        route.abort()

    page.route(is_foreign, refuse)
    page.on("console", lambda m: m.type == "error" and problems.append(f"{m.text} {m.location}"))
    page.on("pageerror", lambda error: problems.append(f"uncaught: {error}"))
    page.on("dialog", lambda d: (problems.append(f"dialog: {d.message}"), d.dismiss()))
    return problems


@pytest.fixture
def visit(browser):
    """``visit(url, **context_options)`` opens a page; the test fails on anything ``watch`` sees."""
    opened = []

    def open_page(url, **options):
        context = browser.new_context(**options)
        context.set_default_timeout(30_000)
        page = context.new_page()
        opened.append((context, watch(page)))
        page.goto(url)
        return page

    yield open_page
    for context, _ in opened:
        context.close()
    seen = [problem for _, problems in opened for problem in problems]
    assert not seen, seen


def serious_violations(page):
    """axe-core's serious and critical findings on the page as it stands."""
    # Preloading would fetch the style sheet, which file:// forbids.
    results = Axe().run(page, options={"preload": False, "resultTypes": ["violations"]})
    return [
        (violation["id"], [node["html"][:160] for node in violation["nodes"][:3]])
        for violation in results.response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@contextlib.contextmanager
def serve(folder):
    """Serve a folder on loopback under a sub-path; yields its address, ending in a slash."""
    handler = functools.partial(_QuietHandler, directory=folder.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{folder.name}/"
        server.shutdown()

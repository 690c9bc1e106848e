"""Real pages in Chromium. A console error or a request to another host fails the test."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import LAPTOP, watched_tab
from tools.harness import chromium, chromium_path, running_server

expect.set_options(timeout=30_000)
# An emulated GPU and optimising compilers cost short-lived tabs a fifth of their processor time.
FRUGAL = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev",
]


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("no Chromium is on the PATH; name one in ZANCUDO_CHROMIUM")
    with chromium(FRUGAL) as started:
        yield started


@pytest.fixture(scope="session")
def served_home(seeds, tmp_path_factory):
    return seeds.home(tmp_path_factory.mktemp("served"))


@pytest.fixture(scope="session")
def server(browser, served_home):
    """Shared by all tests: one that imports data must undo it, or start its own server.

    It is waitress, so that every page, fit and search runs as it does on Windows.
    """
    env = {"ZANCUDO_HOME": str(served_home), "DATABASE_URL": "", "ZANCUDO_SERVER": "waitress"}
    with running_server(env) as started:
        yield started


@pytest.fixture
def open_browser(browser):
    """open_browser(base_url, width=1366, height=768): a tab with no cookies or history."""
    tabs, faults = [], []

    def open_tab(base_url, width=1366, height=768):
        tabs.append(watched_tab(browser, base_url, faults, width, height))
        return tabs[-1]

    yield open_tab
    seen = list(faults)
    for tab in tabs:
        tab.context.close()
    assert not seen


@pytest.fixture(scope="session")
def _shared_tab(browser, server):
    tab = watched_tab(browser, server.url, [])
    yield tab
    tab.context.close()


@pytest.fixture
def page(_shared_tab):
    """One tab for all, so that the scripts are compiled once. A test leaves nothing in it."""
    tab = _shared_tab
    yield tab
    seen = list(tab.faults)
    tab.unroute_all(behavior="ignoreErrors")
    tab.goto("/healthz")
    tab.evaluate("sessionStorage.clear(), localStorage.clear()")
    tab.context.clear_cookies()
    tab.set_viewport_size(LAPTOP)
    tab.mouse.move(0, 0)
    tab.faults.clear()
    assert not seen

"""Real pages in Chromium. A console error or a request to another host fails the test."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tools.harness import chromium, chromium_path, running_server

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip("no Chromium is on the PATH; name one in ZANCUDO_CHROMIUM")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser, seeds, tmp_path_factory):
    """Shared by all tests: one that imports data must undo it, or start its own server."""
    env = {"ZANCUDO_HOME": str(seeds.home(tmp_path_factory.mktemp("served"))), "DATABASE_URL": ""}
    with running_server(env) as started:
        yield started


@pytest.fixture
def open_browser(browser):
    """open_browser(base_url, width=1366, height=768): a tab with no cookies or history."""
    contexts, faults = [], []

    def on_request(request):
        parts = urlsplit(request.url)
        if parts.scheme.startswith(("http", "ws")) and parts.hostname != "127.0.0.1":
            faults.append(f"request to {request.url}")

    def open_tab(base_url, width=1366, height=768):
        context = browser.new_context(
            base_url=base_url, viewport={"width": width, "height": height}
        )
        context.set_default_timeout(60_000)  # a first visit may compile a model
        contexts.append(context)
        tab = context.new_page()
        tab.faults = faults  # a test that provokes an error on purpose clears it
        tab.on("console", lambda entry: entry.type == "error" and faults.append(entry.text))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("request", on_request)
        return tab

    yield open_tab
    seen = list(faults)
    for context in contexts:
        context.close()
    assert not seen


@pytest.fixture
def page(open_browser, server):
    return open_browser(server.url)

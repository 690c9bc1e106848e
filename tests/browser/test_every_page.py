"""Each page in the registry as it first opens: in Spanish on a laptop, in English on a phone."""

import pytest
import requests
from playwright.sync_api import expect

from app.i18n import _, set_language
from app.web.site import all_pages
from tests.browser.checks import LAPTOP, keyboard_faults, scrolls_sideways, serious_findings
from tests.scenarios import document, ovillantas
from tools.harness import eventually, wait_in_page

PHONE = {"width": 360, "height": 740}
AT_REST = """() => document.querySelector("main h1")
    && !document.querySelector("._dash-loading-callback, .dash-graph--pending, .recalculating")
    && ![...document.querySelectorAll("progress")].some((bar) => bar.checkVisibility())
    && [...document.querySelectorAll(".dash-graph")].every(
        (graph) => !graph.checkVisibility() || graph.querySelector(".main-svg"))"""
STILL = """() => document.getAnimations().every(({playState}) => playState !== "running")"""


def address_of(entry, server):
    if entry.path != "/s":
        return entry.path
    plan = document(ovillantas(10_000))
    return requests.post(f"{server.url}/api/v1/scenarios", json=plan).json()["url"]


def visit(page, entry, address, language, size):
    set_language(language)
    page.set_viewport_size(size)
    page.goto(f"{address}?lang={language}", wait_until="networkidle")
    wait_in_page(page, AT_REST, pause_ms=200)
    wait_in_page(page, STILL, pause_ms=200)
    expect(page.locator("html")).to_have_attribute("lang", language)
    expect(page).to_have_title(f"{_(entry.title)} · Zancudo")
    assert page.locator(".notice.problem:visible, [role=alert]:has(button)").all_inner_texts() == []
    assert serious_findings(page) == []
    assert not scrolls_sideways(page)


def check(page, entry, address):
    visit(page, entry, address, "en", PHONE)
    visit(page, entry, address, "es", LAPTOP)
    assert keyboard_faults(page) == []
    page.set_viewport_size(PHONE)  # Spanish words are the longer
    wait_in_page(page, "document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("entry", all_pages(), ids=lambda entry: entry.path)
def test_a_page_and_its_tabs_are_sound_in_both_languages(page, server, entry):
    check(page, entry, address_of(entry, server))
    linked = page.locator("main nav a").evaluate_all("links => links.map((a) => a.pathname)")
    for path in sorted(set(linked)):
        if path.startswith(entry.prefixes):
            check(page, entry, path)


def test_the_checks_notice_faults(browser):
    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        page.set_content(
            '<a href="#a">a</a><button style="outline: none">b</button>'
            '<div role="button" style="width: 999px">c</div><input>'
        )
        assert [fault.partition(" <")[0] for fault in keyboard_faults(page)] == [
            "Tab does not reach",
            "The focus does not show on",
        ]
        assert "label" in dict(serious_findings(page))
        assert scrolls_sideways(page)


def test_the_policy_bars_eval_and_the_checks_notice_it(page):
    page.goto("/evidencia")
    page.evaluate(
        "setTimeout(() => { try { window.ran = eval('1') } catch { window.ran = 'no' } })"
    )
    assert wait_in_page(page, "window.ran") == "no"
    eventually(lambda: page.wait_for_timeout(20) or page.faults, 10)
    assert any("script-src bars eval" in fault for fault in page.faults)
    page.faults.clear()


def test_a_page_that_fails_to_load_says_so(page):
    page.route("**/_dash-layout*", lambda route: route.fulfill(status=500))
    page.goto("/")
    expect(page.get_by_text("No se pudo mostrar esta página")).to_be_visible()
    page.faults.clear()

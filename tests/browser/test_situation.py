import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.checks import serious_findings


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    page.get_by_role("option", name=option).click()


def test_from_the_map_to_the_bulletin_and_the_planner(page):
    page.goto("/situacion?place=68&week=2019-W28")
    lead, first = page.locator(".lead"), page.locator(".ranking tbody a").first
    expect(first).to_have_text("Socorro")
    page.get_by_role("button", name="Casos en el año").press("Enter")
    expect(first).to_have_text("Bucaramanga")

    outbreak = page.locator("#situation-map .scattergeo").last.locator(".point").first
    outbreak.hover(force=True)
    expect(page.locator("#situation-map .hovertext")).to_contain_text("Socorro")
    outbreak.click(force=True)
    expect(lead).to_contain_text("Socorro (Santander) notificó 21 casos en la semana 28 de 2019")
    expect(lead).to_be_in_viewport()
    first.press("Enter")
    expect(lead).to_contain_text("Bucaramanga (Santander) notificó 71 casos")

    choose(page, "Apartar semanas incompletas", "2")
    expect(lead).to_contain_text("semana 26 de 2019")
    expect(page.locator("#situation-channel .legend")).to_contain_text("Incompletas")
    page.get_by_role("textbox", name="Años de referencia").press("Backspace")
    expect(page).to_have_url(
        re.compile("place=68001&week=2019-W28&set_aside=2&baseline=2012-2017$")
    )
    page.keyboard.press("Escape")
    assert serious_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Boletín en PDF").click()
    assert "2012-2017" in PdfReader(download.value.path()).pages[0].extract_text()

    choose(page, "Año", "2008")
    expect(page.locator("#situation-channel-note")).to_contain_text("al menos 3 años")
    expect(page.locator("#situation-channel")).to_be_hidden()
    page.locator("#situation-series .nsewdrag").click(force=True)
    expect(lead).to_contain_text("de 2013")
    page.go_back()
    expect(lead).to_contain_text("Socorro")
    page.get_by_role("link", name="Planificar aquí").click()
    expect(page.locator("#planner-chart")).to_be_visible()
    expect(page.get_by_role("textbox", name="Lugar", exact=True)).to_have_value(
        "Socorro (Santander)"
    )

import pytest
from playwright.sync_api import expect

from services.actors import LOCAL
from services.imports.history import list_imports, undo_import
from tests.browser.checks import serious_findings
from tests.browser.test_planner import after, settled
from tests.zones import COMUNAS, add_people, load_town


@pytest.fixture
def _town_on_the_server(server, served_home, monkeypatch):
    monkeypatch.setenv("ZANCUDO_HOME", str(served_home))
    earlier = {each.id for each in list_imports()}
    load_town(people=False)
    add_people(COMUNAS[:3])
    yield
    for each in list_imports():
        if each.id not in earlier:
            undo_import(LOCAL, each.id)


@pytest.mark.usefixtures("_town_on_the_server")
def test_choosing_comunas_and_answering_for_their_people(page):
    page.goto("/?place=68001&zones=1,san francisco")
    coverage = page.get_by_role("slider", name="Fumigación: Cobertura")
    picker = page.get_by_role("textbox", name="Fumigación: Comunas")
    expect(page.locator(".mantine-Pill-root")).to_have_text(["1. Norte", "3. San Francisco"])
    expect(coverage).to_be_hidden()
    assert not serious_findings(page)
    two = settled(page)

    picker.click()
    options = page.get_by_role("option")
    expect(options).to_contain_text(["Norte", "San Francisco", "Centro", "sin dato"])
    before = page.url
    options.last.click()
    expect(page.get_by_text("¿Cuántas personas viven en Sur?")).to_be_visible()
    expect(page).not_to_have_url(before)
    page.reload()
    link = page.get_by_role("link", name="Escribir los habitantes")
    expect(link).to_have_attribute("href", "/casos/zonas?place=68001")
    add_people()
    page.get_by_role("link", name="Volver a calcular").click()
    expect(page.locator(".lead")).to_contain_text("Este plan evitaría")

    assert after(page, lambda: picker.press("Backspace")) == two
    after(page, lambda: picker.press("Backspace"))
    after(page, lambda: picker.press("Backspace"))
    expect(coverage).to_be_visible()
    expect(page.locator("#planner-problem")).to_be_empty()

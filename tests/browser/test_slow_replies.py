"""A reply that arrives after a newer one must not undo it."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from tests.scenarios import document, fumigation


def test_a_late_reply_does_not_take_the_address_back(page):
    ids = []
    for name in ("Lento", "Rápido"):
        plan = document(fumigation(start="2010-W05"), start="2010-W01", weeks=52)
        ids.append(page.request.post("/api/v1/scenarios", data={**plan, "name": name}).json()["id"])
    page.goto("/escenarios")
    held = []
    page.route("**/_dash-update-component*", lambda route: held.append(route), times=1)
    for name in ("Lento", "Rápido"):
        with page.expect_request("**/_dash-update-component*") as sent:
            page.get_by_role("checkbox", name=f"Comparar {name}").check()
    sent.value.response().finished()
    with page.expect_response("**/_dash-update-component*"):
        held[0].continue_()
    expect(page.get_by_role("columnheader")).to_have_text(["Escenario", "1. Lento", "2. Rápido"])
    page.wait_for_timeout(500)  # time for the late reply to do harm
    assert parse_qs(urlsplit(page.url).query)["s"] == [",".join(ids)]

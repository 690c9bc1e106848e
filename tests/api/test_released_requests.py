"""Requests are taken, and refused, as in release 0.1.0."""

import pytest

from tests.staff import SCENARIO

REQUIRED, UNKNOWN = "This is required.", "There is no field of this name."
NO_WEEKS = {**SCENARIO, "weeks": 0}
REFUSED = [
    ("optimize", {"scenario": NO_WEEKS, "budget": -1}, "weeks", "This must be at least 1."),
    ("optimize", {"scenario": NO_WEEKS}, "budget", REQUIRED),
    ("optimize", {"scenario": NO_WEEKS, "money": 1}, "money", UNKNOWN),
    ("optimize", {"scenario": SCENARIO, "budget": 1, "limits": {"most": 1}}, "most", UNKNOWN),
    ("timing", {"scenario": []}, "document", "A scenario document is a JSON object."),
    ("timing", {"scenario": NO_WEEKS, "alone": 1}, "alone", "This must be true or false."),
    ("timing", [], "body", "This must be an object, with named fields."),
    ("target", {"scenario": SCENARIO, "tool": [], "cut": 0}, "tool", "This must be one of: "),
    ("channel?place=68001&year=", None, "year", REQUIRED),
    ("channel?place=68001&year=2019.0", None, "year", "This must be a whole number."),
    ("channel?place=68001&year=2019&method=x", None, "method", "“x” is not a method"),
    ("forecast?", None, "place", "Choose at least one place."),
    ("forecast?place=68001&keys=1&set-aside=9", None, "set_aside", "Write a whole number from 0"),
]


@pytest.mark.parametrize(("route", "body", "field", "cause"), REFUSED)
def test_a_refusal_keeps_its_field_and_its_words(client, route, body, field, cause):
    address = f"/api/v1/{route}{'&' if '?' in route else '?'}lang=en"
    reply = client.get(address) if body is None else client.post(address, json=body)
    assert (reply.status_code, reply.json["field"]) == (400, field)
    assert reply.json["cause"].startswith(cause)


@pytest.mark.parametrize("engine_name", ["sqlite"])
def test_a_rename_ignores_other_fields_and_takes_a_whole_decimal(new_store, client):
    address = f"/api/v1/scenarios/{client.post('/api/v1/scenarios', json=SCENARIO).json['id']}"
    assert client.patch(address, json={"name": None, "revision": 1}).json["field"] == "name"
    assert client.patch(address, json={"name": "B", "revision": "1"}).json["field"] == "revision"
    renamed = client.patch(address, json={"name": "B", "revision": 1.0, "id": "ignored"}).json
    assert (renamed["scenario"]["name"], renamed["revision"]) == ("B", 2)

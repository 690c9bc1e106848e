"""Simulating and saving scenarios."""

from flask import Response, request

from app.api import route
from app.present.planning.links import shared_url
from app.web.requests import current_actor, integer_argument, json_body
from app.web.responses import json_response
from data.messages import InputError
from services.planning import saved as scenarios
from services.planning.document import LARGEST_DOCUMENT, Scenario, read_scenario
from services.planning.simulation import simulate

SCENARIO_SCHEMA = Scenario.model_json_schema()
_RENAMING = {
    "type": "object",
    "required": ["name", "revision"],
    "properties": {"name": {"type": "string"}, "revision": {"type": "integer"}},
}


def posted_scenario() -> Scenario:
    request.max_content_length = LARGEST_DOCUMENT
    return read_scenario(request.get_data())


@route("POST", "/simulate", "A scenario document in, its result out.", body=SCENARIO_SCHEMA)
def run() -> Response:
    return json_response(simulate(posted_scenario()))


@route(
    "POST", "/scenarios", 'Save a scenario with its result: {"id", "url"}.', body=SCENARIO_SCHEMA
)
def save() -> Response:
    return json_response(_link(scenarios.save_scenario(current_actor(), posted_scenario())), 201)


@route("GET", "/scenarios", "The saved scenarios, newest first, without their results.")
def index() -> Response:
    return json_response({"scenarios": [_listed(entry) for entry in scenarios.list_scenarios()]})


@route("GET", "/scenarios/<scenario_id>", 'As saved: {"scenario", "result", "revision"}.')
def show(scenario_id: str) -> Response:
    saved = scenarios.find_scenario(scenario_id)
    return json_response({**_listed(saved), "result": saved.result})


@route(
    "PATCH",
    "/scenarios/<scenario_id>",
    "Rename it. 409 if `revision` is no longer the current one.",
    body=_RENAMING,
)
def rename(scenario_id: str) -> Response:
    body = json_body()
    for field in _RENAMING["required"]:
        if not isinstance(body, dict) or body.get(field) is None:
            raise InputError("This is required.", field=field)
    revision = body["revision"]
    if isinstance(revision, bool) or not isinstance(revision, int | float) or revision % 1:
        raise InputError("This must be a whole number.", field="revision")
    scenarios.rename_scenario(current_actor(), scenario_id, body["name"], int(revision))
    return json_response(_listed(scenarios.find_scenario(scenario_id)))


@route("POST", "/scenarios/<scenario_id>/revoke", 'End its link: a new {"id", "url"}.')
def revoke(scenario_id: str) -> Response:
    return json_response(_link(scenarios.revoke_link(current_actor(), scenario_id)))


@route(
    "DELETE",
    "/scenarios/<scenario_id>",
    "Delete it.",
    query={"revision": "Refuse, with 409, unless this is still the current revision."},
)
def delete(scenario_id: str) -> Response:
    scenarios.delete_scenario(current_actor(), scenario_id, integer_argument("revision"))
    return json_response({"deleted": scenario_id})


def _link(scenario_id: str) -> dict[str, str]:
    return {"id": scenario_id, "url": shared_url(scenario_id)}


def _listed(entry: scenarios.Listed) -> dict[str, object]:
    return {
        **_link(entry.id),
        "scenario": entry.scenario.to_json(),
        "revision": entry.revision,
        "created_at": entry.created_at,
        "model_version": entry.model_version,
    }

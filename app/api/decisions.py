"""The best plan for a budget, targets and timing."""

from collections.abc import Mapping
from typing import Any

from flask import Response

from app.api import route
from app.api.jobs import job_document
from app.api.planning import SCENARIO_SCHEMA
from app.web.requests import current_actor, json_object
from app.web.responses import json_response
from data.messages import InputError
from services.decisions.limits import SearchLimits, parse_limits
from services.decisions.searches import start_search
from services.decisions.targets import TARGET_TOOLS, reach_target
from services.decisions.timing import timing
from services.jobs import find_job
from services.planning.document import Scenario, parse_scenario

_ALONE = {"type": "boolean", "description": "Leave out the scenario's other interventions."}


def _schema(required: Mapping[str, Any], optional: Mapping[str, Any]) -> dict[str, Any]:
    scenario = dict(SCENARIO_SCHEMA)
    return {
        "type": "object",
        "$defs": scenario.pop("$defs"),
        "required": ["scenario", *required],
        "properties": {"scenario": scenario, **required, **optional},
        "additionalProperties": False,
    }


_OPTIMIZE = _schema(
    {"budget": {"type": "number", "minimum": 0, "description": "US dollars, in all."}},
    {"limits": SearchLimits.model_json_schema()},
)
_TARGET = _schema(
    {"tool": {"enum": TARGET_TOOLS}, "cut": {"type": "number", "description": "0.5 is half."}},
    {"alone": _ALONE},
)
_TIMING = _schema({}, {"alone": _ALONE})


@route(
    "POST",
    "/optimize",
    'Start a job that finds the best plan for a budget. Its result has {"scenario", "result"}.',
    body=_OPTIMIZE,
)
def optimize() -> Response:
    scenario, body = _posted(_OPTIMIZE)
    limits = parse_limits(body.get("limits", {}))
    job_id = start_search(current_actor(), scenario, body["budget"], limits)
    return json_response(job_document(find_job(job_id)), 202)


@route("POST", "/target", "How much of a tool it takes to cut cases by a share.", body=_TARGET)
def target() -> Response:
    scenario, body = _posted(_TARGET)
    alone = body.get("alone", False)
    return json_response(reach_target(scenario, body["tool"], body["cut"], alone=alone))


@route("POST", "/timing", "Cases averted by each start week of spraying, and a rule.", body=_TIMING)
def start_weeks() -> Response:
    scenario, body = _posted(_TIMING)
    return json_response(timing(scenario, alone=body.get("alone", False)))


def _posted(schema: Mapping[str, Any]) -> tuple[Scenario, dict[str, Any]]:
    body = json_object()
    if unknown := [name for name in body if name not in schema["properties"]]:
        raise InputError("There is no field of this name.", field=unknown[0])
    if missing := [name for name in schema["required"] if name not in body]:
        raise InputError("This is required.", field=missing[0])
    if not isinstance(body.get("alone", False), bool):
        raise InputError("This must be true or false.", field="alone")
    return parse_scenario(body["scenario"]), body

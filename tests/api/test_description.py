"""openapi.json itself."""

import re
from typing import get_args, get_type_hints

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

from app.api import PREFIX
from app.api.jobs import JobResult
from services.jobs.kinds import find_kind
from services.jobs.names import FUNCTIONS

RELEASED_NAMES = {
    *("Assumptions", "BiteProtection", "Climate", "Episode", "Fumigation", "LarvalControl"),
    *("Ovillantas", "TriggeredFumigation", "Vaccination", "Wolbachia", "Comparison", "Fit"),
    *("Hopfield", "MonteCarlo", "OneAtATime", "Series", "Sobol", "Subcontour"),
}


@pytest.fixture
def api(client):
    return client.get(f"{PREFIX}/openapi.json").json


def test_it_is_valid_openapi(api):
    OpenAPIV31SpecValidator(api).validate()


def test_it_has_every_route_that_is_served(api, client):
    served = {
        (method.lower(), re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", rule.rule.removeprefix(PREFIX)))
        for rule in client.application.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith(PREFIX) and not rule.endpoint.endswith("_unknown_route")
    }
    assert served == {(method, path) for path, each in api["paths"].items() for method in each}


def test_every_component_has_a_plain_name_and_a_description(api):
    schemas = api["components"]["schemas"]
    assert schemas.keys() >= RELEASED_NAMES
    assert [name for name in schemas if not re.fullmatch(r"[A-Z][A-Za-z]+", name)] == []
    assert [name for name, schema in schemas.items() if not schema.get("description")] == []


def test_a_fields_bounds_and_words_are_where_tools_look(api):
    assert api["components"]["schemas"]["Episode"]["properties"]["strength"] == {
        "type": "number",
        "exclusiveMinimum": 0,
        "maximum": 4,
        "default": 1.5,
        "description": "Strength (°C). Peak of the ONI: 1 is moderate, 2 very strong.",
    }
    inherited = api["components"]["schemas"]["JobWithResult"]["properties"]["progress"]
    assert inherited["description"].startswith("The share done")


def test_answers_may_gain_fields(api):
    schemas = api["components"]["schemas"]
    assert "additionalProperties" not in schemas["ScenarioResult"]
    assert schemas["Scenario"]["additionalProperties"] is False


def test_a_jobs_result_is_whatever_a_job_returns():
    returned = {get_type_hints(find_kind(name).work)["return"] for name in FUNCTIONS}
    assert set(get_args(JobResult)) == returned

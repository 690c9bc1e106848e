"""The published models."""

from flask import Response, request

from app.api import route
from app.web.requests import json_body
from app.web.responses import json_response
from data.messages import InputError, NotFoundError
from models.errors import ModelError
from models.published import get_model
from services.published import describe_model, list_models, parse_changes, run_model

_RUN = 'Run a model: {"time", "output", "states", "r0", …} at each whole time.'
_BODY = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "set": {"type": "object", "additionalProperties": {"type": ["number", "string"]}}
    },
}


@route("GET", "/models", "The published models.")
def models() -> Response:
    return json_response(list_models())


@route("GET", "/models/<name>", "A model's equations, parameters, and figures beside the paper's.")
def model(name: str) -> Response:
    return json_response(describe_model(_known(name)))


@route(
    "GET", "/models/<name>/run", _RUN, query={"set": "name=value; repeat it, or join with commas."}
)
def run_from_query(name: str) -> Response:
    _only(set(request.args) - {"lang"})
    pairs = [pair for text in request.args.getlist("set") for pair in text.split(",") if pair]
    return json_response(run_model(_known(name), parse_changes(pairs)))


@route("POST", "/models/<name>/run", _RUN, body=_BODY)
def run_from_body(name: str) -> Response:
    body = json_body() if request.content_length else {}
    if (
        not isinstance(body, dict)
        or not isinstance(body.get("set", {}), dict)
        or "set" in request.args
    ):
        raise InputError(
            "Send the changes in the body, as in {example}.",
            field="set",
            example='{"set": {"A_c": 0}}',
        )
    _only({*body, *request.args} - {"lang"})
    return json_response(run_model(_known(name), body.get("set", {})))


def _only(fields: set[str]) -> None:
    """A change sent in the wrong place must not yield the default curve as if it had been made."""
    for field in sorted(fields - {"set"}):
        raise InputError("There is no such field. Changes to the model go in “set”.", field=field)


def _known(name: str) -> str:
    try:
        return get_model(name).name
    except ModelError as error:
        raise NotFoundError(error.template, field=error.field, **error.params) from None

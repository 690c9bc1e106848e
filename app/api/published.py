"""The published models."""

from typing import Annotated, Self

from flask import request
from pydantic import Field

from app.api import route
from app.api._inputs import QueryParameters, ReadBy, RequestBody, checked_by_service
from app.web.requests import json_body
from data.messages import InputError, NotFoundError
from models.errors import ModelError
from models.published import get_model
from models.published.declaration import Settings
from services import published
from services.published import ModelDescription, ModelList, ModelSolution

ModelName = Annotated[str, Field(description="A model's `name`, as `/models` lists it.")]


class ChangesQuery(QueryParameters):
    pairs: Annotated[tuple[str, ...], Field(alias="set")] = ()
    """name=value. Repeat it, or join pairs with commas."""

    @classmethod
    def read(cls) -> Self:
        _only(set(request.args))
        texts = request.args.getlist("set")
        return cls.parse({"set": [pair for text in texts for pair in text.split(",") if pair]})


class ModelChanges(RequestBody):
    """What a run changes from the paper's values."""

    changes: Annotated[Settings, checked_by_service(Settings)] = Field({}, alias="set")
    """New values by name: parameters, initial states, pulses, options or the `horizon`."""

    @classmethod
    def read(cls) -> Self:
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
        _only({*body, *request.args})
        return cls.parse({"set": body.get("set", {})})


@route("GET", "/models")
def list_models() -> ModelList:
    """The published models."""
    return published.list_models()


@route("GET", "/models/<name>", refusals=[404])
def show_model(name: ModelName) -> ModelDescription:
    """A model's equations, parameters, and figures beside the paper's."""
    return published.describe_model(_known(name))


@route("GET", "/models/<name>/run", refusals=[404])
def solve_model(name: ModelName, query: ChangesQuery) -> ModelSolution:
    """Run a model, with any changes in the query."""
    return published.run_model(_known(name), published.parse_changes(query.pairs))


@route("POST", "/models/<name>/run", refusals=[404])
def solve_changed_model(
    name: ModelName, body: Annotated[ModelChanges, ReadBy(ModelChanges.read, required=False)]
) -> ModelSolution:
    """Run a model, with any changes in the body."""
    return published.run_model(_known(name), body.changes)


def _only(fields: set[str]) -> None:
    """A change sent in the wrong place must not yield the default curve as if it had been made."""
    for field in sorted(fields - {"set", "lang"}):
        raise InputError("There is no such field. Changes to the model go in “set”.", field=field)


def _known(name: str) -> str:
    try:
        return get_model(name).name
    except ModelError as error:
        raise NotFoundError(error.template, field=error.field, **error.params) from None

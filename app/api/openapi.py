"""The description of the API."""

import inspect
import re
from collections.abc import Iterator
from functools import cache, reduce
from operator import or_
from types import UnionType
from typing import Annotated, Literal, Union, get_args, get_origin

from pydantic import create_model
from pydantic.json_schema import JsonSchemaValue

from app.api import PREFIX, CsvText, Route, all_routes, route
from app.api._inputs import QueryParameters, body_reader, one_of
from app.api._schemas import COMPONENT, schemas_of
from app.i18n import LOCALES
from app.web.responses import Refusal

_JSON = "application/json"
_VARIABLE = re.compile(r"<(?:\w+:)?(\w+)>")
_STATUSES = {
    200: "The answer.",
    201: "It was saved.",
    202: "A job was started. Ask its `url` until it has ended.",
    400: "The input cannot be used. `field` names the part at fault.",
    401: "There are accounts, and the request has no valid token.",
    403: "The account may not do this, or the request came from another site.",
    404: "It does not exist.",
    409: "Somebody else changed it first.",
    413: "The body is too large.",
    503: "The store does not answer, its disk is full, or too many long requests are waiting.",
}


class _EveryQuery(QueryParameters):
    lang: Annotated[str | None, one_of(list(LOCALES))] = None
    """The language of the texts in the answer."""


@route("GET", "/openapi.json")
@cache
def describe_api() -> dict[str, object]:
    """This description of the API."""
    routes = all_routes()
    types = {(each.view, part): kind for each in routes for part, kind in _types(each)}
    schemas, components = schemas_of(types)
    paths: dict[str, dict[str, object]] = {}
    queries = set()
    for each in routes:
        own = {part: schema for (view, part), schema in schemas.items() if view is each.view}
        names = [_component_name(own[part]) for part in ("?own", "?every") if part in own]
        queries.update(names)
        operation = _operation(each, own, [components[name] for name in names])
        paths.setdefault(_VARIABLE.sub(r"{\1}", each.path), {})[each.method.lower()] = operation
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Zancudo",
            "version": "1",
            "description": "Later releases may add fields to any answer.",
        },
        "servers": [{"url": PREFIX}],
        "tags": [
            {"name": topic, "description": inspect.getdoc(inspect.getmodule(each.view))}
            for topic, each in {_topic(each): each for each in routes}.items()
        ],
        "paths": paths,
        "security": [{"token": []}, {}],
        "components": {
            "schemas": {name: components[name] for name in sorted(components.keys() - queries)},
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _types(declared: Route) -> Iterator[tuple[str, object]]:
    """Each part of a route that needs a schema."""
    yield from declared.types.items()
    yield "return", reduce(or_, (kind for kind in _answers(declared) if kind is not CsvText))
    yield "refusal", Refusal
    yield "bad input", declared.bad_input
    yield "?every", _EveryQuery
    if query := declared.query or declared.upload:
        yield "?own", query
    if declared.upload:
        yield "form", _form(declared.upload)


def _operation(
    declared: Route, schemas: dict[str, JsonSchemaValue], queries: list[JsonSchemaValue]
) -> dict[str, object]:
    summary, _gap, details = declared.description.partition("\n\n")
    answer = {_JSON: {"schema": schemas["return"]}}
    if CsvText in _answers(declared):
        answer["text/csv"] = {"schema": {"type": "string"}}
    contents = {declared.status: answer} | {
        status: {_JSON: {"schema": schemas["bad input" if status == 400 else "refusal"]}}
        for status in _refusals(declared)
    }
    operation: dict[str, object] = {
        "operationId": declared.view.__name__,
        "tags": [_topic(declared)],
        "summary": " ".join(summary.split()),
        **({"description": " ".join(details.split())} if details else {}),
        "parameters": [
            *(_parameter(n, "path", schemas[n], True) for n in _VARIABLE.findall(declared.path)),
            *(
                _parameter(name, "query", schema, name in query.get("required", ()))
                for query in queries
                for name, schema in query["properties"].items()
            ),
        ],
    }
    if "body" in schemas:
        required = body_reader(declared.types["body"]).required
        content = {_JSON: {"schema": schemas["body"]}}
        operation["requestBody"] = {"required": required, "content": content}
    if declared.upload:
        files = {"multipart/form-data": {"schema": schemas["form"]}, "application/octet-stream": {}}
        operation["requestBody"] = {"required": True, "content": files}
    operation["responses"] = {
        str(status): {"description": _STATUSES[status], "content": content}
        for status, content in contents.items()
    }
    return operation


def _parameter(
    name: str, where: Literal["path", "query"], schema: JsonSchemaValue, required: bool
) -> dict[str, object]:
    """An address cannot hold null: an optional parameter is left out."""
    kinds = [kind for kind in schema.get("anyOf", ()) if kind != {"type": "null"}]
    own = {key: value for key, value in schema.items() if key != "anyOf" and value is not None}
    own |= kinds[0] if len(kinds) == 1 else {"anyOf": kinds} if kinds else {}
    about = own.pop("description", "")
    return {"name": name, "in": where, "required": required, "description": about, "schema": own}


def _answers(declared: Route) -> tuple[object, ...]:
    answer = declared.types["return"]
    return get_args(answer) if get_origin(answer) in (Union, UnionType) else (answer,)


def _refusals(declared: Route) -> list[int]:
    statuses = {403, 503, *declared.refusals}
    if not declared.open_to_guests:
        statuses.add(401)
    if declared.query or declared.upload or "body" in declared.types:
        statuses.add(400)
    if "body" in declared.types:
        statuses.add(413)
    return sorted(statuses)


def _form(options: type[QueryParameters]) -> type[QueryParameters]:
    about = "Files, and any of the options that the query takes."
    return create_model(
        f"{options.__name__}Form", __base__=options, __doc__=about, file=list[bytes]
    )


def _topic(declared: Route) -> str:
    return declared.view.__module__.rpartition(".")[2]


def _component_name(reference: JsonSchemaValue) -> str:
    return reference["$ref"].removeprefix(COMPONENT)

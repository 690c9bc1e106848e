"""The HTTP API. Each module of this package declares its routes with `route`."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import orjson
from flask import Blueprint, Flask, Response

from app.discovery import import_modules
from app.web.responses import json_response
from data.messages import NotFoundError

PREFIX = "/api/v1"
PLACE_HELP = "DIVIPOLA code, department code, CO or a name. Commas join places."

Handler = TypeVar("Handler", bound=Callable[..., Response])
_blueprint = Blueprint("api", __name__, url_prefix=PREFIX)
_paths: dict[str, dict[str, Any]] = {}
_schemas: dict[str, Any] = {}


def route(
    method: str,
    path: str,
    summary: str,
    *,
    query: Mapping[str, str] | None = None,
    body: Mapping[str, Any] | None = None,
    body_type: str = "application/json",
) -> Callable[[Handler], Handler]:
    """Serve a view under /api/v1, and describe it in openapi.json.

    `query` maps each parameter to its description; a name ending in `*` is required.
    `body` is a JSON Schema, whose `$defs` are moved to the document's components.
    """
    text = {"schema": {"type": "string"}}
    operation: dict[str, Any] = {
        "summary": summary,
        "parameters": [
            *(
                {"name": n, "in": "path", "required": True, **text}
                for n in re.findall(r"(\w+)>", path)
            ),
            *(
                {"name": n.rstrip("*"), "in": "query", "required": n[-1] == "*", "description": d}
                | text
                for n, d in (query or {}).items()
            ),
        ],
        "responses": {
            "2XX": {"description": "Done."},
            "4XX": {"description": 'Refused: {"error", "field", "cause"}.'},
        },
    }
    if body is not None:
        schema = orjson.loads(orjson.dumps(body).replace(b"#/$defs/", b"#/components/schemas/"))
        _schemas.update(schema.pop("$defs", {}))
        operation["requestBody"] = {"required": True, "content": {body_type: {"schema": schema}}}
    _paths.setdefault(re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", path), {})[method.lower()] = operation

    def register(view: Handler) -> Handler:
        endpoint = f"{view.__module__.rpartition('.')[2]}_{view.__name__}"
        _blueprint.add_url_rule(path, endpoint, view, methods=[method])
        return view

    return register


def register_api(server: Flask) -> None:
    import_modules(__name__)
    server.register_blueprint(_blueprint)


@route("GET", "/openapi.json", "This description of the API.")
def openapi() -> Response:
    return json_response(
        {
            "openapi": "3.1.0",
            "info": {"title": "Zancudo", "version": "1"},
            "servers": [{"url": PREFIX}],
            "paths": _paths,
            "security": [{"token": []}, {}],
            "components": {
                "schemas": _schemas,
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }
    )


@_blueprint.get("/<path:path>")
def _unknown_route(path: str) -> Response:
    """Else Dash would answer with a page."""
    raise NotFoundError("There is no such route. See {url}.", url=f"{PREFIX}/openapi.json")

"""The HTTP API. Each module of this package declares its routes with `route`."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar, get_type_hints

from flask import Blueprint, Flask, Response
from typing_extensions import TypedDict

from app.api._inputs import QueryParameters, body_reader
from app.discovery import import_modules
from app.web.responses import Refusal, json_response
from data.messages import NotFoundError

PREFIX = "/api/v1"

RouteView = TypeVar("RouteView", bound=Callable[..., object])
blueprint = Blueprint("api", __name__, url_prefix=PREFIX)


class CsvText(str):
    """An answer that leaves as CSV, and not as JSON."""


class Deletion(TypedDict):
    """The id of what was deleted."""

    deleted: str


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    view: Callable[..., object]
    status: int
    refusals: Collection[int]
    bad_input: object
    upload: type[QueryParameters] | None
    open_to_guests: bool

    @cached_property
    def types(self) -> Mapping[str, object]:
        """Of the view's arguments, and of its `return`."""
        return get_type_hints(self.view, include_extras=True)

    @cached_property
    def query(self) -> type[QueryParameters] | None:
        return get_type_hints(self.view).get("query")

    @property
    def description(self) -> str:
        return inspect.getdoc(self.view) or ""

    def answer(self, **arguments: object) -> Response:
        if self.query:
            arguments["query"] = self.query.read()
        if "body" in self.types:
            arguments["body"] = body_reader(self.types["body"]).read()
        found = self.view(**arguments)
        if isinstance(found, CsvText):
            return Response(found, self.status, mimetype="text/csv")
        return json_response(found, self.status)


ROUTES: list[Route] = []


def route(
    method: str,
    path: str,
    *,
    status: int = 200,
    refusals: Collection[int] = (),
    bad_input: object = Refusal,
    upload: type[QueryParameters] | None = None,
    open_to_guests: bool = False,
) -> Callable[[RouteView], RouteView]:
    """Serve a view under /api/v1. Its name, docstring and annotations describe it in openapi.json.

    The view takes the path's variables and, by these names, a `query` and a `body`, which arrive
    checked (see `_inputs`). It returns its answer's document.

    The rest only describes. `refusals` are the statuses beyond those that any route, or any route
    with input, can give. `bad_input` is the document of a 400. `upload` has the options of a view
    that receives files. `open_to_guests` repeats what `app.access.guard` decides.
    """

    def register(view: RouteView) -> RouteView:
        declared = Route(method, path, view, status, refusals, bad_input, upload, open_to_guests)
        ROUTES.append(declared)
        blueprint.add_url_rule(path, view.__name__, declared.answer, methods=[method])
        return view

    return register


def all_routes() -> list[Route]:
    """By topic, and then as declared."""
    import_modules(__name__)
    return sorted(ROUTES, key=lambda each: each.view.__module__)


def register_api(server: Flask) -> None:
    import_modules(__name__)
    server.register_blueprint(blueprint)


@blueprint.get("/<path:path>")
def _unknown_route(path: str) -> Response:
    """Else Dash would answer with a page."""
    raise NotFoundError("There is no such route. See {url}.", url=f"{PREFIX}/openapi.json")

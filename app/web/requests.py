"""Reading the request at hand: who made it, and what it sent."""

from typing import Any

import orjson
from flask import g, has_request_context, request

from data.messages import InputError
from services.actors import GUEST, LOCAL, Actor
from services.workload import expect_checking

ADDRESS_HIDDEN = "zancudo.address_hidden"
"""Set in the environment of a request whose proxy did not say who sent it."""
BROWSER_COOKIE = "zancudo_browser"
_LARGEST_JSON_BODY = 1 << 20


def current_actor() -> Actor:
    """Whoever made the request at hand; outside a request, whoever runs the command."""
    return g.get("actor", GUEST) if has_request_context() else LOCAL


def visitor() -> str:
    """Whose wrong passwords count together: an address or, where that is hidden, a browser."""
    mark = request.cookies.get(BROWSER_COOKIE, "")[:16]
    if request.environ.get(ADDRESS_HIDDEN) and mark.isalnum():
        return f"browser {mark}"
    return request.remote_addr or ""


def is_for_programs() -> bool:
    return request.path.startswith(("/api/", "/_"))


def json_body() -> Any:
    request.max_content_length = _LARGEST_JSON_BODY
    expect_checking(request.get_data())
    try:
        return orjson.loads(request.get_data())
    except orjson.JSONDecodeError as error:
        raise InputError(
            "This is not valid JSON (line {line}, column {column}).",
            field="body",
            line=str(error.lineno),
            column=str(error.colno),
        ) from error


def json_object() -> dict[str, object]:
    if not isinstance(body := json_body(), dict):
        raise InputError("This must be an object, with named fields.", field="body")
    return body

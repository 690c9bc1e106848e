"""Who is asking, and whether they may."""

from flask import g, has_request_context

from services.actors import LOCAL, Actor

__all__ = ["current_actor"]


def current_actor() -> Actor:
    """Whoever made the request at hand; outside a request, whoever runs the command."""
    return g.get("actor", LOCAL) if has_request_context() else LOCAL

"""Who is asking, and whether they may. `guard` decides that before any route or callback runs."""

from flask import g, has_request_context

from services.actors import GUEST, LOCAL, Actor

__all__ = ["current_actor"]


def current_actor() -> Actor:
    """Whoever made the request at hand; outside a request, whoever runs the command."""
    return g.get("actor", GUEST) if has_request_context() else LOCAL

"""Who is asking, and whether they may. `guard` decides that before any route or callback runs."""

from app.web.requests import current_actor

__all__ = ["current_actor"]

"""Telling the user something."""

from typing import Any, Literal

from dash import html, set_props
from dash.development.base_component import Component

from app.i18n import _, say
from data.messages import N_, InputError

NOTIFICATIONS = "notifications"
NoticeTone = Literal["info", "warning", "problem"]

PROXY_REFUSES_SIZE = N_(
    "The proxy in front of Zancudo refuses a file this large. Ask whoever runs the server to "
    "raise its limit (client_max_body_size, in nginx), or send a smaller file."
)


def notice(content: Any, tone: NoticeTone = "info") -> Component:
    """A remark that stays on the page."""
    role = "alert" if tone == "problem" else "note"
    return html.Div(content, className=f"notice {tone}", role=role)


def without_data(title: str, error: InputError, path: str) -> Component:
    """A whole page, for a place that is unknown or has no cases."""
    links = [html.A(_("Load data"), href="/datos"), html.A(_("Start again"), href=path)]
    problem = [notice(say(error), "warning"), html.Div(links, className="toolbar")]
    return html.Div([html.H1(title), *problem], className="page narrow")


def notify(text: str, *, problem: bool = False) -> None:
    """From a callback: a remark that comes and goes."""
    notification = {
        "action": "show",
        "id": text,
        "message": text,
        "color": "red" if problem else "brand",
        "autoClose": 12_000 if problem else 4_000,
        "closeButtonProps": {"aria-label": _("Close")},
    }
    set_props(NOTIFICATIONS, {"sendNotifications": [notification]})
